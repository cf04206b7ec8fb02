"""The file of a sweep: a CSV table that grows by a row for each point, and from which the sweep resumes."""

from __future__ import annotations

import csv
import errno
import io
import math
import os
import re
import sys
import warnings
from collections.abc import Container, Iterable, Sequence
from contextlib import suppress
from itertools import chain, count
from pathlib import Path
from typing import Any, Self

from ...core import SpecificationError
from ...files.atomic import replace_file, writable, writing
from ...files.text import FilePath
from ..records import CONVERGED, FAILED, Record, Records, one_line
from .identity import RELEASE, Identity, release_of

FORMAT = 1
_ANOTHER = "is from another study: the plant, its settings, the cases or the objective differ"
# A spreadsheet would take text that begins with one of these for a formula; the last is the mark that prevents it.
_GUARDED = ("=", "+", "-", "@", "'")


def line_of(cells: Iterable[Any]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerow(map(_cell, cells))
    return text.getvalue()


def _cell(value: Any) -> str:
    if isinstance(value, int | float):
        return "" if value != value else str(value)
    text = one_line(value)
    return f"'{text}" if text.startswith(_GUARDED) and not re.fullmatch(r"[-+][\d.,]+", text) else text


def earlier_outputs(path: Any, inputs: int) -> list[str] | None:
    """The outputs in a file that an earlier release began, whose units may have had other variables than today's."""
    with suppress(OSError, TypeError, ValueError, csv.Error):
        if (path := Path(path).expanduser()).is_file():
            with path.open(encoding="utf-8-sig") as file:
                names = next(csv.reader([file.readline(1_000_000)]), [])
                stamps = (re.search(r",v1-([0-9a-f]+)\n", line) for line in file)
                if names[-2:] == ["case", "study"] and any(each and release_of(each[1]) < RELEASE for each in stamps):
                    return names[inputs : names.index("status")]
    return None


class Journal:
    """On entry the rows that the file holds are put into `rows`. Nothing is changed in a file that is refused.

    With `outputs` the file keeps to those columns, although the rows have more.
    """

    def __init__(
        self, path: FilePath, rows: Records, identity: Identity, overwrite: bool, outputs: Sequence[str] | None = None
    ) -> None:
        if not isinstance(path, str | os.PathLike) or Path(path).suffix.lower() in (".xlsx", ".xls", ".json", ".py"):
            raise SpecificationError(f"A sweep writes a CSV file, so it needs a name such as grid.csv, not {path}.")
        if taken := [name for name in ("case", "study") if name in rows.names]:
            raise SpecificationError(f"The file has a column '{taken[0]}' of its own. Give yours another name.")
        self._name, self._path = str(path), Path(path).expanduser().resolve()
        self._rows, self._stamp, self._overwrite = rows, f"v{FORMAT}-{identity.stamp}", overwrite
        self._identity = identity
        self._protection: SpecificationError | None = None
        self._begin(outputs)

    def _begin(self, outputs: Sequence[str] | None = None) -> None:
        rows = self._rows
        outputs = list(rows.outputs) if outputs is None else outputs
        self._stored = [list(rows.outputs).index(name) for name in outputs]
        self._header = line_of([*rows.cases.columns, *outputs, *rows.text_names, "case", "study"]).encode()
        self._in_order, self._latest = True, -1
        self._earlier: dict[int, str] = {}  # the stamps of rows that an earlier release wrote

    def __enter__(self) -> Self:
        # Resuming loses nothing, so the file may have been read in between, as by a fit.
        try:
            writable(self._name, appending=not self._overwrite)
        except SpecificationError as error:
            if self._overwrite or not self._path.is_file():
                raise
            # A finished file can be read for all that.
            self._protection = error
        with writing(self._name):
            self._file = self._path.open("rb" if self._protection else "a+b")
        try:
            self._lock()
            length = 0 if self._overwrite else self._resume()
            if self._protection and length:
                return self
            self._require_writable()
            with writing(self._name):
                self._file.truncate(length)
                self._file.write(b"" if length else self._header)
                self._file.flush()
        except BaseException:
            with suppress(OSError):
                self._file.close()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        with writing(self._name):
            self._file.close()
            if self._rows.done.all() and not (self._in_order or self._protection):
                self._sort()

    def _require_writable(self) -> None:
        if self._protection:
            raise self._protection

    def write(self, row: Record) -> None:
        self._require_writable()
        self._follow(row.case)
        with writing(self._name):
            self._file.write(self._line(self._rows[row.case]))
            self._file.flush()

    def _follow(self, case: int) -> None:
        self._in_order, self._latest = self._in_order and case > self._latest, case

    def _inputs(self, case: int) -> list[Any]:
        cases = self._rows.cases
        return [cases.value(name, case) for name in cases.columns]

    def _line(self, row: Record) -> bytes:
        numbers, stamp = (row.numbers[i] for i in self._stored), self._earlier.get(row.case, self._stamp)
        return line_of([*self._inputs(row.case), *numbers, *row.texts, row.case, stamp]).encode()

    def _sort(self) -> None:
        lines = (self._line(self._rows[case]) for case in range(len(self._rows.cases)))
        replace_file(self._path, chain([self._header], lines))

    def _lock(self) -> None:
        if sys.platform == "win32" or self._protection:
            return
        import fcntl

        try:
            # Unlike flock, this lock does not pass to forked workers.
            fcntl.lockf(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            # Some network file systems have no locks at all.
            if error.errno in (errno.EACCES, errno.EAGAIN):
                raise SpecificationError(f"Another sweep is writing {self._name} now.") from None

    def _refusal(self, reason: str) -> SpecificationError:
        return SpecificationError(f"{self._name} {reason}. Choose another file, or overwrite it (--overwrite).")

    def _resume(self) -> int:
        """Take over the whole rows, and return their length in bytes. A kill may have torn the last."""
        self._file.seek(0)
        header = self._file.readline(len(self._header) + 1_000_000)
        if len(header) < len(self._header) and self._header.startswith(header):
            return 0
        length = len(header)
        if header.removeprefix(b"\xef\xbb\xbf").rstrip(b"\r\n") != self._header.rstrip() or header[-1:] != b"\n":
            is_sweep = header.rstrip().endswith(b",case,study")
            raise self._refusal(
                "is from another study, with other columns"
                if is_sweep
                else "exists, and is no file of a sweep, or a spreadsheet has saved it in another form"
            )
        stored: dict[int, tuple[Record, str]] = {}
        for number, line in enumerate(self._file, 2):
            if not line.endswith(b"\n"):
                break
            length += len(line)
            if line.strip():
                row, stamp = self._parsed(line, number, stored)
                stored[row.case] = row, sys.intern(stamp)
                self._follow(row.case)
        if (confirmed := self._identity.confirmed(list(stored.values()), self._stored)) is None:
            if not all(self._identity.may_be_outdated(stamp) for _, stamp in stored.values()):
                raise self._refusal(f"{_ANOTHER}, or a later release has corrected its results")
            return self._set_aside()
        for row in confirmed:
            self._rows.add(row)
            before, stamp = stored[row.case]
            self._in_order &= row.texts[0] == before.texts[0]
            if release_of(stamp) < RELEASE:
                self._earlier[row.case] = f"v{FORMAT}-{stamp}"
        return length

    def _set_aside(self) -> int:
        """Keep a copy of rows that a correction has outdated, and start anew."""
        self._require_writable()
        names = (self._path.with_suffix(f".old{i or ''}{self._path.suffix}") for i in count())
        copy = next(each for each in names if not each.exists())
        self._file.seek(0)
        with writing(copy):
            replace_file(copy, self._file)
        warnings.warn(
            f"{self._name} is from an earlier release, whose models or way of control gave other numbers. All its "
            f"points are solved again, and its old rows are kept in {copy.name}.",
            stacklevel=2,
        )
        self._begin()
        return 0

    def _parsed(self, line: bytes, number: int, taken: Container[int]) -> tuple[Record, str]:
        rows = self._rows
        first = len(rows.cases.columns)
        last = first + len(self._stored)
        try:
            *cells, case, stamp = next(csv.reader([line.decode()]))
            version = re.fullmatch(r"v(\d+)-([0-9a-f]+)", stamp)
            if version and int(version[1]) > FORMAT:
                raise self._refusal(f"has format {version[1]}, from a newer cyclewright; this one reads {FORMAT}")
            if version and not self._identity.may_own(version[2]):
                raise self._refusal(_ANOTHER)
            numbers = tuple(float(each) if each else math.nan for each in cells[first:last])
            row = Record(int(case), numbers, tuple(each.removeprefix("'") for each in cells[last:]))
            whole = version and len(cells) == last + len(rows.text_names) and row.texts[0] in (CONVERGED, FAILED)
            is_new = whole and 0 <= row.case < len(rows.cases) and row.case not in taken
            # A spreadsheet rounds numbers as it saves them, which shows in their spelling.
            if version and is_new and cells[:last] == [_cell(each) for each in (*self._inputs(row.case), *numbers)]:
                return row, version[2]
            if version and whole and stamp != self._stamp and not self._identity.stamp.startswith(version[2]):
                raise self._refusal(_ANOTHER)
        except (ValueError, csv.Error):
            pass
        raise self._refusal(f"is damaged or was edited in line {number}. Delete that line to have it solved again")
