import csv
import io

import openpyxl
import pytest
import solved
from CoolProp.CoolProp import PropsSI

from cyclewright.core import SpecificationError
from cyclewright.units import Turbine


def test_streams_are_numbered_along_the_flow_and_agree_with_coolprop():
    table = solved.simple().stream_table()
    assert list(table["from"]) == ["pump.outlet", "boiler.outlet", "turbine.outlet", "condenser.outlet"]
    assert list(table.phase[:3]) == ["liquid", "vapour", "two-phase"]
    assert table.s[2] == pytest.approx(PropsSI("S", "P", 120e5, "T", 803.15, "Water"), rel=1e-8)


def test_engineering_units_stand_in_the_headers():
    live = solved.simple().stream_table(engineering=True).loc[2]
    assert (live["p [bar]"], live["T [°C]"]) == pytest.approx((120, 530))
    assert solved.simple().unit_table(Turbine, engineering=True).loc["turbine", "power [kW]"] == pytest.approx(50e3)


def test_the_unit_table_closes_the_energy_balance():
    table = solved.simple().unit_table()
    assert table.duty["boiler"] + table.power["pump"] == pytest.approx(table.duty["condenser"] + table.power["turbine"])
    assert table.attrs["units"]["duty"] == "W"


def test_the_streams_of_a_large_turbine_close_its_mass_balance_without_its_inner_ones():
    table = solved.ready("steam_plant", turbine="stages").stream_table()
    entering, leaving = (table[table[end].str.startswith("turbine.")] for end in ("to", "from"))
    assert len(entering) == 1 and leaving.m.sum() == pytest.approx(entering.m.sum(), rel=1e-8)


def test_an_unknown_kind_gets_the_nearest():
    with pytest.raises(SpecificationError, match="Did you mean 'Turbine'"):
        solved.simple().unit_table("turbines")


def test_csv_holds_every_quantity_exactly_and_no_formula(tmp_path):
    result = solved.awkward()
    result.save(tmp_path / "plant.csv")
    rows = list(csv.DictReader(io.StringIO((tmp_path / "plant.csv").read_text("utf-8-sig"))))
    assert len(rows) == len(result) and not any(row["name"].startswith("=") for row in rows)
    by_name = {row["name"]: row for row in rows}
    assert float(by_name["'" + solved.AWKWARD]["value"]) == result["compressor.power"]
    assert by_name["stack.inlet.T"]["engineering unit"] == "°C" and by_name["stack.inlet.x"]["value"] == ""


def test_a_users_text_stays_text_in_a_workbook(tmp_path):
    solved.awkward().save(tmp_path / "plant.XLSX")
    book = openpyxl.load_workbook(io.BytesIO((tmp_path / "plant.XLSX").read_bytes()))
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert {cell.parent.title for cell in cells if cell.value == solved.AWKWARD} == set(book.sheetnames) - {"Units"}
    assert all(cell.data_type in "sn" for cell in cells)
    header, first = list(book["Streams"].values)[:2]
    assert first[header.index("T [°C]")] == pytest.approx(300 - 273.15)
