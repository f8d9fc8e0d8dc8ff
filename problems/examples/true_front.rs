//! Prints the true front that a built-in problem's IGD+ is measured against, as CSV.
//!
//! `true_front NAME [OBJECTIVES]`

use std::error::Error;
use std::io::{BufWriter, Write, stdout};

use problems::Benchmark;

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let name = arguments
        .next()
        .ok_or("usage: true_front NAME [OBJECTIVES]")?;
    let objectives = arguments.next().map(|count| count.parse()).transpose()?;
    let benchmark = Benchmark::new(&name, None, objectives)?;
    let names: Vec<_> = benchmark
        .problem()
        .objectives()
        .iter()
        .map(|objective| objective.name())
        .collect();

    let mut out = BufWriter::new(stdout().lock());
    writeln!(out, "{}", names.join(","))?;
    for point in benchmark
        .scoring()
        .true_front()
        .unwrap_or_default()
        .chunks(names.len())
    {
        writeln!(
            out,
            "{}",
            point
                .iter()
                .map(f64::to_string)
                .collect::<Vec<_>>()
                .join(",")
        )?;
    }
    Ok(out.flush()?)
}
