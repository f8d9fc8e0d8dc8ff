//! The whole `optimize` command, with one more problem that configs can name:
//!
//! ```sh
//! echo 'problem.name = "can"' > can.toml
//! cargo run --example own_command -- can.toml
//! ```

use std::f64::consts::PI;
use std::process::ExitCode;

use emo::{Failure, Objective, Problem, Variable};

fn main() -> Result<ExitCode, emo::Error> {
    let variables = [
        Variable::real("radius", 1.0, 10.0),
        Variable::real("height", 1.0, 20.0),
    ];
    let objectives = [Objective::minimize("metal"), Objective::maximize("volume")];
    let problem = Problem::new(variables, objectives, [])?;
    Ok(optimize::Runner::new().problem("can", problem, can).main())
}

fn can(variables: &[f64], results: &mut [f64]) -> Result<(), Failure> {
    let (radius, height) = (variables[0], variables[1]);
    results[0] = 2.0 * PI * radius * (radius + height);
    results[1] = PI * radius * radius * height;
    Ok(())
}
