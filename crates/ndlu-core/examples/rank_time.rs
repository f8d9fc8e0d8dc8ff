//! Times `ranks` on a file of raw little-endian `f64` rows, and prints the best seconds of a few
//! repeats. `RAYON_NUM_THREADS` sets the number of threads.
//!
//! `cargo run --release -p ndlu-core --example rank_time -- PATH OBJECTIVES`

use std::hint::black_box;
use std::process::ExitCode;
use std::time::Instant;

const REPEATS: usize = 5;

fn best_seconds() -> Result<f64, String> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [path, objectives] = arguments.as_slice() else {
        return Err("usage: rank_time PATH OBJECTIVES".into());
    };
    let objectives = objectives
        .parse()
        .map_err(|_| format!("OBJECTIVES must be a whole number, not {objectives:?}"))?;
    let bytes = std::fs::read(path).map_err(|error| format!("{path}: {error}"))?;
    let (values, []) = bytes.as_chunks() else {
        return Err(format!(
            "{path}: {} bytes are not whole 8-byte values",
            bytes.len()
        ));
    };
    let points: Vec<f64> = values.iter().copied().map(f64::from_le_bytes).collect();

    let mut best = f64::INFINITY;
    for _ in 0..REPEATS {
        let start = Instant::now();
        let ranks = ndlu_core::ranks(black_box(&points), objectives);
        black_box(ranks).map_err(|error| format!("{path}: {error}"))?;
        best = best.min(start.elapsed().as_secs_f64());
    }
    Ok(best)
}

fn main() -> ExitCode {
    match best_seconds() {
        Ok(seconds) => {
            println!("{seconds}");
            ExitCode::SUCCESS
        }
        Err(message) => {
            eprintln!("{message}");
            ExitCode::from(2)
        }
    }
}
