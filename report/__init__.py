"""Pictures of results, runs and studies, one call each, and a page that gathers them."""

from ._diagrams import expansion_line, hs_diagram, ph_diagram, ts_diagram
from ._exchange import tq_diagram
from ._flowsheet import flowsheet_diagram
from ._geometry import blade_path, meridional_section, vane_ring
from ._machines import loss_breakdown, velocity_triangles
from ._page import write_report
from ._series import compressor_map, pareto_front, sweep_contours, time_series

__all__ = [
    "blade_path",
    "compressor_map",
    "expansion_line",
    "flowsheet_diagram",
    "hs_diagram",
    "loss_breakdown",
    "meridional_section",
    "pareto_front",
    "ph_diagram",
    "sweep_contours",
    "time_series",
    "tq_diagram",
    "ts_diagram",
    "vane_ring",
    "velocity_triangles",
    "write_report",
]
