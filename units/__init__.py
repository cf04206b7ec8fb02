"""The units that flowsheets are drawn from."""

from .axial_turbine import AxialTurbine
from .centrifugal_compressor.compressor import CentrifugalCompressor
from .centrifugal_compressor.stage import CentrifugalStage
from .costs.costs import Costs
from .costs.economics import Economics
from .exchangers.arrangements import CrossFlowExchanger, ParallelFlowExchanger
from .exchangers.collector import SolarCollector
from .exchangers.condenser import Condenser
from .exchangers.exchanger import HeatExchanger
from .exchangers.feed_heater import FeedHeater
from .exchangers.heater import Cooler, Heater
from .exchangers.sized.condensers import AirCooledCondenser, WaterCooledCondenser
from .exchangers.sized.coolers import AirCooler
from .exchangers.sized.exchanger import SizedExchanger
from .exchangers.sized.shaped import Kettle, PlateExchanger, ShellAndTube
from .exchangers.tower import CoolingTower
from .general.boundary import Sink, Source
from .general.check_valve import CheckValve
from .general.combustor import Combustor
from .general.ejector import Ejector
from .general.junction import Mixer, Splitter
from .general.passage import Duct, Passage
from .general.pipe import Pipe
from .general.valve import Valve
from .general.vessel import Deaerator, Drum, Separator
from .machines.compressor import Compressor
from .machines.displacement import DisplacementCompressor
from .machines.drive import Generator, Motor, Shaft
from .machines.fan import Fan
from .machines.polynomial import PolynomialCompressor
from .machines.pump import Pump
from .machines.turbine import Turbine
from .mixed_flow_turbine.turbine import MixedFlowTurbine
from .radial_turbine import RadialTurbine

__all__ = [
    "AirCooledCondenser",
    "AirCooler",
    "AxialTurbine",
    "CentrifugalCompressor",
    "CentrifugalStage",
    "CheckValve",
    "Combustor",
    "Compressor",
    "Condenser",
    "Cooler",
    "CoolingTower",
    "Costs",
    "CrossFlowExchanger",
    "Deaerator",
    "DisplacementCompressor",
    "Drum",
    "Duct",
    "Economics",
    "Ejector",
    "Fan",
    "FeedHeater",
    "Generator",
    "HeatExchanger",
    "Heater",
    "Kettle",
    "MixedFlowTurbine",
    "Mixer",
    "Motor",
    "ParallelFlowExchanger",
    "Passage",
    "Pipe",
    "PlateExchanger",
    "PolynomialCompressor",
    "Pump",
    "RadialTurbine",
    "Separator",
    "Shaft",
    "ShellAndTube",
    "Sink",
    "SizedExchanger",
    "SolarCollector",
    "Source",
    "Splitter",
    "Turbine",
    "Valve",
    "WaterCooledCondenser",
]
