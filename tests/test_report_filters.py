"""Filters and weights as people write them, and that the whole page agrees on them."""

import io
import os
import subprocess

import pandas as pd
import pytest
from playwright.sync_api import expect
from report_page import saved, suggested

# Every one of the 168 designs is on the front.
CONFIG = """
stop.evaluations = 168
algorithm = { search = "auto", model = false }
variable = [
    { name = "n", kind = "integer", min = 1, max = 14 },
    { name = "metal", kind = "choice", choices = ["copper", "copper alloy", "tin, cast"] },
    { name = "coated", kind = "boolean" },
    { name = "size", kind = "choice", choices = [470, "0680"] },
]
let.grade = "(metal == 'copper') / 2 + (metal == 'tin, cast') / 4"
let.place = "n + grade + coated / 8 + (size > 500) / 16"
objective = [
    { name = "-mass, at g=1", formula = "place - 3", unit = "kg" },
    { name = "life", goal = "maximize", formula = "place^2" },
]
"""
MASS = "-mass, at g=1"
# The column, what may be typed, and the pandas query that says the same.
UNDERSTOOD = [
    (MASS, ["≤ 1", "=< 1", "<=1 kg", "<= 1,0"], "mass <= 1"),
    (MASS, ["≥ −1,5", "=> -1.5", ">= -15e-1"], "mass >= -1.5"),
    (MASS, ["> 2 < 3", ">2 and <3", "< 3, > 2", "> 2 && < 3"], "2 < mass < 3"),
    (MASS, ["-1..2", "−1 – 2", "-1 to 2", "2..-1"], "-1 <= mass <= 2"),
    (MASS, ["< 0 or > 10,5"], "mass < 0 or mass > 10.5"),
    ("n", ["== 12", "=12", "12", "n == 12"], "n == 12"),
    ("n", ["!= 9", "≠ 9", "<> 9", "not 9"], "n != 9"),
    ("n", ["!= 8..10 < 13"], "n < 8 or 10 < n < 13"),
    ("size", ["680", "== '0680'", "> 500"], "size == 680"),
    ("coated", ["true", "Yes", "== TRUE", "!= false", "1"], "coated == 1"),
    ("coated", ["false", "no"], "coated == 0"),
    ("metal", ["== copper", "= Copper", '"copper"', "== ‘copper’"], "metal == 'copper'"),
    ("metal", ["!= copper", "not copper", "alloy or tin", "alloy, tin"], "metal != 'copper'"),
    ("metal", ["tin, cast", "== tin, cast", "≠ copper and ≠ copper alloy"], "metal == 'tin, cast'"),
    ("metal", ["copp", '["copper","copper alloy"]'], "metal != 'tin, cast'"),
]


@pytest.fixture(scope="module")
def folder(run_config):
    return run_config(CONFIG)


@pytest.fixture(scope="module")
def archive(folder):
    table = pd.read_csv(folder / "archive.csv").rename(columns={f"'{MASS}": "mass"})
    assert len(table) == 168
    return table


@pytest.fixture(scope="module")
def picked(binary):
    """Runs the command that a page shows, in a shell, and gives the id that it picks."""
    environment = {**os.environ, "PATH": f"{binary.parent}:{os.environ['PATH']}"}

    def run(page, folder):
        command = page.locator("#command").inner_text()
        output = subprocess.check_output(
            command, shell=True, cwd=folder, env=environment, text=True
        )
        return pd.read_csv(io.StringIO(output)).id.item()

    return run


def test_the_table_the_star_the_command_and_the_csv_follow_each_spelling(
    folder, archive, open_report, picked
):
    page = open_report(folder)
    for name, texts, query in UNDERSTOOD:
        expected, commands = archive.query(query), set()
        box = page.get_by_label(f"Filter {name}", exact=True)
        for text in texts:
            box.fill(text)
            rows = page.evaluate("view.shown.map((row) => row.number - 1)")
            assert rows == list(expected.index), text
            if (command := page.locator("#command").inner_text()) not in commands:
                assert picked(page, folder) == expected.id[suggested(page)], command
                commands.add(command)
        expect(page.locator("#caveats")).to_be_empty()
        assert list(pd.read_csv(saved(page, "Save rows as CSV")).id) == list(expected.id)
        box.fill("")


def test_a_filter_that_is_not_understood_is_named_beside_the_suggestion(folder, open_report):
    page = open_report(folder)
    for name, texts in {
        "life": ["< 1,500", "< 1 000", "> 2 <", "< 3 kg", "about 3", "true", "0...5", "< 1e999"],
        "n": ["2,5", "2 5", "3 or", "<b>"],
        "metal": ["== coper", "!= coper", "gold", "> copper", '["gold"]', "!= copper, alloy"],
    }.items():
        box = page.get_by_label(f"Filter {name}", exact=True)
        for text in texts:
            box.fill(text)
            expect(page.locator("#compromise")).to_contain_text(f"“{text}” on {name} is not")
            expect(page.locator("#count")).to_have_text(
                f"1–20 of 168; filter not understood: {name}"
            )
            expect(page.locator("#command")).to_have_text("optimize pick .")
        box.fill("")
    expect(page.locator("#caveats")).to_be_empty()
    page.get_by_label("Filter life").fill("< 1,500")
    expect(page.locator("#caveats")).to_contain_text("The comma is ambiguous")


def test_the_command_weighs_an_objective_whatever_its_name(folder, archive, open_report, picked):
    page = open_report(folder)
    seen = {suggested(page)}
    for name, keys in [(MASS, "4"), ("life", "0,5")]:
        page.get_by_label(f"Weight of {name}").clear()
        page.get_by_label(f"Weight of {name}").press_sequentially(keys)
        assert picked(page, folder) == archive.id[suggested(page)]
        seen.add(suggested(page))
    assert len(seen) == 3
    expect(page.locator("#command")).to_contain_text("life=0.5")
    page.get_by_label("Weight of life").fill("much")
    expect(page.locator("#suggestion")).to_have_text("No suggestion")
    expect(page.locator("#command-line")).to_be_hidden()


def test_a_thinned_page_does_not_speak_for_the_designs_that_it_lacks(
    run_config, open_report, picked
):
    folder = run_config("""
    stop.evaluations = 300
    algorithm.search = "nsga2"
    variable = [
        { name = "x", min = 0, max = 1 },
        { name = "p", kind = "permutation", length = 5000 },
    ]
    objective = [{ name = "a", formula = "x" }, { name = "b", formula = "-x" }]
    """)
    page, archive = open_report(folder), pd.read_csv(folder / "archive.csv")
    expect(page.locator("#caveats")).to_be_empty()
    lacking = archive.drop(page.evaluate("rows.map((row) => row.number - 1)"))
    x = lacking.x.iloc[0]
    page.get_by_label("Filter x").fill(f"{x - 1e-12}..{x + 1e-12}")
    expect(page.locator("#reason")).to_have_text("No design on this page passes the filters.")
    expect(page.locator("#caveats")).to_contain_text(f"lacks {len(lacking)} designs")
    assert picked(page, folder) == lacking.id.iloc[0]
