//! What a config may hold, and how its faults are reported.

use crate::harness::Sandbox;

const ZDT1: &str = "[problem]\nname = \"zdt1\"\n";
const OWN: &str = "[[objective]]\nname = \"f\"\nformula = \"x\"\n[[variable]]\nname = \"x\"\n";

/// Asserts that `head` and `tail` together are refused at `line` of `tail`, before any work.
#[track_caller]
fn refuses(head: &str, tail: &str, line: usize, phrase: &str) {
    let sandbox = Sandbox::new();
    sandbox.write("bad.toml", format!("{head}{tail}"));
    let place = format!("bad.toml:{}:", head.lines().count() + line);
    let source = tail
        .lines()
        .nth(line.saturating_sub(1))
        .filter(|_| line > 0)
        .unwrap_or_default();
    sandbox
        .run(&["bad.toml"])
        .exits(2, &[phrase, &place, source]);
    assert!(!sandbox.path("results").exists());
}

#[test]
fn a_bad_value_is_shown_with_its_line_and_what_is_allowed() {
    for (tail, phrase) in [
        (
            "[algorithm]\npopulation = 0",
            "algorithm.population must be a whole number from 2 to 10000000, not 0",
        ),
        (
            "[algorithm]\npopulation = 1e12",
            "from 2 to 10000000, not 1000000000000",
        ),
        ("[algorithm]\npopulation = 10.5", "not 10.5"),
        ("[algorithm]\npopulation = \"100\"", "not \"100\""),
        (
            "[algorithm]\nsurvival = \"hypervolum\"",
            "did you mean \"hypervolume\"?",
        ),
        (
            "[algorithm]\nbounds = 3",
            "one of \"clip\", \"scale\", not 3",
        ),
        (
            "[algorithm]\ncrossover = \"de\"",
            "such as { kind = \"de\" }",
        ),
        (
            "[algorithm]\ncrossover = { probability = 1.5 }",
            "a number from 0 to 1, not 1.5",
        ),
        (
            "[algorithm]\ncrossover = { kind = \"de\", weight = 3 }",
            "algorithm.crossover.weight is 3",
        ),
        ("[algorithm]\nmutation = { eta = nan }", "not nan"),
        ("[algorithm]\ninitial = \"absent.csv\"", "absent.csv"),
        ("[stop]\nevaluations = -1", "of at least 1, not -1"),
        (
            "[stop]\nevaluations = 1e30",
            "from 1 to 9223372036854775807",
        ),
        ("[stop]\nseconds = inf", "a number of seconds above 0"),
        ("[output]\nplots = \"yes\"", "true or false"),
        ("[stop]\nevaluations = ", "this is not valid TOML"),
        ("\nobjectives = 3", "zdt1"),
    ] {
        refuses(ZDT1, tail, 2, phrase);
    }
    refuses(
        "",
        "[problem]\nname = \"zdt11\"",
        2,
        "did you mean \"zdt1\"?",
    );
}

#[test]
fn slips_of_copying_and_typing_are_named() {
    for (tail, phrase) in [
        ("```", "remove the code fences"),
        ("variables =\u{a0}5", "invisible space, U+00A0"),
        ("protocol = “json”", "curly quotes"),
        (r#"directory = "C:\Users\me""#, "put it in single quotes"),
        (r#"directory = "C:\my\model""#, "put it in single quotes"),
        ("variables = 25,000", "no commas"),
        ("variables = '5'", "quotes make it text"),
    ] {
        refuses(ZDT1, tail, 1, phrase);
    }
}

#[test]
fn a_legacy_code_page_is_accepted_in_comments_only() {
    let sandbox = Sandbox::new();
    sandbox.write("old.toml", b"problem.name = 'zdt1' # Gr\xF6\xDFe");
    sandbox.run(&["check", "old.toml"]).succeeds();
    sandbox.write("old.toml", b"\n[[variable]]\nname = 'Gr\xF6\xDFe'");
    sandbox
        .run(&["check", "old.toml"])
        .exits(2, &["save the config as UTF-8", "old.toml:3:"]);
    sandbox.write("old.toml", b"problem.name = \"\x95\x5C\"");
    sandbox
        .run(&["check", "old.toml"])
        .exits(2, &["not valid TOML", "legacy code page"]);
}

#[test]
fn an_unknown_key_is_shown_with_the_nearest_valid_one() {
    refuses(
        ZDT1,
        "[algorithm]\npopulaton = 5",
        2,
        "unknown key `algorithm.populaton`; did you mean `population`?",
    );
    refuses(
        ZDT1,
        "[algoritm]\npopulation = 5",
        1,
        "did you mean `algorithm`?",
    );
    refuses(
        ZDT1,
        "population = 5",
        1,
        "did you mean `algorithm.population`?",
    );
    refuses(ZDT1, "seed = 5", 1, "did you mean `seed` at the top");
    refuses(
        "",
        "[[variables]]\nname = 'x'",
        1,
        "did you mean `variable`?",
    );
    refuses(OWN, "min = 0\nmaximum = 1", 2, "did you mean `max`?");
}

#[test]
fn a_key_that_would_have_no_effect_is_refused() {
    for tail in [
        "\nprotocol = 'json'",
        "\ncommand = ['sh']",
        "[output]\nreference = [1, 1]",
    ] {
        refuses(ZDT1, tail, 2, "has no effect");
    }
    refuses(
        OWN,
        "kind = 'boolean'\nmax = 1",
        2,
        "variable.max has no effect on a boolean",
    );
    refuses(
        OWN,
        "kind = 'boolean'\n[stop]\nhypervolume = 1",
        3,
        "without output.reference",
    );
    refuses(
        OWN,
        "kind = 'boolean'\n[problem]\nvariables = 3",
        3,
        "without problem.name",
    );
}

#[test]
fn a_key_of_another_choice_gets_a_warning_and_changes_nothing() {
    let formulas = format!("{OWN}min = 0\nmax = 1\n[problem]\n");
    let de = format!("{ZDT1}[algorithm.crossover]\nkind = 'de'\n");
    for (head, tail) in [
        (ZDT1, "[evaluation]\ntimeout = 5"),
        (ZDT1, "[algorithm]\ncrossover = { weight = 0.5 }"),
        (&de, "eta = 5"),
        (&formulas, "protocol = 'lines'"),
        (&formulas, "command = ['absent']"),
    ] {
        let sandbox = Sandbox::new();
        let run = |text: &str, out: &str| {
            sandbox.write(
                "c.toml",
                format!("stop.evaluations = 200\noutput.plots = false\n{text}"),
            );
            sandbox.run(&["c.toml", "--out", out])
        };
        run(head, "plain").succeeds();
        run(&format!("{head}{tail}"), "warned")
            .exits(0, &["warning: ", "has no effect", "c.toml:"]);
        assert_eq!(
            sandbox.read("warned/population.csv"),
            sandbox.read("plain/population.csv")
        );
        sandbox.run(&["resume", "warned"]).succeeds();
    }
    refuses(&de, "eta = -1", 1, "at least 0");
}

#[test]
fn a_sweep_warns_only_of_a_key_that_no_point_uses() {
    let sandbox = Sandbox::new();
    let check = |kinds: &str| {
        let grid = format!("[sweep.grid]\n'algorithm.crossover.kind' = {kinds}");
        sandbox.write(
            "s.toml",
            format!("{ZDT1}[algorithm.crossover]\neta = 15\n{grid}"),
        );
        sandbox.run(&["check", "s.toml"]).succeeds().stderr
    };
    assert!(!check("['sbx', 'de']").contains("warning"));
    assert!(check("['de']").contains("eta has no effect"));
}

#[test]
fn a_bad_variable_or_constraint_is_named_with_its_line() {
    refuses(
        OWN,
        "min = 2\nmax = 1",
        1,
        "variable `x` has min 2 above max 1",
    );
    refuses(OWN, "min = 0", 0, "variable `x` needs `max`");
    refuses(OWN, "min = 0\nmax = nan", 2, "variable `x`");
    refuses(
        OWN,
        "kind = 'integer'\nmin = 0.5\nmax = 3",
        2,
        "must be a whole number, not 0.5",
    );
    refuses(
        OWN,
        "kind = 'choice'\nchoices = ['a', 'a']",
        2,
        "lists the choice \"a\" twice",
    );
    let own = format!("{OWN}kind = 'boolean'\n");
    refuses(
        &own,
        "[[constraint]]\nname = 'c'",
        2,
        "constraint `c` needs `min`, `max`",
    );
    refuses(
        &own,
        "[[constraint]]\nname = 'c'\nequals = 1",
        2,
        "needs a `tolerance`",
    );
    refuses(&own, "[[objective]]\nname = 'x'", 2, "already in use");
    refuses(
        &own,
        "[[objective]]\nname = 'rank'",
        2,
        "is taken by a column",
    );
    refuses(
        &own,
        "[[objective]]\nname = \"two\\nlines\"",
        2,
        "holds a line break",
    );
    refuses(
        &own,
        "[[objective]]\nname = 'g'",
        2,
        "`g` needs a `formula`",
    );
    refuses(&own, "[constraint]\nname = 'c'", 1, "in double brackets");
    refuses(
        &own,
        "[output]\nreference = [1, 2]",
        2,
        "one for each objective",
    );
}

#[test]
fn a_fault_in_a_formula_is_shown_at_its_column() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "bad.toml",
        format!("{OWN}kind = 'boolean'\n[let]\narea = \"2 * widht\""),
    );
    sandbox
        .run(&["check", "bad.toml"])
        .exits(2, &["bad.toml:8:13", "widht", " ^^^^^"]);
}

#[test]
fn a_bad_override_is_named() {
    let sandbox = Sandbox::new();
    sandbox.write("zdt1.toml", ZDT1);
    for (argument, phrase) in [
        ("algorithm.population=many", "not \"many\""),
        ("algoritm.population=5", "did you mean `algorithm`?"),
        ("seed", "--set takes KEY=VALUE"),
        ("stop..seconds=1", "is not a dotted key"),
        ("output.reference=[1,", "this is not a TOML value"),
        ("problem.name.first=a", "problem.name is a single value"),
    ] {
        sandbox
            .run(&["zdt1.toml", "--set", argument])
            .exits(2, &[phrase, &format!("--set {argument}")]);
    }
}

#[test]
fn sizes_past_their_limits_are_refused() {
    refuses(
        "",
        "[problem]\nname = 'zdt1'\nvariables = 1e9",
        3,
        "from 1 to 100000",
    );
    refuses(
        ZDT1,
        "variables = 1e5\n[algorithm]\npopulation = 1e7",
        3,
        "the limit is 500000000 in all",
    );
    refuses(
        OWN,
        "kind = 'permutation'\nlength = 1e5\ncount = 1e5",
        3,
        "10000000000 values in a point",
    );
    let sandbox = Sandbox::new();
    for (text, phrase) in [
        ("#".repeat(5 << 20), "a config may have at most 4 MiB"),
        (
            format!("seed = {}{}", "[".repeat(20), "]".repeat(20)),
            "at most 16 levels",
        ),
        (format!("seed = {}", "[".repeat(100_000)), "not valid TOML"),
        (String::new(), "a config needs a problem"),
    ] {
        let outcome = sandbox
            .write("large.toml", text)
            .run(&["large.toml"])
            .exits(2, &[phrase]);
        assert!(outcome.stderr.len() < 2000);
    }
}

#[test]
fn a_config_loads_however_it_was_saved_or_spelled() {
    let plain =
        format!("{OWN}min = 0\nmax = 1\n[stop]\nevaluations = 1000\n[output]\nplots = false\n")
            .replace("formula", "goal = \"maximize\"\nformula");
    let utf16 = format!("\u{feff}{plain}")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let spellings = [
        plain.clone(),
        format!("\u{feff}{}", plain.replace('\n', "\r\n")),
        plain
            .replace("1000", "1_000")
            .replace("maximize", "maximise"),
        plain.replace("1000", "1e3").replace("maximize", "Maximize"),
    ];
    let sandbox = Sandbox::new();
    for (index, bytes) in spellings
        .map(String::into_bytes)
        .into_iter()
        .chain([utf16])
        .enumerate()
    {
        sandbox
            .write("same.toml", bytes)
            .run(&["same.toml", "--out", &index.to_string()])
            .succeeds();
        assert_eq!(
            sandbox.read(&format!("{index}/config.toml")),
            sandbox.read("0/config.toml")
        );
    }
}

#[test]
fn a_budget_that_the_first_population_uses_up_gets_a_warning() {
    let sandbox = Sandbox::new();
    let config = "problem.name = 'zdt1'\noutput.plots = false\nstop.evaluations = 100";
    sandbox.write("c.toml", config);
    let warning = [
        "warning: stop.evaluations is 100",
        "random search",
        "search = \"auto\"",
        "c.toml:3",
    ];
    sandbox.run(&["check", "c.toml"]).exits(0, &warning);
    sandbox
        .run(&["c.toml", "--out", "first"])
        .exits(0, &warning);
    for setting in [
        "algorithm.population=20",
        "algorithm.initial=first/front.csv",
    ] {
        let outcome = sandbox
            .run(&["check", "c.toml", "--set", setting])
            .succeeds();
        assert!(!outcome.stderr.contains("warning"), "{}", outcome.stderr);
    }
}
