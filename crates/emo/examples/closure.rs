//! A can that holds at least a third of a litre: a low price against a low height.

use std::f64::consts::PI;
use std::ops::ControlFlow;

use emo::{Constraint, Objective, Optimizer, Problem, Settings, Variable};

fn main() -> Result<(), emo::Error> {
    let problem = Problem::new(
        [
            Variable::real("radius", 2.0, 8.0).with_unit("cm"),
            Variable::real("height", 1.0, 20.0).with_unit("cm"),
            Variable::choice("metal", ["aluminium", "steel"]),
        ],
        [
            Objective::minimize("price"),
            Objective::minimize("tallness"),
        ],
        [Constraint::at_least("volume", 333.0).with_unit("ml")],
    )?;
    let mut optimizer = Optimizer::new(problem, Settings::default().population(10))?;
    let mut steel_cans = 0;
    let reason = optimizer.solve_with(
        |trial| {
            let (radius, height): (f64, f64) = (trial.get("radius")?, trial.get("height")?);
            let is_steel = trial.get::<&str>("metal")? == "steel";
            steel_cans += u32::from(is_steel);
            let area = 2.0 * PI * radius * (radius + height);
            trial.set("price", area * if is_steel { 0.01 } else { 0.02 })?;
            trial.set("tallness", height)?;
            trial.set("volume", PI * radius * radius * height)
        },
        |run| {
            if run.evaluations() % 5000 == 0 {
                println!("{} evaluations", run.evaluations());
            }
            ControlFlow::Continue(())
        },
    )?;
    println!("Stopped, since {reason}; {steel_cans} cans were of steel.");
    for can in optimizer.front() {
        println!("{can:.2}");
    }
    println!("The best compromise: {}", optimizer.pick().best()?);

    // The cheapest can is as tall as it is wide, and takes 266 cm² of steel.
    let cheapest = optimizer.pick().weight("tallness", 0.0).best()?;
    assert!(cheapest.get::<f64>("price")? < 2.68);
    Ok(())
}

#[test]
fn runs() -> Result<(), emo::Error> {
    main()
}
