//! Lists the hexamers that each genome of a folder avoids most. They are often the sites of its restriction enzymes.
//!
//! ```sh
//! cargo run --example avoided_sites -- genomes/
//! ```

use std::sync::Arc;

use bustree::query::Scoring;
use bustree::stats::{Lengths, Model};
use bustree::{Indexer, OpenOptions, Progress, Store};

/// Prints the library's notes. A `Progress` can also draw a bar, or cancel the work.
struct Notes;

impl Progress for Notes {
    fn note(&self, message: &str) {
        eprintln!("{message}");
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = std::env::args_os().nth(1).ok_or("usage: avoided_sites FOLDER")?;
    let scratch = tempfile::tempdir()?;
    let store = Store::at(scratch.path());
    Indexer::new(&store).collection("genomes").progress(Arc::new(Notes)).index_each([folder])?;

    let genomes = OpenOptions::new().store(&store).open("@genomes")?;
    let avoided =
        genomes.words().length(Lengths::exactly(6)?).scoring(Scoring::new().model(Model::Maximal)).under(true).top(3);
    avoided.rows().for_each(|row| {
        println!(
            "{}: {} occurs {} times, where {:.0} are expected",
            row.dataset,
            row.word,
            row.count,
            row.expected.to_f64()
        );
    })?;
    Ok(())
}
