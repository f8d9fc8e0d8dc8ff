//! Times `hypervolume` on a file of points, for the comparison in `benchmarks/`.
//!
//! `hypervolume_time FILE OBJECTIVES CALLS` reads rows of little-endian 64-bit floats, takes 1.1 as
//! the reference in every objective, and prints the fastest call's time as CSV.

use std::error::Error;
use std::hint::black_box;
use std::time::Instant;

use emo::indicators::hypervolume;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [file, objectives, calls] = &arguments[..] else {
        return Err("usage: hypervolume_time FILE OBJECTIVES CALLS".into());
    };
    let bytes = std::fs::read(file)?;
    let points: Vec<f64> = bytes
        .as_chunks()
        .0
        .iter()
        .map(|&bytes| f64::from_le_bytes(bytes))
        .collect();
    let reference = vec![1.1; objectives.parse()?];

    let mut fastest = f64::INFINITY;
    let mut row = String::new();
    for _ in 0..calls.parse::<u32>()?.max(1) {
        let start = Instant::now();
        let volume = hypervolume(black_box(&points), &reference)?;
        fastest = fastest.min(start.elapsed().as_secs_f64());
        row = format!("{fastest},{},{}", volume.value(), volume.is_exact());
    }
    println!("seconds,hypervolume,exact\n{row}");
    Ok(())
}
