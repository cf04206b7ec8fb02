from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.interpolate import CubicSpline

from cyclewright.core import SpecificationError
from cyclewright.flowsheets import gas_turbine
from cyclewright.units.gas_turbine import read_map
from cyclewright.units.gas_turbine.maps import CompressorMap
from cyclewright.units.gas_turbine.tabulated import Axis

SAMPLES = Path(__file__).parents[4] / "shared" / "reference" / "maps"
samples = pytest.mark.skipif(not SAMPLES.is_dir(), reason="the sample maps of GSPy are not at hand")

SPEEDS, BETAS = np.array([0.5, 0.6, 0.8, 1.0, 1.1]), np.linspace(0, 1, 4)
N, B = np.meshgrid(SPEEDS, BETAS, indexing="ij")
# Each beta line is a power of the speed, which the extension has to find.
FLOWS, RATIOS = 20 * N ** (1.2 + 0.2 * B) * (1 - 0.2 * B), (1 + (0.4 + 0.3 * B) * N**2.3) ** 3.5
EFFICIENCIES = (0.85 - 0.2 * (B - 2 / 3) ** 2) * N**0.1


def block(name, rows):
    code = f"{len(rows)}.{len(rows[0]):03}"
    return "\n".join([name, *(" ".join(map(str, row)) for row in [[code, *rows[0][1:]], *rows[1:]])]) + "\n"


def grid(name, table):
    return block(name, [[0, *BETAS], *np.column_stack([SPEEDS, table]).tolist()])


TEXT = "99 Kompressor für Tests\nReynolds: RNI=0.1 f=1 RNI=1 f=1\n" + "\n".join(
    [
        grid("Mass Flow", FLOWS),
        grid("Efficiency", EFFICIENCIES),
        grid("Pressure Ratio", RATIOS),
        block("Surge Line", [[0, *FLOWS[:, -1]], [1, *RATIOS[:, -1]]]),
    ]
)


def read(folder, text, name="a.map", **options):
    (folder / name).write_bytes(text if isinstance(text, bytes) else text.encode())
    return read_map(folder / name, **options)


def as_table(ratios=RATIOS):
    rows = zip(N.flat, B.flat, FLOWS.flat, ratios.flat, 100 * EFFICIENCIES.ravel(), strict=True)
    lines = [",".join(map(str, row)) for row in rows][::-1]
    return "\n".join(["Speed,Beta,Flow [kg/s],Pressure ratio,Efficiency [%]", *lines])


@given(st.lists(st.floats(0.02, 0.3), min_size=2, max_size=20), st.floats(0, 1))
def test_an_axis_is_scipys_natural_spline_and_straight_beyond_its_ends(gaps, where):
    nodes = np.cumsum(gaps)
    values, x = np.sin(5 * nodes), nodes[0] + where * np.ptp(nodes)
    spline = CubicSpline(nodes, values, bc_type="natural")
    assert Axis(nodes).at(values, x) == pytest.approx(spline(x), abs=1e-8)
    assert Axis(nodes).at(values, nodes[-1] + where) == pytest.approx(
        values[-1] + where * spline(nodes[-1], 1), abs=1e-7
    )


@given(st.floats(0, 1.1), st.floats(0, 1), st.floats(3, 40))
def test_on_the_generic_map_throttling_raises_the_pressure_and_lowers_the_flow(speed, beta, ratio):
    generic = CompressorMap()
    assert 0 < generic.flow(speed, beta + 0.01) < generic.flow(speed, beta)
    assert generic.rise(speed, beta + 0.01, ratio) > generic.rise(speed, beta, ratio) > 0
    assert generic.loss(speed, beta, 0.0, 0.85) > 0


def test_a_table_is_scaled_to_the_design_point_and_passes_through_its_nodes(tmp_path):
    found = read(tmp_path, TEXT)
    assert found.design_beta == pytest.approx(2 / 3)
    assert found.flow(N, B) == pytest.approx(FLOWS / FLOWS[3, 2])
    assert found.rise(N, B, 15) == pytest.approx(14 * (RATIOS - 1) / (RATIOS[3, 2] - 1))
    assert 1 / (1 + found.loss(N, B, 1.0, 0.8)) == pytest.approx(0.8 * EFFICIENCIES / EFFICIENCIES[3, 2])
    assert found.surge_beta(SPEEDS) == pytest.approx(1)


def test_beta_lines_go_on_as_powers_of_the_speed_and_then_by_the_fan_laws(tmp_path):
    found, design_ratio = read(tmp_path, TEXT), RATIOS[3, 2]
    assert found.flow(0.3, BETAS) * FLOWS[3, 2] == pytest.approx(20 * 0.3 ** (1.2 + 0.2 * BETAS) * (1 - 0.2 * BETAS))
    assert 1 + found.rise(0.3, BETAS, design_ratio) == pytest.approx((1 + (0.4 + 0.3 * BETAS) * 0.3**2.3) ** 3.5)
    assert found.flow(0.16, 0.5) / found.flow(0.12, 0.5) == pytest.approx(4 / 3, 0.01)
    assert found.rise(0.16, 0.5, 15) / found.rise(0.12, 0.5, 15) == pytest.approx(16 / 9, 0.02)


def test_a_csv_table_gives_the_same_map(tmp_path):
    found = read(tmp_path, as_table(), "a.csv", kind="compressor")
    for ours, expected in ((found.flows, FLOWS), (found.pressure_ratios, RATIOS), (found.efficiencies, EFFICIENCIES)):
        assert ours == pytest.approx(expected)


def test_a_turbines_table_keeps_its_flow_at_each_pressure_ratio(tmp_path):
    found = read(tmp_path, as_table(), "a.csv", kind="turbine", design_beta=1)
    flows = [found.flow(1.0, found.beta(1.0, each, RATIOS[3, -1]), each, RATIOS[3, -1]) for each in RATIOS[3]]
    assert flows == pytest.approx(FLOWS[3], 5e-3)


def test_an_engine_runs_on_a_table_and_reports_leaving_it(tmp_path):
    plant = gas_turbine(compressor_map=read(tmp_path, TEXT), pressure_ratio=6).off_design()
    result = plant.set(load=0.9).solve()
    lines = plant.compressor.lines(result["guide_vanes"]).query("corrected_speed == 1")
    flow = np.interp(result["compressor.beta"], lines.beta, lines.corrected_flow)
    assert result["corrected_flow"] == pytest.approx(flow, 3e-3)
    assert result.warnings == ()
    assert "top speed" in plant.set(ambient_temperature=230).solve().warnings[0]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda text: text[: text.index("0.8 ")], r"line 6, block 'Mass Flow': it ends after 15 of the 6 × 5"),
        (lambda text: text.replace("\n0.8 ", "\n", 1), r"line 9, block 'Mass Flow': it ends after 29"),
        (lambda text: text.replace("\n0.8 ", "\n0.8 1 ", 1), r"line 9, block 'Mass Flow': it has more than"),
        (lambda text: text.replace("\n0.8 ", "\n0.8x ", 1), r"line 7, block 'Mass Flow': '0.8x' is no number"),
        (lambda text: text.replace("\n0.8 ", "\nnan ", 1), r"line 7, block 'Mass Flow': 'nan' is no number"),
        (lambda text: text.replace("\n0.8 ", "\n0.55 ", 1), r"line 7, block 'Mass Flow': 0.55 is not above"),
        (lambda text: text.replace("\n0.8 ", "\n0.7 ", 1), r"line 15, block 'Efficiency': 0.8 is no speed"),
        (lambda text: text.replace(" 0.85 ", " 85 "), r"line 16, block 'Efficiency': 85 is no efficiency"),
        (lambda text: text.replace("6.005", "999999999.999", 1), r"line 4, block 'Mass Flow': .* limit of 64"),
        (lambda text: text.replace("6.005", "6.5", 1), r"line 4, block 'Mass Flow': .* limit of 64"),
        (lambda text: text.replace("6.005", "-6.005", 1), r"line 4, block 'Mass Flow': -6.005 is no size code"),
        (lambda text: text[: text.index("Surge")], r"line 25: the file ends with no block 'Surge Line'"),
        (lambda text: text.replace("Efficiency", "Mass Flow"), r"line 11, block 'Mass Flow': .* twice"),
        (lambda text: text.replace("Mass Flow", "Mas Flow"), r"line 4: numbers stand before any block"),
        (lambda text: "", r"no block 'Mass Flow'"),
    ],
)
def test_a_short_or_garbled_map_is_refused_with_its_line_and_block(change, message, tmp_path):
    with pytest.raises(SpecificationError, match=message):
        read(tmp_path, change(TEXT))


@given(st.integers(0, len(TEXT)), st.integers(0, 40), st.text("0123456789.-e \nx", max_size=6))
def test_a_damaged_map_is_read_or_refused_and_nothing_else(tmp_path_factory, start, length, insert):
    try:
        found = read(tmp_path_factory.getbasetemp(), TEXT[:start] + insert + TEXT[start + length :])
    except SpecificationError as error:
        assert "line" in str(error) or "design" in str(error)
    else:
        assert found.flow(1.0, found.design_beta) == pytest.approx(1)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (as_table(), {}, "Say what"),
        (as_table().rpartition("\n")[0], {"kind": "compressor"}, "no row for the speed 0.5 at beta 0"),
        (as_table().replace(" [%]", ""), {"kind": "compressor"}, "row 2, column 'efficiency'"),
        (as_table(RATIOS[:, ::-1]), {"kind": "turbine"}, "must rise with beta"),
        (as_table(), {"kind": "compressor", "design_speed": 100}, "design speed 100 is not on the map"),
    ],
)
def test_a_bad_table_is_refused(text, options, message, tmp_path):
    with pytest.raises(SpecificationError, match=message):
        read(tmp_path, text, "a.csv", **options)


@samples
@pytest.mark.parametrize(
    ("name", "shape", "ranges"),
    [
        ("compmap", (14, 9), [0.45, 1.08, 4.4, 20.4, 0.9397, 8.241, 0.56, 0.875]),
        ("turbimap", (9, 9), [0.4, 1.2, 11.69, 20.12484, 1.15, 3.8, 0.39, 0.94306]),
        ("bigfanc", (10, 15), [0.3, 1.2, 7.5, 69.0, 0.93511, 1.69738, 0.51, 0.813]),
    ],
)
def test_the_sample_maps_read_alike_in_any_line_end_encoding_and_case(name, shape, ranges, tmp_path):
    text = (SAMPLES / f"{name}.map").read_text()
    spellings = [text, text.upper().replace("\n", "\r\n").encode("utf-16"), text.lower().replace("\n", "\r")]
    spellings += [text.encode("utf-8-sig"), text.replace("99", "99 Läufer", 1).encode("cp1252")]
    for spelling in spellings:
        found = read(tmp_path, spelling)
        tables = found.speeds, found.flows, found.pressure_ratios, found.efficiencies
        assert found.flows.shape == shape
        assert [extreme(each) for each in tables for extreme in (np.min, np.max)] == pytest.approx(ranges)


@samples
def test_an_engine_on_the_sample_maps_runs_a_load_change():
    plant = gas_turbine(compressor_map=SAMPLES / "compmap.map", turbine_map=SAMPLES / "turbimap.map")
    series = plant.simulate("load-change", until=9000)
    assert series.attrs["warnings"] == []
    assert series.relative_speed.between(0.99, 1.01).all()
    assert series.fuel_flow.iloc[-1] == pytest.approx(plant.solve()["fuel_flow"], 1e-4)
    with pytest.raises(SpecificationError, match="of a turbine, not a compressor"):
        gas_turbine(compressor_map=SAMPLES / "turbimap.map")
