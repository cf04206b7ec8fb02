"""What all compositions of the same substances share."""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from ..pure.fluid import Fluid
from .equations import PhaseEquations, phase_equations
from .pairs import constituent, pairs
from .roots import Root


class Family:
    """With `by_fractions` its states have derivatives by the mass fractions."""

    def __init__(self, fluids: Sequence[Fluid], by_fractions: bool) -> None:
        self.fluids, self.by_fractions = tuple(fluids), by_fractions
        self.names = tuple(each.name for each in fluids)
        pairs(self.names)
        self.constituents = [constituent(name) for name in self.names]
        self.molar_masses = np.array([each.molar_mass for each in fluids])
        self.volumes = np.array([1 / each.rho_reducing for each in self.constituents])
        self.p_max = min(each.p_max for each in fluids)
        # Whether one substance is a gas where another is a liquid, so that it may come out of a cold one.
        self.has_gas = min(each.T_critical for each in fluids) < 0.65 * max(each.T_critical for each in fluids)
        # Points to start from: of the two lines, and wet ones at the lowest temperature. Then where the lines ended.
        self.recent: list[deque[Root]] = [deque(maxlen=8) for _ in range(3)]
        self.ends: Sequence[Root] = ()
        # The temperatures above which liquids are known not to part, by their rough pressure and composition.
        self.stable_above: dict[tuple[float, ...], float] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return Family, (self.fluids, self.by_fractions)

    def _equations(self, phases: int, by_fractions: bool) -> PhaseEquations:
        return phase_equations(self.names, tuple(each.reference for each in self.fluids), phases, by_fractions)

    @cached_property
    def one_phase(self) -> PhaseEquations:
        return self._equations(1, self.by_fractions)

    @cached_property
    def two_phases(self) -> PhaseEquations:
        return self._equations(2, self.by_fractions)

    @cached_property
    def trial_phase(self) -> PhaseEquations:
        """One phase with its chemical potentials."""
        return self._equations(1, False)

    def mole_fractions(self, w: np.ndarray) -> np.ndarray:
        moles = w / self.molar_masses
        return moles / moles.sum()
