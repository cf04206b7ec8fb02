"""The units that flowsheets are drawn from."""

from .boundary import Sink, Source
from .centrifugal_compressor import CentrifugalCompressor
from .combustor import Combustor
from .compressor import Compressor
from .condenser import Condenser
from .drive import Generator, Motor, Shaft
from .exchanger import HeatExchanger
from .feed_heater import FeedHeater
from .heater import Cooler, Heater
from .junction import Mixer, Splitter
from .mixed_flow_turbine import MixedFlowTurbine
from .passage import Passage
from .pipe import Pipe
from .pump import Pump
from .radial_turbine import RadialTurbine
from .turbine import Turbine
from .valve import Valve
from .vessel import Deaerator, Drum, Separator

__all__ = [
    "CentrifugalCompressor",
    "Combustor",
    "Compressor",
    "Condenser",
    "Cooler",
    "Deaerator",
    "Drum",
    "FeedHeater",
    "Generator",
    "HeatExchanger",
    "Heater",
    "MixedFlowTurbine",
    "Mixer",
    "Motor",
    "Passage",
    "Pipe",
    "Pump",
    "RadialTurbine",
    "Separator",
    "Shaft",
    "Sink",
    "Source",
    "Splitter",
    "Turbine",
    "Valve",
]
