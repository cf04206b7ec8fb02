"""A pipe integrated finely along its length, with CoolProp and `fluids` alone."""

import math

import CoolProp.CoolProp as coolprop
import numpy as np
from scipy.integrate import solve_ivp

GRAVITY = 9.80665


def marched(fluid, p, T, m, length, diameter, UA_per_length=0.0, ambient_temperature=0.0, height=0.0):
    """The pressure at the outlet and the loss of heat, or None if the flow chokes on the way."""
    from fluids import friction_factor

    state, flux = coolprop.AbstractState("HEOS", fluid), m / (math.pi / 4 * diameter**2)
    state.update(coolprop.PT_INPUTS, p, T)
    h = total = state.hmass()

    def volume(p, h):
        state.update(coolprop.HmassP_INPUTS, h, p)
        return 1 / state.rhomass()

    for _ in range(12):
        h = total - (flux * volume(p, h)) ** 2 / 2

    def slopes(x, y):
        p, h, _ = y
        dp, dh = 1e-5 * p, 1.0
        v_p = (volume(p + dp, h) - volume(p - dp, h)) / (2 * dp)
        v_h = (volume(p, h + dh) - volume(p, h - dh)) / (2 * dh)
        v, quality = volume(p, h), state.Q()
        if 0 < quality < 1:
            ends = [coolprop.PropsSI("V", "P", p, "Q", end, fluid) for end in (0, 1)]
            viscosity = 1 / ((1 - quality) / ends[0] + quality / ends[1])
        else:
            viscosity = state.viscosity()
        volume(p, h + (flux * v) ** 2 / 2)  # the wall feels the stream at rest
        heat, lift = UA_per_length * (state.T() - ambient_temperature) / m, GRAVITY * height / length
        friction = friction_factor(flux * diameter / viscosity, 45e-6 / diameter) * flux**2 * v / (2 * diameter)
        matrix = [[1 + flux**2 * v_p, flux**2 * v_h], [flux**2 * v * v_p, 1 + flux**2 * v * v_h]]
        if np.linalg.det(matrix) < 0.02:
            raise ValueError("choked")
        return [*np.linalg.solve(matrix, [-friction - lift / v, -heat - lift]), heat]

    try:
        run = solve_ivp(slopes, (0, length), [p, h, 0], "LSODA", rtol=1e-6, atol=[1e-4, 1e-2, 1e-2])
    except ValueError:
        return None
    return (run.y[0, -1], m * run.y[2, -1]) if run.success else None
