//! A can that holds at least a third of a litre: little metal against a low height.

use std::f64::consts::PI;

use emo::{Constraint, Objective, Optimizer, Problem, Settings, Variable};

fn main() -> Result<(), emo::Error> {
    let problem = Problem::new(
        [
            Variable::real("radius", 2.0, 8.0),
            Variable::real("height", 1.0, 20.0),
        ],
        [
            Objective::minimize("metal"),
            Objective::minimize("tallness"),
        ],
        [Constraint::at_least("volume", 333.0)],
    )?;
    let mut optimizer = Optimizer::new(problem, Settings::default().population(10))?;
    optimizer.run(|x, results| {
        let (radius, height) = (x[0], x[1]);
        let metal = 2.0 * PI * radius * (radius + height);
        results.copy_from_slice(&[metal, height, PI * radius * radius * height]);
        Ok(())
    })?;
    for can in optimizer.front() {
        println!("{:.2?} gives {:.1?}", can.variables(), can.objectives());
    }
    // The can with the least metal is as tall as it is wide, and takes 266 cm².
    assert!(optimizer.front()[0].objectives()[0] < 268.0);
    Ok(())
}

#[test]
fn runs() -> Result<(), emo::Error> {
    main()
}
