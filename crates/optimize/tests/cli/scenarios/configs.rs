//! What a config may say of scenarios.

use super::{run, sandbox};

#[test]
fn a_fault_in_the_scenarios_is_named() {
    let sandbox = sandbox();
    for (set, phrase) in [
        (
            "scenario.calm.wind=3",
            "needs `wind`, which another scenario has",
        ),
        ("scenario.calm.importanse=3", "the same as `importance`?"),
        (
            "scenario.calm.ground=3",
            "must be a number, as in an earlier",
        ),
        ("scenario.calm.ground=[3]", "a number, or a label in quotes"),
        ("scenario.calm.load=nan", "a finite number"),
        ("scenario.calm.load=heavy", "only a number can override"),
        ("let.load=2*a", "only if that is a plain number"),
        ("scenario.calm.importance=0", "a finite number above 0"),
        ("scenario.calm.name=mean", "mean"),
        ("scenario.calm.name='-20'", "-20"),
        ("scenario.calm.a=1", "already the name of a variable"),
        ("scenario=[{name='s',f=1}]", "already the name of a result"),
        ("scenario=[{load=1}]", "this scenario needs a `name`"),
        ("scenario={name='s'}", "in double brackets"),
        ("objective.f.over=clam", "did you mean \"calm\"?"),
        (
            "constraint=[{name='c',max=1,over='mean'}]",
            "must hold in every scenario",
        ),
        (
            "variable.b.when=load>0",
            "cannot use the scenarios' value `load`",
        ),
        (
            "objective.f.formula=ground=='sand'",
            "not one of `rock`, `mud`",
        ),
        ("stop.evaluations=2", "one design alone takes 3 evaluations"),
    ] {
        run(&sandbox, &format!("check p.toml --set {set}")).exits(2, &[phrase]);
    }
    (sandbox.run(&["check", "p.toml", "--set", "scenario.calm.ground=wet sand"]))
        .exits(2, &["`wet sand` of `ground` is not one word"]);
    sandbox.write("z.toml", "problem.name = 'zdt1'\n[[scenario]]\nname = 's'");
    run(&sandbox, "check z.toml").exits(2, &["scenario has no effect beside problem.name"]);
}

#[test]
fn what_has_no_effect_is_warned_of() {
    let sandbox = sandbox();
    let config = "variable = [{ name = 'x', min = 0, max = 1 }]
        objective = [{ name = 'f', formula = 'x', over = 'mean' }]";
    sandbox.write("f.toml", config);
    run(&sandbox, "check f.toml").exits(0, &["over has no effect without [[scenario]]"]);
    run(&sandbox, "check f.toml --set scenario=[{name='s',t=1}]")
        .exits(0, &["no formula or placeholder uses it"]);
    run(
        &sandbox,
        "check f.toml --set scenario=[{name='s'},{name='t'}]",
    )
    .exits(0, &["the scenarios have no values"]);
}

#[test]
fn a_resume_cannot_change_the_scenarios() {
    let sandbox = sandbox();
    run(&sandbox, "p.toml --out run --set stop.evaluations=9").succeeds();
    for (set, phrase) in [
        (
            "scenario.calm.load=1",
            "scenario.calm.load was 0 and is now 1",
        ),
        ("scenario.calm.importance=3", "scenario.calm.importance was"),
        ("objective.f.over=calm", "objective.f.over was \"worst\""),
    ] {
        run(&sandbox, &format!("resume run --set {set}")).exits(2, &[phrase]);
    }
    let reordered = (sandbox.read("run/config.toml"))
        .replace("ground = \"rock\"\nload = 0", "load = 0\nground = \"rock\"");
    sandbox.write("run/config.toml", reordered);
    run(&sandbox, "resume run").exits(2, &["the list of the scenarios' values was"]);
}
