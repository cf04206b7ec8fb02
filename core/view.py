"""The summary of a result, laid out as text for a terminal or as HTML for a notebook or a page."""

from __future__ import annotations

import shutil
import sys
import textwrap
from collections.abc import Iterator, Sequence
from html import escape
from itertools import zip_longest
from typing import NamedTuple

from .summary import Section

_PLAIN = str.maketrans({"°": "deg", "→": "->", "²": "2", "³": "3", "µ": "u", "─": "-"})
_WIDEST, _GAP, _INDENT = 132, "    ", "  "

STYLE = """\
.cyclewright h3 { margin: 1.1em 0 .3em; font-size: 1em }
.cyclewright .lists { display: flex; flex-wrap: wrap; gap: 0 2.5em; align-items: flex-start }
.cyclewright .wide { flex-basis: 100%; min-width: 0; overflow-x: auto }
.cyclewright table { border-collapse: collapse; margin: 0; font-variant-numeric: tabular-nums }
.cyclewright th, .cyclewright td { padding: .12em .6em; text-align: right; white-space: nowrap }
.cyclewright thead { border-bottom: 1px solid #8888 }
.cyclewright tbody tr:nth-child(even) { background: #8881 }
.cyclewright .left { text-align: left }
.cyclewright small { font-weight: normal; opacity: .75 }
.cyclewright .headline td { font-weight: 600 }
.cyclewright .warning { color: #b3541e }
"""


class Line(NamedTuple):
    text: str
    role: str = ""  # "title", "note", or that of its section


def lines(title: str, sections: Sequence[Section], width: int | None = None, encoding: str | None = None) -> list[Line]:
    """By default for the width and the encoding of standard output."""
    width = width or max(40, min(shutil.get_terminal_size().columns, _WIDEST))
    encoding = encoding or getattr(sys.stdout, "encoding", None) or "utf-8"

    def safe(text: str) -> str:
        try:
            text.encode(encoding)
        except UnicodeEncodeError:
            plain = (each if each.encode(encoding, "ignore") else each.translate(_PLAIN) for each in text)
            text = "".join(plain).encode(encoding, "replace").decode(encoding)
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
    """A table that is too wide goes on below, with its first column repeated."""
    full = [row for row in section.rows if len(row) > 1]
    heads = [_folded(name, max(len(row[i]) for row in full)) for i, (name, _) in enumerate(section.header)]
    depth = max(map(len, heads))
    top = list(zip(*([""] * (depth - len(head)) + head for head in heads), strict=True))
    top += [tuple(unit for _, unit in section.header)] if any(unit for _, unit in section.header) else []
    sizes = [max(len(row[i]) for row in (*top, *full)) for i in range(len(heads))]
    parts = [list(range(section.keys))]
    for i in range(section.keys, len(sizes)):
        if sum(sizes[j] + 2 for j in parts[-1]) + sizes[i] > width and parts[-1][-1] >= section.keys:
            parts.append([0])
        parts[-1].append(i)
    for part in parts:
        if part is not parts[0]:
            yield ""
        for row in (*top, *section.rows):
            if len(row) == 1:
                yield f"{row[0]}:"
            else:
                yield "  ".join((row[i].ljust if i < section.keys else row[i].rjust)(sizes[i]) for i in part)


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
    ordered = sorted(sections, key=lambda section: {"headline": 0, "warning": 1}.get(section.role, 2))
    parts = []
    for section in ordered:
        note = f"<small>{escape(section.note)}</small>" if section.note else ""
        kind = f"{'wide' if section.header or section.role == 'warning' else 'list'} {section.role}".strip()
        parts.append(f'<section class="{kind}"><h3>{escape(section.title)}</h3>{_body(section)}{note}</section>')
    return '<div class="cyclewright"><div class="lists">\n' + "\n".join(parts) + "\n</div></div>"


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
