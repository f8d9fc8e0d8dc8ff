"""What a run's report suggests, compares and concludes."""

import io
import os
import subprocess

import pandas as pd
import pytest
from playwright.sync_api import expect
from report_page import MARKUP, chosen, column, line, suggested

THREE = """
stop.evaluations = 1000
algorithm.search = "nsga2"
variable = [
    { name = "x", min = 0, max = 1 },
    { name = "y", min = 0, max = 1 },
    { name = "the metal", kind = "choice", choices = ["steel", "smith's $iron", "tin"] },
]
objective = [
    { name = "mass", formula = "if(x > 0.95, 1e10, 1000 * x^2)" },
    { name = "gain", goal = "maximize", formula = "x * y + (`the metal` != 'tin') / 9" },
    { name = "noise", formula = "1e-6 * (y^2 - x / 4 + (`the metal` != 'tin') / 20)" },
]
"""
# Whole numbers give ties, and designs with equal objectives. `flat` has no range.
TIES = """
stop.evaluations = 300
algorithm.search = "nsga2"
variable = [
    { name = "n", kind = "integer", min = 0, max = 5 },
    { name = "twin", kind = "boolean" },
]
objective = [
    { name = "mass", formula = "n" },
    { name = "gain", goal = "maximize", formula = "n" },
    { name = "flat", formula = "7" },
]
"""
# Both span decades, and the best designs in `mass` are off its scale.
DECADES = """
stop.evaluations = 1000
algorithm.search = "nsga2"
variable = [{ name = "x", min = 0, max = 9 }]
objective = [
    { name = "mass", scale = "log", formula = "if(x < 0.3, x - 0.3, 10^x)" },
    { name = "gain", scale = "log", goal = "maximize", formula = "3^x" },
    { name = "flat", formula = "7" },
]
"""
LADDER = """
stop.evaluations = 200
algorithm.search = "nsga2"
variable = [{ name = "n", kind = "integer", min = 1, max = 11, unit = "ribs" }]
objective = [
    { name = "mass", formula = "2 * n", unit = "kg" },
    { name = "life", goal = "maximize", formula = "n^2", unit = "h" },
]
constraint = [{ name = "shear", max = 13600, formula = "13599.7 - 1000 * (11 - n)", unit = "psi" }]
"""


def picked_id(output):
    return pd.read_csv(io.StringIO(output)).id.item()


@pytest.mark.parametrize("config", [THREE, TIES, DECADES], ids=["penalty", "ties", "log"])
def test_the_suggestion_is_that_of_pick(run_config, open_report, optimize, config):
    folder = run_config(config)
    page, ids, seen = open_report(folder), pd.read_csv(folder / "archive.csv").id, set()
    assert ids[suggested(page)] == picked_id(optimize("pick", folder))
    for mass, gain in [(4, 1), (0.5, 2), (0, 1), (1, 0), (0, 0)]:
        page.get_by_label("Weight of mass").fill(str(mass))
        page.get_by_label("Weight of gain").fill(str(gain))
        picked = picked_id(optimize("pick", folder, "--weights", f"mass={mass},gain={gain}"))
        assert ids[suggested(page)] == picked
        assert chosen(page) == suggested(page)
        seen.add(picked)
    assert len(seen) >= 4


def test_an_objective_on_a_log_scale_has_a_log_axis(run_config, open_report):
    page = open_report(run_config(DECADES, "--set", "objective.gain.formula=x + 10"))
    assert page.evaluate("scatter.scales.map((it) => it.isLog)") == [True, True]
    expect(page.get_by_text("has a log scale, but is 0 or less")).to_be_visible()


@pytest.mark.parametrize("scale", ["linear", "log"])
def test_a_thinned_page_keeps_the_best_compromise(run_config, open_report, optimize, scale):
    # Each row has so many values that the page holds only about 100 of them.
    config = """
    stop.evaluations = 300
    algorithm.search = "nsga2"
    variable = [
        { name = "x", min = 0, max = 1 },
        { name = "p", kind = "permutation", length = 5000 },
    ]
    objective = [{ name = "a", formula = "x" }, { name = "b", goal = "maximize", formula = "x^3" }]
    """
    folder = run_config(config, "--set", f"objective.b.scale={scale}")
    page, ids = open_report(folder), pd.read_csv(folder / "archive.csv").id
    expect(page.get_by_text("Thinned to 9")).to_be_visible()
    assert ids[suggested(page)] == picked_id(optimize("pick", folder))


def test_the_shown_command_repeats_the_suggestion(run_config, open_report, binary):
    folder = run_config(THREE)
    page, ids = open_report(folder), pd.read_csv(folder / "archive.csv").id
    environment = {**os.environ, "PATH": f"{binary.parent}:{os.environ['PATH']}"}
    seen = {suggested(page)}
    for box, text in [
        ("Weight of noise", "2.5"),
        ("Filter the metal", "smith"),
        ("Filter gain", "0.5..0.9"),
        ("Filter y", "> 0.8"),
        ("Filter id", "< 900"),
    ]:
        page.get_by_label(box).fill(text)
        command = page.locator("#command").inner_text()
        output = subprocess.check_output(
            command, shell=True, cwd=folder, env=environment, text=True
        )
        assert picked_id(output) == ids[suggested(page)], command
        seen.add(suggested(page))
    assert len(seen) >= 4


def test_a_reader_on_windows_gets_the_quotes_of_its_shells(run_config, open_report):
    page = open_report(run_config(THREE))
    page.evaluate("void Object.defineProperty(navigator, 'platform', { value: 'Win32' })")
    page.get_by_label("Weight of mass").fill("2")
    page.get_by_label("Weight of noise").fill("3")
    command = page.locator("#command")
    expect(command).to_have_text('optimize pick . --weights "mass=2,noise=3"')
    page.get_by_label("Filter the metal").fill("steel")
    expect(command).to_contain_text("--where '`the metal` == ''steel'''")


@pytest.fixture(scope="module")
def ladder(run_config):
    return run_config(LADDER)


@pytest.fixture(scope="module")
def rung(ladder):
    """The id of the design with each number of ribs."""
    return pd.read_csv(ladder / "archive.csv").set_index("n").id.astype(str)


def test_a_slider_moves_the_suggestion_and_bad_weights_are_refused(ladder, rung, open_report):
    page = open_report(ladder)
    # Its shortfalls are 60% and 60%.
    expect(page.locator("#designs tr.suggested td").first).to_have_text(rung[7])
    page.get_by_label("Importance of mass").press("End")
    expect(page.get_by_label("Weight of mass")).to_have_value("10")
    expect(page.locator("#designs tr.suggested td").first).to_have_text(rung[1])
    page.locator("#designs tbody tr").nth(4).click()
    assert (chosen(page), suggested(page)) == (4, 0)
    page.get_by_label("Weight of life").fill("1000")
    assert (chosen(page), suggested(page)) == (4, 10)
    page.get_by_label("Weight of life").fill("1")
    page.get_by_role("button", name="Show").click()
    assert chosen(page) == 0

    page.get_by_label("Weight of mass").fill("-1")
    expect(page.locator("#reason")).to_have_text("A weight must be a number, 0 or more.")
    for name in ("mass", "life"):
        page.get_by_label(f"Weight of {name}").fill("0")
    expect(page.locator("#reason")).to_have_text("At least one weight must be above 0.")


def test_pinned_designs_stand_side_by_side_with_their_margins(ladder, rung, open_report):
    page = open_report(ladder)
    for row in (2, 11):
        page.get_by_label(f"Pin design {rung[row]}", exact=True).click()
    heads = ["", *(f"Design {rung[it]} " for it in (2, 11, 7))]
    expect(page.locator("#pinned thead th")).to_contain_text(heads)
    expect(line(page, "pinned", "mass [kg]").locator(".best")).to_have_text("4shortfall 10%")
    expect(line(page, "pinned", "life [h]").locator(".best")).to_have_text("121shortfall 0%")
    near = line(page, "pinned", "shear [psi]").locator(".near")
    expect(near).to_have_text("0.3 psi below its limit of 13600 (0.0022%)")
    assert column(page, "shear [psi]")[-1] == "13599.7"
    expect(page.locator("#designs thead")).to_contain_text("≤ 13600")
    page.get_by_role("button", name=f"Unpin design {rung[2]}", exact=True).click()
    expect(page.locator("#pinned thead th")).to_have_count(3)


def test_a_step_to_each_neighbour_has_its_gain_and_its_cost(ladder, rung, open_report):
    page = open_report(ladder)
    lighter, longer = (line(page, "neighbours", it).locator("td") for it in ("mass", "life"))
    expect(lighter).to_have_text(
        [f"Design {rung[6]}", "-2 kgbetter, by 14%", "-13 hworse, by 27%", "n: 7 → 6 ribs"]
    )
    page.select_option("#step", label="20% of the range")
    expect(longer).to_contain_text([f"Design {rung[9]}", "+4 kgworse", "+32 hbetter"])
    longer.get_by_role("button").click()
    assert chosen(page) == 8
    page.get_by_label("Filter mass").fill("<= 18")
    expect(longer).to_have_text("No such design passes the filters.")


def test_the_run_says_what_it_learned(run_config, open_report):
    page = open_report(
        run_config("""
        stop.evaluations = 12000
        algorithm.search = "nsga2"
        variable = [
            { name = "size", min = 0, max = 1000 },
            { name = "waste", min = 0, max = 1 },
            { name = "tuning", min = 0, max = 1 },
            { name = "push", min = 0, max = 10 },
            { name = "alloy", kind = "choice", choices = ["good", "bad"] },
        ]
        let.loss = "waste + abs(tuning - 0.3) + (alloy == 'bad') + (10 - push) / 10"
        objective = [
            { name = "cost", formula = "size + loss" },
            { name = "error", formula = "(size - 5)^2 / 5 + loss" },
        ]
        constraint = [
            { name = "stress", max = 600, formula = "100 * push" },
            { name = "heat", min = 0, formula = "10 + size" },
        ]
        """)
    )
    findings = {
        # Its bounds are far too wide, so it hardly moves within them, and yet it makes the front.
        ("variables", "size"): "varies, mostly from 0.",
        ("variables", "waste"): "at its lower bound of 0",
        ("variables", "tuning"): "nearly constant, at about 0.3",
        ("variables", "alloy"): "constant",
        ("constraints", "stress"): "active in ",
        ("constraints", "heat"): "not active; the nearest design is 10 above its limit of 0",
    }
    for (table, name), finding in findings.items():
        text = line(page, table, name).locator(".prose").inner_text()
        assert finding in text and ("not " in text) == ("not " in finding), (name, text)


def test_failures_are_grouped_by_cause(optimize, open_report, tmp_path):
    (tmp_path / "program.sh").write_text(
        f"""read -r n < input
        [ "$n" -le 5 ] && {{ echo "no mesh at $n.5 mm {MARKUP}" >&2; exit 1; }}
        [ "$n" -le 7 ] && {{ echo "no licence" >&2; exit 3; }}
        echo "f = $n"
        """
    )
    (tmp_path / "input.in").write_text("{{n}}\n")
    (tmp_path / "start.csv").write_text("n\n" + "".join(f"{n}\n" for n in range(1, 11)))
    (tmp_path / "c.toml").write_text("""
    stop.evaluations = 10
    algorithm = { population = 10, initial = "start.csv" }
    variable = [{ name = "n", kind = "integer", min = 1, max = 10 }]
    objective = [{ name = "f", pattern = 'f = (\\S+)' }]
    [problem]
    protocol = "files"
    command = ["sh", "program.sh"]
    templates.input = "input.in"
    copy = ["program.sh"]
    """)
    optimize(tmp_path / "c.toml", "--out", tmp_path / "out")
    page = open_report(tmp_path / "out")
    expect(page.locator("#failures td:first-child")).to_have_text(["5", "2"])
    expect(page.locator("#failures td.prose")).to_contain_text([f"mm {MARKUP}", "no licence"])
    page.locator("#failures tr:last-child summary").first.click()
    cause = page.get_by_role("link", name="ndlu-failure.txt")
    expect(cause).to_have_attribute("href", "work/5/ndlu-failure.txt")
    expect(page.locator("#x")).to_have_count(0)
