import pytest
from measured_rigs import (
    FOLDER,
    MACHINES,
    choking_errors,
    compared,
    compared_within_choking,
    mean_error,
    scored,
    t100_flow_error,
)

pytestmark = pytest.mark.skipif(not FOLDER.is_dir(), reason="the files of the rigs are not there")


@pytest.mark.parametrize("name", MACHINES)
def test_a_machine_is_predicted_from_its_geometry_within_its_targets(name):
    rows = compared_within_choking(name)
    assert set(scored(name, rows)["status"]) == {"solved"}
    errors = {quantity: mean_error(name, rows, quantity) for quantity in MACHINES[name].targets}
    assert all(errors[quantity] <= target for quantity, target in MACHINES[name].targets.items()), errors
    if name == "hecc_vaned":
        assert max(map(abs, choking_errors(name, rows))) < 2.5


def test_the_radial_turbine_passes_its_design_flow():
    assert abs(t100_flow_error()) < 5


def test_a_real_gas_solves_or_is_said_to_choke_and_takes_about_the_measured_work():
    rows = compared("schiffmann_r134a")
    assert set(rows["status"]) <= {"solved", "choked"}
    rows = rows[(rows["status"] == "solved") & (rows["regime"] == "working")]
    assert len(rows) >= 25

    def work(prefix):
        # The isentropic exponent of this vapour is about 1.1.
        return (rows[f"{prefix}pressure_ratio_tt"] ** (0.1 / 1.1) - 1) / rows[f"{prefix}efficiency_tt"]

    assert (work("predicted_") / work("") - 1).abs().mean() < 0.1
