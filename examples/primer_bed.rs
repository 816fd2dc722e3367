//! Finds a table of primers in a genome or a collection, with up to two mismatches, and prints BED.
//!
//! ```sh
//! cargo run --example primer_bed -- @strains primers.csv
//! ```

use bustree::Format;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let [dataset, primers] = &arguments[..] else { return Err("usage: primer_bed DATASET PRIMERS".into()) };

    let search = bustree::open(dataset)?.search_file(primers).mismatches(2).span_unknown(true);
    Ok(search.rows().write(Format::Bed, std::io::stdout())?)
}
