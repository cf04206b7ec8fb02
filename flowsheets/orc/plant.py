"""An ORC plant for any heat source, with sized exchangers and its costs."""

from __future__ import annotations

from contextlib import suppress
from numbers import Integral
from typing import Any

from ...base.errors import suggestion
from ...base.quantities import to_si
from ...core import CyclewrightError, Flowsheet, SpecificationError, Value, variable
from ...core.model.names import FluidAt
from ...props import flue_gas, natural_gas
from ...props.catalogue import FluidLike, medium
from ...props.medium.boiling import Boiling
from ...units import AxialTurbine, Generator, Pump, RadialTurbine, Sink, Source
from ...units.costs.costs import Costs
from ...units.costs.economics import Economics
from ...units.exchangers.sized.condensers import AirCooledCondenser, WaterCooledCondenser
from ...units.exchangers.sized.exchanger import SizedExchanger
from ...units.exchangers.sized.shaped import PlateExchanger, ShellAndTube
from ...units.machines.casing import Casing
from ..ready import ready
from .parts import FixedSpeedTurbine, OrcRules, SimpleCondenser, present, usual_pressure
from .published import MOST_STAGES, PublishedOptimum, PublishedTurbine
from .ranges import design_ranges
from .survey import Site, survey

_EXCHANGERS = {"usual": SizedExchanger, "shell_and_tube": ShellAndTube, "plate": PlateExchanger}
_CONDENSERS = "air", "water", "simple"
_SOURCES = {"brine": "Water", "oil": "INCOMP::T66", "thermal_oil": "INCOMP::T66"}
_SEAWATER, _AMBIENT = 0.035, 288.15
# With no geometry to tell it, each passage of the working fluid keeps this share of its pressure.
_PRESSURE_RATIO = 0.98
_PUBLISHED = "macchi", "astolfi", "macchi_astolfi", "macchi_and_astolfi"
# Of the ideal work. Fitted, so that optimised turbines come within 1.5 points of Macchi and Astolfi's.
_ALLOWANCE = 0.015


@ready
def orc_plant(
    *,
    fluid: FluidLike = "IsoButane",
    source_fluid: FluidLike = "water",
    source_temperature: Value | None = 423.15,
    source_pressure: Value | None = None,
    source_flow: Value | None = 100.0,
    salinity: Value | None = None,
    least_outlet_temperature: Value | None = None,
    pinch: Value | None = 5.0,
    recuperator: bool = False,
    turbine: str | float = "axial",
    stages: int | str | None = None,
    condenser: str = "air",
    exchangers: str = "usual",
    ambient_temperature: Value | None = None,
    ambient_pressure: Value | None = None,
    condensing_temperature: Value | None = None,
    least_condensing_pressure: Value | None = None,
    subcooling: Value | None = 2.0,
    live_pressure: Value | None = None,
    superheat: Value | None = None,
    pump_efficiency: Value | None = 0.74,
    generator_efficiency: Value | None = 0.96,
    cost_set: Any = "getem",
    well_cost: Value | None = 0.0,
    electricity_price: Value | None = "120 USD/MWh",
    interest_rate: Value | None = 0.096,
    lifetime: Value | None = 25.0,
    running_share: Value | None = 0.045,
    availability: Value | None = 0.85,
) -> Flowsheet:
    """`optimize` finds its best design for `net_power`, `lcoe` or `net_present_value`, sub- or supercritical.

    source_fluid: "water", "brine" of `salinity`, "thermal oil", "flue gas", or any fluid.
    turbine: "radial", "axial" with `stages` chosen for the site or given, "macchi" for Macchi and Astolfi's fit to the
        best axial turbines of that many stages, or a number for a plain efficiency.
    condenser: "air" or "water" at `ambient_temperature`, or "simple" at `condensing_temperature`.
    exchangers: "usual" film coefficients, or the correlations of "shell_and_tube" or "plate".
    cost_set: "getem", "turton", "smith" or "astolfi"; None leaves the costs out.
    """
    condenser, exchangers = _choice("condenser", condenser, _CONDENSERS), _choice("exchangers", exchangers, _EXCHANGERS)
    working, is_brine = medium(fluid), _key(source_fluid) == "brine" or salinity is not None
    source = _source(source_fluid, is_brine)
    T = to_si(source_temperature, "K", "source_temperature")
    p = usual_pressure(source, T) if source_pressure is None else to_si(source_pressure, "Pa", "source_pressure")
    if not isinstance(working, Boiling):
        raise SpecificationError(f"{working.name} does not boil, so it cannot drive a Rankine cycle.")
    if condenser == "simple" and ambient_temperature is not None:
        raise SpecificationError('condenser="simple" knows no ambient_temperature. Give its condensing_temperature.')
    if condenser != "air" and ambient_pressure is not None:
        raise SpecificationError('Only condenser="air" depends on the ambient_pressure.')
    cold = 20 + (_AMBIENT if ambient_temperature is None else to_si(ambient_temperature, "K", "ambient_temperature"))
    cold = cold if condensing_temperature is None else to_si(condensing_temperature, "K", "condensing_temperature")
    site = Site(source, T, p, 1.0, to_si(pinch, "delta K", "pinch"), cold, hottest=working.T_fitted)
    if least_outlet_temperature is not None:
        site = site._replace(least_outlet_temperature=to_si(least_outlet_temperature, "K", "least_outlet_temperature"))

    plant = Flowsheet()
    plant.well = Source(source)
    plant.reinjection = Sink()
    plant.pump = Pump()
    exchanger = _EXCHANGERS[exchangers]
    is_liquid = isinstance(source, Boiling) and T < source.T_critical and p > present(source).boiling_pressure(T)
    plant.evaporator = exchanger(hot_phase="liquid" if is_liquid else None, sections=3)
    plant.turbine = _turbine(turbine, stages, working, site)
    if recuperator:
        plant.recuperator = exchanger(hot_phase="vapour" if working.is_pure else None, cold_phase="liquid", sections=2)
    plant.condenser = _condenser(condenser, working)
    plant.generator = Generator(plant.turbine)
    plant.cycle = OrcRules()

    plant.connect(plant.well, plant.evaporator.hot, plant.reinjection)
    heated, cooled = ([plant.recuperator.cold], [plant.recuperator.hot]) if recuperator else ([], [])
    plant.loop(plant.pump, *heated, plant.evaporator.cold, plant.turbine, *cooled, plant.condenser, fluid=working)
    if condenser != "simple":
        plant.condenser.pressure_ratio.fix(_PRESSURE_RATIO)
        for side in (plant.evaporator.cold, *heated, *cooled) if exchangers == "usual" else ():
            side.pressure_ratio.fix(_PRESSURE_RATIO)
    elif exchangers != "usual":
        raise SpecificationError('The plant with condenser="simple" has no pressure drops, so no shaped exchangers.')

    _label(plant, is_brine, condenser)
    for name, unit, given in (
        ("least_outlet_temperature", "K", least_outlet_temperature),
        ("least_condensing_pressure", "Pa", least_condensing_pressure),
    ):
        if given is not None:
            plant.label(**{name: plant.cycle.declare(name, variable(unit, bounds=(0, None)))})
    if cost_set is not None:
        _price(plant, cost_set)
    plant.aim(maximize="net_power", vary=design_ranges)
    return plant


def _key(written: Any) -> str:
    return written.strip().lower().replace(" ", "_").replace("-", "_") if isinstance(written, str) else ""


def _choice(name: str, written: Any, known: Any) -> str:
    if _key(written) not in known:
        hint = suggestion(str(written), known)
        raise SpecificationError(f"{name} must be one of {', '.join(known)}, not {written!r}.{hint}")
    return _key(written)


def _source(written: Any, is_brine: bool) -> Any:
    if is_brine and _key(written) not in ("water", "brine"):
        raise SpecificationError(f"Only water has a salinity, not {written}.")
    if _key(written) == "flue_gas":
        return flue_gas(natural_gas(), 3.0)
    return medium(_SOURCES.get(_key(written)) or written)


def _usual_stages(fluid: Boiling, site: Site) -> int:
    # A site that does not suit the fluid is refused when the plant is solved, and may be set anew before.
    with suppress(CyclewrightError):
        sketch = survey(present(fluid), site)
        return AxialTurbine.suggested_stages(sketch.volume_ratio, sketch.ideal_work)
    return 2


def _mean_line(turbine: Any, stages: int) -> Any:
    turbine.casing, turbine.published = Casing(_ALLOWANCE), PublishedOptimum(stages)
    return turbine


def _turbine(kind: Any, stages: Any, fluid: Boiling, site: Site) -> Any:
    is_whole = isinstance(stages, Integral) and not isinstance(stages, bool)
    if stages is not None and not (is_whole and _key(kind) in ("axial", *_PUBLISHED)):
        raise SpecificationError(
            f'stages must be a whole number, and goes with turbine="axial" or "macchi", not {stages!r}.'
        )
    if _key(kind) == "radial":
        return _mean_line(RadialTurbine(supersonic=True, specific_speed=0.38), 1)
    if _key(kind) == "axial":
        stages = _usual_stages(fluid, site) if stages is None else int(stages)
        return _mean_line(AxialTurbine(stages=stages, diffuser_recovery=0.5), stages)
    if _key(kind) in _PUBLISHED:
        if stages is not None and not 1 <= int(stages) <= MOST_STAGES:
            raise SpecificationError(f"Macchi and Astolfi's fit is for 1 to {MOST_STAGES} stages, not {stages}.")
        return PublishedTurbine(min(_usual_stages(fluid, site), MOST_STAGES) if stages is None else int(stages))
    try:
        efficiency = to_si(kind, "-", "turbine")
    except SpecificationError:
        efficiency = 0.0
    if not 0 < efficiency <= 1:
        hint = suggestion(str(kind), ("radial", "axial", "macchi"))
        raise SpecificationError(
            f'turbine must be "radial", "axial", "macchi" or an efficiency from 0 to 1, not {kind!r}.{hint}'
        )
    return FixedSpeedTurbine(efficiency=efficiency)


def _condenser(kind: str, fluid: Boiling) -> Any:
    if kind == "simple":
        return SimpleCondenser(fan_share=0.01)
    sections = 2 if fluid.is_pure else 4
    if kind == "water":
        return WaterCooledCondenser(sections=sections)
    return AirCooledCondenser(sections=sections, counterflow=not fluid.is_pure)


def _label(plant: Any, is_brine: bool, cooling: str) -> None:
    well, turbine, condenser, rules = plant.well.outlet, plant.turbine, plant.condenser, plant.cycle
    plant.label(
        live_steam=turbine.inlet,
        fluid=FluidAt(turbine.inlet),
        source_temperature=well.T,
        source_pressure=well.p,
        source_flow=rules.declare("brine_flow", variable("kg/s", bounds=(0, None))) if is_brine else well.m,
        pinch=plant.evaporator.pinch,
        condensing_temperature=condenser.outlet.saturation_temperature,
        subcooling=condenser.outlet.subcooling,
        live_pressure=turbine.inlet.p,
        live_temperature=turbine.inlet.T,
        superheat=rules.superheat,
        pump_efficiency=plant.pump.efficiency,
        generator_efficiency=plant.generator.efficiency,
    )
    if is_brine:
        plant.label(salinity=rules.declare("salinity", variable("-", bounds=(0, 0.25))))
        plant.set({"salinity": _SEAWATER, "evaporator.fouling_resistance": 5.3e-4 + 1.8e-4})
    if plant.component("recuperator") is not None:
        plant.label(recuperation=rules.declare("recuperation", variable("-", bounds=(0, 1))))
        plant.set(recuperation=0.6)
    if cooling == "air":
        plant.label(ambient_temperature=condenser.ambient_temperature, ambient_pressure=condenser.ambient_pressure)
    elif cooling == "water":
        condenser.ambient_temperature.unfix()
        plant.label(ambient_temperature=rules.declare("air_temperature", variable("K", bounds=(0, None))))
    if cooling != "simple":
        plant.set(ambient_temperature=_AMBIENT)
    cooling_power = condenser.pump_power if cooling == "water" else condenser.fan_power
    net = plant.define("net_power", "W", plant.generator.power - plant.pump.power - cooling_power)
    plant.define("cycle_efficiency", "-", net / plant.evaporator.duty)
    plant.label(
        generator_power=plant.generator.power,
        cooling_power=cooling_power,
        mass_flow=turbine.inlet.m,
        reinjection_temperature=plant.evaporator.hot_outlet.T,
        turbine_efficiency=turbine.efficiency,
    )
    if turbine.has("published"):
        plant.label(published_efficiency=turbine.published.efficiency)
    if turbine.has("casing"):
        plant.label(turbine_allowance=turbine.casing.allowance)


def _price(plant: Any, cost_set: Any) -> None:
    names = "evaporator", "recuperator", "turbine", "generator", "condenser", "pump"
    plant.costs = Costs(
        *(plant.component(name) for name in names if plant.component(name) is not None), cost_set=cost_set
    )
    plant.economics = money = Economics(plant.costs, plant.net_power)
    plant.label(well_cost=money.other_capital, electricity_price=money.price)
    for name in ("interest_rate", "lifetime", "running_share", "availability"):
        plant.label(**{name: getattr(money, name)})
    for name in ("capital", "specific_capital", "yearly_energy", "lcoe", "net_present_value", "payback"):
        plant.label(**{name: getattr(money, name)})
