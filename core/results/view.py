"""The summary of a result, laid out as text for a terminal or as HTML for a notebook or a page."""

from __future__ import annotations

import shutil
import sys
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from html import escape
from itertools import zip_longest
from typing import NamedTuple, Self

from .summary import Section

_PLAIN = str.maketrans({"°": "deg", "→": "->", "²": "2", "³": "3", "µ": "u", "─": "-"})
_WIDEST, _NARROWEST_NAME = 132, 16
_GAP, _INDENT = "    ", "  "
_ORDER = ("headline", "warning", "given", "")

STYLE = """\
.cyclewright { columns: 25em; column-gap: 2.5em }
.cyclewright section { break-inside: avoid; overflow-x: auto; padding-top: 1em }
.cyclewright .wide { column-span: all }
.cyclewright h3 { margin: 0 0 .3em; font-size: 1em }
.cyclewright table { border-collapse: collapse; margin: 0; font-variant-numeric: tabular-nums }
.cyclewright th, .cyclewright td { padding: .12em .6em; text-align: right; white-space: nowrap }
.cyclewright thead { border-bottom: 1px solid #8888 }
.cyclewright tbody tr:nth-child(even) { background: #8881 }
.cyclewright .left { text-align: left }
.cyclewright .list td:first-child { white-space: normal; overflow-wrap: anywhere }
.cyclewright small { font-weight: normal; opacity: .75 }
.cyclewright .headline td { font-weight: 600 }
.cyclewright .warning { color: #b3541e }
"""


class Line(NamedTuple):
    text: str
    role: str = ""  # "title", "note", or that of its section


class Summary(str):
    """The text of a summary, which a notebook shows as tables."""

    sections: Sequence[Section]

    def __new__(cls, title: str, sections: Sequence[Section] = ()) -> Self:
        made = super().__new__(cls, text(title, sections) if sections else title)
        made.sections = sections
        return made

    __repr__ = str.__str__

    def _repr_html_(self) -> str:
        return f"<style>{STYLE}</style>{html(self.sections)}"


def text(title: str, sections: Sequence[Section]) -> str:
    return "\n".join(line.text for line in lines(title, sections))


def page(title: str, sections: Sequence[Section], picture: str = "") -> str:
    """What a notebook shows."""
    return f"<style>{STYLE}</style><h3>{escape(title)}</h3>{picture}{html(sections)}"


def lines(title: str, sections: Sequence[Section], width: int | None = None, encoding: str | None = None) -> list[Line]:
    """By default for the width and the encoding of standard output."""
    width = width or max(40, min(shutil.get_terminal_size().columns, _WIDEST))
    codec = encoding or getattr(sys.stdout, "encoding", None) or "utf-8"

    def safe(text: str) -> str:
        try:
            text.encode(codec)
        except UnicodeEncodeError:
            plain = (each if each.encode(codec, "ignore") else each.translate(_PLAIN) for each in text)
            text = "".join(plain).encode(codec, "replace").decode(codec)
        # A name from a file must not be able to steer the terminal.
        return "".join(each if each.isprintable() else " " for each in text)

    found = [Line(each, "title") for each in textwrap.wrap(safe(title), width)]
    for section in sections:
        section = section._replace(
            rows=[tuple(map(safe, row)) for row in section.rows],
            header=tuple((safe(name), safe(unit)) for name, unit in section.header),
        )
        heading = f"{safe(section.title)} "
        found += [Line(""), Line((heading + safe("─") * (width - len(heading))).rstrip(), "title")]
        lay_out = _table if section.header else _list if len(section.rows[0]) > 1 else _paragraphs
        found += [Line((_INDENT + each).rstrip(), section.role) for each in lay_out(section, width - len(_INDENT))]
        found += [Line(_INDENT + each, "note") for each in textwrap.wrap(safe(section.note), width - len(_INDENT))]
    return found


def _paragraphs(section: Section, width: int) -> Iterator[str]:
    for (text,) in section.rows:
        yield from textwrap.wrap(text, width, initial_indent="- ", subsequent_indent="  ")


def _list(section: Section, width: int) -> list[str]:
    """Names, values and units, in as many columns as fit."""

    def column(rows: Sequence[Sequence[str]]) -> list[str]:
        name, value, unit = (max(map(len, cells)) for cells in zip(*rows, strict=True))
        return [f"{row[0]:{name}}  {row[1]:>{value}} {row[2]:{unit}}" for row in rows]

    rows = section.rows
    for count in range(1 if section.role == "headline" and len(rows) <= 12 else 4, 1, -1):
        height = -(-len(rows) // count)
        columns = [column(rows[i : i + height]) for i in range(0, len(rows), height)]
        share = (width + len(_GAP)) // count - len(_GAP)
        if all(len(each[0]) <= share for each in columns):
            return [_GAP.join(cell.ljust(share) for cell in row) for row in zip_longest(*columns, fillvalue="")]
    return column(rows)


def _table(section: Section, width: int) -> Iterator[str]:
    """Where it is too wide, long names get a line of their own; failing that, the table goes on below."""
    full, last_key = [row for row in section.rows if len(row) > 1], section.keys - 1
    heads = [_folded(name, max(len(row[i]) for row in full)) for i, (name, _) in enumerate(section.header)]
    depth = max(map(len, heads))
    top = list(zip(*([""] * (depth - len(head)) + head for head in heads), strict=True))
    top.append(tuple(unit for _, unit in section.header))
    sizes = {i: max(len(row[i]) for row in (*top, *full)) for i in range(len(heads))}

    def excess(columns: Iterable[int]) -> int:
        return sum(sizes[i] + 2 for i in columns) - 2 - width

    if section.spare is not None and excess(sizes) > 0:
        del sizes[section.spare]
    if 0 < excess(sizes) <= sizes[last_key] - _NARROWEST_NAME:
        sizes[last_key] -= excess(sizes)
    parts = [list(range(section.keys))]
    for i in list(sizes)[section.keys :]:
        if excess([*parts[-1], i]) > 0 and parts[-1][-1] > last_key:
            parts.append([0])
        parts[-1].append(i)
    for part in parts:
        yield from [] if part is parts[0] else [""]
        for row in (*top, *section.rows):
            if len(row) == 1:
                yield f"{row[0]}:"
                continue
            cells = [(row[i].ljust if i <= last_key else row[i].rjust)(sizes[i]) for i in part]
            if last_key in part and len(row[last_key]) > sizes[last_key]:
                yield "  ".join(cells[: section.keys])
                cells[: section.keys] = [" " * sizes[i] for i in range(section.keys)]
            if "".join(cells).strip():
                yield "  ".join(cells)


def _folded(name: str, width: int) -> list[str]:
    """A column's name, broken after its underscores and dots where it is wider than the numbers."""
    folded = [""]
    for word in name.replace("_", "_\n").replace(".", ".\n").split("\n"):
        if folded[-1] and len(folded[-1] + word) > max(width, 9):
            folded.append("")
        folded[-1] += word
    return folded


def html(sections: Sequence[Section]) -> str:
    """The sections in an element that `STYLE` applies to, with the answer first."""
    ordered = sorted(sections, key=lambda section: (_ORDER.index(section.role), _is_wide(section)))
    parts = []
    for section in ordered:
        note = f"<small>{escape(section.note)}</small>" if section.note else ""
        kind = f"{'wide' if _is_wide(section) else 'list'} {section.role}".strip()
        parts.append(f'<section class="{kind}"><h3>{escape(section.title)}</h3>{_body(section)}{note}</section>')
    return '<div class="cyclewright">\n' + "\n".join(parts) + "\n</div>"


def _is_wide(section: Section) -> bool:
    """Whether it is a table that one column of the page would cut off."""
    return len(section.header) > 2 or (bool(section.header) and any(len("".join(row)) > 44 for row in section.rows))


def _body(section: Section) -> str:
    if not section.header and len(section.rows[0]) == 1:
        return "<ul>" + "".join(f"<li>{escape(text)}</li>" for (text,) in section.rows) + "</ul>"
    left = range(section.keys) if section.header else (0, 2)

    def row(tag: str, cells: Sequence[str]) -> str:
        if len(cells) == 1:
            return f'<tr><th class="left" colspan="{len(section.header)}">{cells[0]}</th></tr>'
        starts = (f'<{tag} class="left">' if i in left else f"<{tag}>" for i in range(len(cells)))
        return "<tr>" + "".join(f"{start}{cell}</{tag}>" for start, cell in zip(starts, cells, strict=True)) + "</tr>"

    names = [f"{escape(name)}<br><small>{escape(unit)}&nbsp;</small>" for name, unit in section.header]
    head = f"<thead>{row('th', names)}</thead>" if names else ""
    body = "".join(row("td", [escape(cell) for cell in cells]) for cells in section.rows)
    return f"<table>{head}<tbody>{body}</tbody></table>"
