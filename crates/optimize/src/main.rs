//! The `optimize` command.

fn main() -> std::process::ExitCode {
    optimize::Runner::new().main()
}
