"""The report of a run with tolerances."""

import pandas as pd
import pytest
from playwright.sync_api import expect

CONFIG = """
variable = [
    { name = "x", min = 1, max = 9, step = 0.01, tolerance = 0.5, unit = "mm" },
    { name = "y", min = 1, max = 8, step = 0.01, tolerance = "10%" },
]
objective = [{ name = "f", formula = "x + y" }, { name = "g", formula = "x / y" }]
constraint = [{ name = "room", formula = "x - 2", min = 0 }]
stop.evaluations = 200
"""


def test_each_design_has_its_reliability_and_no_part_is_drawn(run_config, open_report):
    folder = run_config(CONFIG)
    page, archive = open_report(folder), pd.read_csv(folder / "archive.csv")
    expect(page.get_by_text("Parts as made vary: x ±0.5 mm, y ±10%.")).to_be_visible()
    expect(page.locator("#designs thead tr").first.locator("th").last).to_have_text(
        "reliability≥ 0.95"
    )
    shown = page.locator("#designs tbody td:last-child").all_text_contents()
    assert list(map(float, shown)) == pytest.approx(list(archive.reliability[:20]), abs=1e-4)
    expect(page.locator("#chosen dt.reliability")).to_have_text("reliability")

    designs = set(pd.read_csv(folder / "evaluations.csv").query("part == 0").id)
    others = page.evaluate("others")
    assert others["dominated"] and {it[0] for rows in others.values() for it in rows} <= designs
    for _, f, g, *_ in others["dominated"]:
        assert ((archive.f <= f) & (archive.g <= g)).any()


def test_a_run_without_a_reliable_design_says_so(run_config, open_report):
    page = open_report(run_config(CONFIG.replace("max = 9", "max = 2.2")))
    expect(page.locator("p.warning").first).to_contain_text("no design is reliable enough")
    expect(page.locator("#constraints .broken")).to_contain_text("below its limit of 0.95")
