//! `pick` on a table that measures a design several times.

use crate::harness::Sandbox;

#[test]
fn a_lucky_row_is_suspected_and_with_a_config_the_mean_decides() {
    let sandbox = Sandbox::new();
    let rows = "speed,wear,life\n3,9,10\n5,4,30\n3.0,1,50\n5,2,34\n3,8,12\n";
    sandbox.write("rig.csv", rows);
    (sandbox.run(&[
        "pick",
        "rig.csv",
        "--columns",
        "wear,life",
        "--maximize",
        "life",
    ]))
    .exits(
        0,
        &["repeat their other columns (`speed`), as on lines 2 and 4"],
    )
    .prints(&["3.0,1,50"]);

    let config = "variable = [{ name = 'speed', min = 1, max = 9 }]
        objective = [{ name = 'wear' }, { name = 'life', goal = 'maximize' }]";
    sandbox.write("config.toml", config);
    (sandbox.run(&["pick", "rig.csv"]))
        .exits(0, &["5 rows measure 2 designs"])
        .prints(&["speed,wear,life,repeats\n5,3,32,2\n"]);
}
