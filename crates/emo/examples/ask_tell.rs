//! Driving a run by hand, in batches, as a laboratory that measures eight samples at once would.

use emo::{Optimizer, Problem, Settings, Stop};

fn measure(x: &[f64]) -> Result<[f64; 2], &'static str> {
    if x[1] > 0.95 {
        return Err("the sample boiled over");
    }
    Ok([x[0], 1.0 - x[0].sqrt() + x[1]])
}

fn main() -> Result<(), emo::Error> {
    let settings = Settings::default()
        .population(20)
        .stop(Stop::default().evaluations(1000));
    let mut optimizer = Optimizer::new(Problem::real(&[(0.0, 1.0); 2], 2)?, settings)?;
    while optimizer.stop_reason().is_none() {
        let mut batch = Vec::new();
        while batch.len() < 8
            && let Some(job) = optimizer.ask()?
        {
            batch.push((job.id(), job.variables().to_vec()));
        }
        for (id, point) in batch {
            match measure(&point) {
                Ok(results) => optimizer.tell(id, &results)?,
                Err(cause) => optimizer.tell_failure(id, cause)?,
            }
        }
    }
    let front = optimizer.front();
    println!(
        "{} on the front, {} failed",
        front.len(),
        optimizer.failed()
    );
    assert!(front.len() == 20 && optimizer.evaluations() == 1000);
    Ok(())
}

#[test]
fn runs() -> Result<(), emo::Error> {
    main()
}
