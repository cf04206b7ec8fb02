"""Write docs/validation.md: python benchmarks/validate.py"""

from __future__ import annotations

from pathlib import Path

from validation import gas_turbine, machines, orc, steam

_INTRODUCTION = """# Validation

Written by `python benchmarks/validate.py`. Plants are built with `as_published=True` where they have it. These are
the headline figures; the tests hold many more, each within its tolerance. They also hold the four simple cycles and an
off-design ORC within 0.01 % of TESPy.
"""
_PARTS = (
    (
        "Geothermal ORC and CO2 cycle",
        "Đuretković (2025), and Penkuhn and Tsatsaronis (2018) as tabulated in TESPy's example. Three constants of\n"
        "the ORC are [fitted](geothermal-orc.md#inputs-and-outputs) to its net powers. An optimum found anew keeps\n"
        "the same limits, and should beat the thesis's genetic search.",
        orc,
    ),
    ("Steam plant", "Stoklasa (2025); see [its page](steam-plant.md).", steam),
    (
        "Gas turbines",
        "Petković (2023), which publishes no parameters. Ours are [assumed or fitted](gas-turbine.md) to these\n"
        "figures, so this is a calibration and no validation.",
        gas_turbine,
    ),
    ("Small machines", "See [their page](small-machines.md).", machines),
)


def main() -> None:
    lines = [_INTRODUCTION]
    for title, remark, module in _PARTS:
        lines += [f"## {title}\n\n{remark}\n", "| Case | Quantity | Unit | Published | Ours | Difference |"]
        lines += ["|---|---|---|--:|--:|--:|"]
        for case, quantity, unit, published, ours in module.rows():
            # A share of a Celsius temperature, or of nothing, means nothing.
            difference = (
                f"{ours - published:+.2f} K"
                if unit == "°C"
                else f"{100 * (ours / published - 1):+.2f} %"
                if published
                else ""
            )
            lines.append(f"| {case} | {quantity} | {unit} | {published:.6g} | {ours:.5g} | {difference} |")
        lines.append("")
    (Path(__file__).parents[1] / "docs" / "validation.md").write_text("\n".join(lines), encoding="utf-8")


if __name__ == "__main__":
    main()
