//! Tests that need neither a shell nor Python, and so run on Windows too.
//!
//! This binary is also the program that they evaluate by. The standard harness would print on that
//! program's output, so the tests are listed and run here.

mod endings;
mod folders;
#[allow(dead_code, reason = "the other tests use the rest")]
#[path = "../cli/harness.rs"]
mod harness;
mod program;
mod protocols;
mod setup;

use std::process::ExitCode;

type Test = (&'static str, fn());

/// Lists functions with their names. One that is left out is dead code, which the lints refuse.
macro_rules! tests {
    ($($(#[$condition:meta])* $name:ident,)*) => {
        pub(crate) const TESTS: &[crate::Test] = &[$($(#[$condition])* (stringify!($name), $name)),*];
    };
}
use tests;

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    if arguments.first().is_some_and(|it| it == program::FLAG) {
        return program::main(&arguments[1], &arguments[2..]);
    }
    let has_flag = |flag: &str| arguments.iter().any(|it| it == flag);
    let is_listing = has_flag("--list");
    let values = ["--format", "--color", "--test-threads", "--skip"];
    let is_filter = |&index: &usize| {
        !arguments[index].starts_with('-')
            && (index == 0 || !values.contains(&&*arguments[index - 1]))
    };
    let filter = (0..arguments.len())
        .find(is_filter)
        .map_or("", |it| &arguments[it]);
    let (mut passed, mut failed) = (0, 0);
    for (name, test) in [protocols::TESTS, endings::TESTS, folders::TESTS].concat() {
        if !name.contains(filter) || has_flag("--ignored") {
            continue;
        } else if is_listing {
            println!("{name}: test");
        } else if std::panic::catch_unwind(test).is_ok() {
            println!("test {name} ... ok");
            passed += 1;
        } else {
            println!("test {name} ... FAILED");
            failed += 1;
        }
    }
    if !is_listing {
        println!("\ntest result: {passed} passed; {failed} failed\n");
    }
    ExitCode::from(u8::from(failed > 0))
}
