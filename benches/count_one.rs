//! Prints the microseconds that one call of `count` takes, for comparison with the Python package.

use std::hint::black_box;
use std::time::Instant;

const CALLS: u32 = 100_000;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [_, dataset, pattern] = &std::env::args().collect::<Vec<_>>()[..] else {
        return Err("usage: count_one DATASET PATTERN".into());
    };
    let dataset = bustree::open(dataset)?;
    let mut least = f64::INFINITY;
    for _ in 0..5 {
        let start = Instant::now();
        for _ in 0..CALLS {
            black_box(dataset.count(black_box(pattern.as_str()))?);
        }
        least = least.min(start.elapsed().as_secs_f64());
    }
    println!("{}", least * 1e6 / f64::from(CALLS));
    Ok(())
}
