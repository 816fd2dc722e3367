//! Prints the fragments that a restriction enzyme cuts from a linear genome.
//!
//! ```sh
//! cargo run --example digest -- fixtures/lambda.fa GAATTC 1
//! ```

use std::collections::BTreeMap;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let [dataset, site, bases_before_cut] = &arguments[..] else {
        return Err("usage: digest DATASET SITE BASES_BEFORE_CUT".into());
    };
    let bases_before_cut: usize = bases_before_cut.parse()?;
    let genome = bustree::open(dataset)?;

    // Hits come in the order of their positions, so each record's cuts are sorted.
    let mut cuts = BTreeMap::<_, Vec<usize>>::new();
    genome
        .search([site])
        .rows()
        .for_each(|hit| cuts.entry(hit.record).or_default().push(hit.start - 1 + bases_before_cut))?;

    genome.for_each(|dataset| {
        for record in dataset.index().tree().text().records() {
            let mut start = 0;
            for &end in cuts.get(record.name).into_iter().flatten().chain([&record.region.end]) {
                println!("{}\t{}\t{end}\t{}", record.name.escape_ascii(), start + 1, end - start);
                start = end;
            }
        }
        Ok(())
    })?;
    Ok(())
}
