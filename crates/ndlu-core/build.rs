//! Tells the crate whether this is the build of a plain `cargo run`, which has to be quick.

use std::env;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(quick_build)");
    // Tests have debug assertions, and must see all the code that a release has.
    let is_checked = env::var_os("CARGO_CFG_DEBUG_ASSERTIONS").is_some();
    if env::var("PROFILE").is_ok_and(|profile| profile == "debug") && !is_checked {
        println!("cargo::rustc-cfg=quick_build");
    }
}
