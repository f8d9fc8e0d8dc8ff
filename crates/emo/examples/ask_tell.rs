//! Driving a run by hand, in batches, as a laboratory that measures eight samples at once would.

use std::error::Error;

use emo::{Objective, Optimizer, Problem, Settings, Stop, Values, Variable};

fn measure(sample: &Values) -> Result<Values, Box<dyn Error>> {
    let (hours, heat): (f64, f64) = (sample.get("hours")?, sample.get("heat")?);
    if heat > 95.0 {
        return Err("the sample boiled over".into());
    }
    let gain = if sample.get("stirred")? { 1.0 } else { 0.8 };
    let results = Values::new().with("energy", hours * heat);
    Ok(results.with("yield", gain * hours.sqrt() * heat / 4.0))
}

fn main() -> Result<(), emo::Error> {
    let problem = Problem::new(
        [
            Variable::real("hours", 1.0, 9.0),
            Variable::real("heat", 20.0, 100.0),
            Variable::boolean("stirred"),
        ],
        [Objective::minimize("energy"), Objective::maximize("yield")],
        [],
    )?;
    let settings = Settings::default()
        .population(20)
        .stop(Stop::default().evaluations(1000));
    let mut optimizer = Optimizer::new(problem.clone(), settings)?;
    while optimizer.stop_reason().is_none() {
        let mut batch = Vec::new();
        while batch.len() < 8
            && let Some(job) = optimizer.ask()?
        {
            batch.push((job.id(), problem.design(job.variables())?));
        }
        for (id, sample) in batch {
            match measure(&sample) {
                Ok(results) => optimizer.tell(id, &problem.results(&results)?)?,
                Err(cause) => optimizer.tell_failure(id, &cause.to_string())?,
            }
        }
    }
    let best = optimizer.pick().best()?;
    println!("{} failed. The best compromise: {best}", optimizer.failed());
    assert!(best.get::<bool>("stirred")? && optimizer.evaluations() == 1000);
    Ok(())
}

#[test]
fn runs() -> Result<(), emo::Error> {
    main()
}
