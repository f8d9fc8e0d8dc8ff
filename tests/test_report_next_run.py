"""From a report's filters to the next run, and from that run's designs back."""

import shlex
import subprocess

import pandas as pd
from playwright.sync_api import expect

CONFIG = """
variable = [{ name = "t", min = 1, max = 9 }, { name = "ribs", kind = "integer", min = 1, max = 6 }]
objective = [
    { name = "mass.kg", formula = "t + ribs / 100" },
    { name = "life's", formula = "t * t", goal = "maximize" },
]
stop.evaluations = 40
"""


def test_the_command_for_the_filters_searches_only_there(run_config, open_report, binary):
    folder = run_config(CONFIG)
    page = open_report(folder)
    expect(page.locator("#next-run-line")).to_be_hidden()
    for name, text in [("mass.kg", "< 6"), ("life's", ">= 9"), ("ribs", "!= 3")]:
        page.get_by_label(f"Filter {name}").fill(text)
    expect(page.locator("#next-run-gaps")).to_have_text("(it leaves out the filter on ribs)")

    _, *arguments = shlex.split(page.locator("#next-run").text_content())
    subprocess.run([binary, *arguments], cwd=folder, check=True, capture_output=True)
    archive = pd.read_csv(folder.with_name("out-2") / "archive.csv")
    assert archive["mass.kg"].max() <= 6 and archive["life's"].min() >= 9
    assert archive.id.notna().sum() > 20

    page = open_report(folder.with_name("out-2"))
    row = archive[archive.id.isna()].iloc[0]
    page.get_by_label("Filter t").fill(f"== {float(row.t)!r}")
    earlier = pd.read_csv(folder / "archive.csv").query("t == @row.t").id.iloc[0]
    expect(page.locator("#chosen")).to_contain_text(f"Inherited: id {earlier} of ../out")
