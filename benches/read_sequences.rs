//! Reads sequence files as `bustree index` does, and stops there, so that the reader can be timed.

use bustree::Silent;
use bustree::sequence::{ReadOptions, Sequences};

fn main() -> bustree::Result<()> {
    let paths: Vec<_> = std::env::args_os().skip(1).collect();
    println!("{:?}", Sequences::read(&paths, &ReadOptions::default(), &Silent)?);
    Ok(())
}
