//! The names and paths that a run stores and shows.

use crate::harness::{Outcome, Sandbox};
use crate::setup::{RUN, simulator};

crate::tests! {
    paths_are_stored_and_shown_as_people_write_them,
    printed_commands_are_quoted_for_this_systems_shells,
    a_starter_names_this_systems_python,
    shards_share_a_sweeps_folder_and_force_clears_it,
    #[cfg(windows)]
    a_name_that_windows_cannot_have_is_refused_before_the_run,
    #[cfg(windows)]
    a_work_folder_past_max_path_is_refused_before_the_run,
    #[cfg(windows)]
    a_template_and_a_copy_that_differ_only_in_case_are_refused,
    #[cfg(windows)]
    a_table_that_a_spreadsheet_holds_is_written_once_it_is_closed,
}

fn paths_are_stored_and_shown_as_people_write_them() {
    let sandbox = simulator();
    sandbox.run(&RUN).succeeds();
    let config: toml::Table = sandbox.read("out/config.toml").parse().unwrap();
    let directory = config["problem"]["directory"].as_str().unwrap();
    assert!(std::path::Path::new(directory).join("p.toml").is_file());
    assert!(!directory.contains('?'), "{directory}");

    sandbox.write("parts/x.in", "{{x}} ");
    let extend = ["resume", "out", "--set", "stop.evaluations=20"];
    sandbox.run(&extend).exits(2, &["parts/x.in has changed"]);
    std::fs::remove_file(sandbox.path("parts/x.in")).unwrap();
    sandbox
        .run(&extend)
        .exits(2, &[&format!("template {directory}")]);
}

fn printed_commands_are_quoted_for_this_systems_shells() {
    let quoted = |text| match cfg!(windows) {
        true => format!("\"{text}\""),
        false => format!("'{text}'"),
    };
    let sandbox = Sandbox::new();
    let command = format!("to run it: optimize {}", quoted("a b.toml"));
    sandbox
        .run(&["init", "formulas", "a b.toml"])
        .exits(0, &[&command]);
    let run = ["a b.toml", "--out", "my run", "--set", "stop.evaluations=5"];
    sandbox.run(&run).succeeds();
    let command = format!("optimize resume {}", quoted("my run"));
    sandbox.run(&run).exits(2, &[&command]);
}

fn a_starter_names_this_systems_python() {
    let python = if cfg!(windows) { "python" } else { "python3" };
    for kind in ["program", "simulator"] {
        let sandbox = Sandbox::new();
        sandbox.run(&["init", kind]).succeeds();
        let config: toml::Table = sandbox.read(&format!("{kind}.toml")).parse().unwrap();
        assert_eq!(config["problem"]["command"][0].as_str(), Some(python));
    }
}

fn shards_share_a_sweeps_folder_and_force_clears_it() {
    let sandbox = crate::setup::sandbox("lines", &[], "sweep.seeds = 2");
    let start = |shard| sandbox.command(&[&RUN[..], &["--shard", shard]].concat());
    for shard in ["1/2", "2/2"].map(|it| start(it).spawn().unwrap()) {
        Outcome::from(shard.wait_with_output().unwrap()).succeeds();
    }
    let runs_done = || {
        let status = sandbox.run(&["status", "out", "--json"]).succeeds().stdout;
        serde_json::from_str::<serde_json::Value>(&status).unwrap()["runs_done"].take()
    };
    assert_eq!(runs_done(), 2);
    let again = [&RUN[..], &["--force", "--set", "sweep.seeds=1"]].concat();
    sandbox.run(&again).succeeds();
    assert_eq!(runs_done(), 1);
}

#[cfg(windows)]
fn a_name_that_windows_cannot_have_is_refused_before_the_run() {
    for (name, fault) in [
        ("deck/aux.inp", "keeps for a device"),
        ("deck:1", "does not allow"),
        ("STDOUT.log", "is taken"),
    ] {
        let sandbox = simulator();
        sandbox.write("p.toml", sandbox.read("p.toml").replace("deck/x.txt", name));
        sandbox.run(&RUN).exits(2, &[name, fault, "p.toml:"]);
        assert!(!sandbox.path("out").exists());
    }
}

#[cfg(windows)]
fn a_template_and_a_copy_that_differ_only_in_case_are_refused() {
    let sandbox = simulator();
    let config = sandbox.read("p.toml").replace("deck/x.txt", "deck/X.txt");
    sandbox.write("p.toml", config + "\nproblem.copy = ['deck']");
    sandbox.write("deck/x.txt", "0.5");
    let fault = r"deck\X.txt and deck\x.txt are one file";
    sandbox.run(&RUN).exits(2, &[fault, "p.toml:"]);
}

#[cfg(windows)]
fn a_table_that_a_spreadsheet_holds_is_written_once_it_is_closed() {
    use std::os::windows::fs::OpenOptionsExt;

    let sandbox = crate::setup::sandbox("lines", &[], "");
    sandbox.run(&RUN).succeeds();
    let before = sandbox.read("out/front.csv");
    let mut options = std::fs::File::options();
    let spreadsheet = options
        .read(true)
        .share_mode(1)
        .open(sandbox.path("out/front.csv"))
        .unwrap();
    let extend = ["resume", "out", "--set", "stop.evaluations=60"];
    let phrases = ["front.csv", "close it there", "optimize resume out"];
    sandbox.run(&extend).exits(1, &phrases);
    assert_eq!(sandbox.read("out/front.csv"), before);
    drop(spreadsheet);
    sandbox.run(&["resume", "out"]).succeeds();
    assert_ne!(sandbox.read("out/front.csv"), before);
    assert_eq!(crate::setup::credited(&sandbox), 60);
}

#[cfg(windows)]
fn a_work_folder_past_max_path_is_refused_before_the_run() {
    let (sandbox, out) = (simulator(), ["results"; 32].join("/"));
    (sandbox.run(&["p.toml", "--out", &out]))
        .exits(2, &["more than 258 characters", "choose another folder"]);
    assert!(!sandbox.path(&out).join("evaluations.csv").exists());
}
