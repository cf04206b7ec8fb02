"""Reading maps: the choice of the reader, and the text format of GasTurb and GSP."""

from __future__ import annotations

import math
import os
import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...base.quantities import to_si
from ...core import SpecificationError, Value
from ...files.text import FilePath, read_text
from .map_lines import MOST_LINES, DesignPoint, compressor_table
from .map_tables import from_table
from .maps import CompressorMap, TurbineMap
from .npss import from_npss, is_npss
from .tabulated import CompressorTable, TurbineTable


class _Usual(float):
    """A default that can be told from the same number given by a user."""


USUAL_SPEED = _Usual(1.0)

_FLOW, _EFFICIENCY, _RATIO, _SURGE = "Mass Flow", "Efficiency", "Pressure Ratio", "Surge Line"
_LOWEST, _HIGHEST = "Min Pressure Ratio", "Max Pressure Ratio"
_KEYWORDS = {each.lower(): each for each in (_FLOW, _EFFICIENCY, _RATIO, _SURGE, _LOWEST, _HIGHEST)}
_NUMBER = re.compile(r"[-+]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eEdD][-+]?[0-9]+)?")
KINDS = {"compressor": CompressorMap, "turbine": TurbineMap}


def read_map(
    path: FilePath, *, kind: str | None = None, design_speed: Value = USUAL_SPEED, design_beta: Value | None = None
) -> Any:
    """A compressor's or a turbine's map, from a GasTurb, GSP or NPSS file, or from a table (`.csv`, `.xlsx`).

    A table does not tell its `kind`, "compressor" or "turbine". The design point lies at `design_speed` and
    `design_beta`, in the map's own numbers: by default where an NPSS file puts it, or else at the speed 1 or 100, on
    the beta line that is most efficient there.
    """
    if kind not in (None, *KINDS):
        raise SpecificationError(f"kind must be 'compressor' or 'turbine', not {kind!r}.")
    beta = None if design_beta is None else to_si(design_beta, "-", "design_beta")
    design = None if design_speed is USUAL_SPEED else to_si(design_speed, "-", "design_speed"), beta
    if isinstance(path, str | os.PathLike) and os.path.splitext(path)[1].lower() in (".csv", ".tsv", ".xlsx"):
        if kind is None:
            raise SpecificationError(f"Say what {path} is a map of: kind='compressor' or kind='turbine'.")
        return from_table(path, kind, design)
    text = read_text(path)
    found = from_npss(text, str(path), design) if is_npss(text) else _MapFile(text, path).map(design)
    return found if kind is None else as_map(found, KINDS[kind], str(path))


def as_map(given: Any, wanted: type, name: str = "The map") -> Any:
    """The generic map for None, and otherwise a map or the path of one, if it is of the kind wanted."""
    kind = next(key for key, each in KINDS.items() if each is wanted)
    if given is None or isinstance(given, wanted):
        return given or wanted()
    if isinstance(given, CompressorMap | TurbineMap):
        raise SpecificationError(f"{name} is that of a {next(each for each in KINDS if each != kind)}, not a {kind}.")
    return read_map(given, kind=kind)


@dataclass
class _Block:
    """Rows and columns come from the size code alone, since rows may be wrapped anywhere."""

    source: str
    name: str
    line: int
    numbers: list[float] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    shape: tuple[int, int] = (1, 1)

    def error(self, cause: str, line: int | None = None) -> SpecificationError:
        return SpecificationError(f"{self.source}, line {line or self.line}, block '{self.name}': {cause}.")

    def add(self, word: str, line: int) -> None:
        number = float(re.sub("[dD]", "e", word).replace(",", ".")) if _NUMBER.fullmatch(word) else math.nan
        if not math.isfinite(number):
            raise self.error(f"'{word[:30]}' is no number", line)
        if not self.numbers:
            self._size(number, word, line)
        elif len(self.numbers) == math.prod(self.shape):
            raise self.error(f"it has more than the {self.shape[0]} × {self.shape[1]} numbers of its size code", line)
        self.numbers.append(number)
        self.lines.append(line)

    def _size(self, code: float, word: str, line: int) -> None:
        self.shape = rows, columns = int(code), round(1000 * (code % 1))
        if code > 0 and max(rows, columns) > MOST_LINES + 1:
            raise self.error(f"the size code {word[:30]} is past the limit of {MOST_LINES} lines each way", line)
        is_curve = self.name in (_SURGE, _LOWEST, _HIGHEST)
        if columns < 3 or (rows != 2 if is_curve else rows < 3) or abs(1000 * (code % 1) - columns) > 0.01:
            example = "2.010 for a curve of 9 points" if is_curve else "15.010 for 14 speeds and 9 betas"
            raise self.error(f"{word} is no size code, such as {example}", line)

    def close(self) -> None:
        if len(self.numbers) < math.prod(self.shape):
            wanted = (
                f"the {self.shape[0]} × {self.shape[1]} numbers of its size code" if self.numbers else "its numbers"
            )
            raise self.error(f"it ends after {len(self.numbers)} of {wanted}", max(self.lines, default=self.line))

    def part(self, rows: Any, columns: Any, test: Any = None, fault: str = "") -> np.ndarray:
        """Some of the numbers, of which `test` must hold."""
        numbers = np.reshape(self.numbers, self.shape)[rows, columns]
        if test is not None and not (good := test(numbers)).all():
            line = np.reshape(self.lines, self.shape)[rows, columns][~good].flat[0]
            raise self.error(f"{numbers[~good].flat[0]:g} {fault}", int(line))
        return numbers


_BODY = slice(1, None)


def _rising(numbers: np.ndarray) -> np.ndarray:
    return np.diff(numbers, prepend=-math.inf) > 0


def _positive(numbers: np.ndarray) -> np.ndarray:
    return numbers > 0


def _fraction(numbers: np.ndarray) -> np.ndarray:
    return (numbers > 0) & (numbers <= 1)


class _MapFile:
    def __init__(self, text: str, path: FilePath) -> None:
        self._source, self._blocks = str(path), {}
        block, number = None, 0
        for number, line in enumerate(text.rstrip().split("\n"), 1):
            words = line.split()
            if name := _KEYWORDS.get(" ".join(words).lower()):
                if block:
                    block.close()
                block = _Block(self._source, name, number)
                if self._blocks.setdefault(name, block) is not block:
                    raise block.error("the file has this block twice")
            elif block:
                for word in words:
                    block.add(word, number)
            elif len(words) > 2 and all(map(_NUMBER.fullmatch, words)) and number > 1:
                raise SpecificationError(f"{path}, line {number}: numbers stand before any block, such as '{_FLOW}'.")
        if block:
            block.close()
        self._last_line = number

    def _block(self, name: str) -> _Block:
        if name not in self._blocks:
            raise SpecificationError(f"{self._source}, line {self._last_line}: the file ends with no block '{name}'.")
        return self._blocks[name]

    def _grid(self, name: str, test: Any, fault: str) -> np.ndarray:
        block, first = self._block(name), self._block(_FLOW)
        if block.shape != first.shape:
            raise block.error(f"its size differs from that of '{_FLOW}'", block.lines[0])
        for axis in ((_BODY, 0), (0, _BODY)):
            expected = first.part(*axis)
            block.part(*axis, lambda each, at=expected: np.isclose(each, at), f"is no speed or beta of '{_FLOW}'")
        return block.part(_BODY, _BODY, test, fault)

    def _limit(self, name: str, speeds: np.ndarray) -> np.ndarray:
        block = self._block(name)
        along = block.part(0, _BODY, _rising, "is not above the speed before it")
        return np.interp(speeds, along, block.part(1, _BODY, lambda each: each > 1, "is no pressure ratio above 1"))

    def map(self, design: DesignPoint) -> CompressorTable | TurbineTable:
        first = self._block(_FLOW)
        speeds = first.part(_BODY, 0, lambda each: _rising(each) & (each > 0), "is not above the speed before it, or 0")
        betas = first.part(0, _BODY, _rising, "is not above the beta before it")
        flows = self._grid(_FLOW, _positive, "is no positive flow")
        efficiencies = self._grid(_EFFICIENCY, _fraction, "is no efficiency between 0 and 1")
        if _LOWEST in self._blocks or _HIGHEST in self._blocks:
            low, high = self._limit(_LOWEST, speeds)[:, None], self._limit(_HIGHEST, speeds)[:, None]
            if (high <= low).any() or (low + betas[0] * (high - low) <= 1).any():
                raise self._block(_HIGHEST).error(f"it is not above '{_LOWEST}' at every speed")
            return TurbineTable(speeds, betas, flows, low + betas * (high - low), efficiencies, design)
        ratios = self._grid(_RATIO, _positive, "is no positive pressure ratio")
        surge = self._block(_SURGE).part(slice(None), _BODY, _positive, "is not positive")
        return compressor_table(self._source, speeds, betas, (flows, ratios, efficiencies), design, surge)
