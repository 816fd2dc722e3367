//! Walks the suffix tree from a word, always taking the commonest next letter, while most occurrences agree on it.
//! From a word of a repeat family, that spells the family's consensus.
//!
//! ```sh
//! cargo run --example walk_tree -- ecoli GCCGGATGCGG
//! ```

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let [dataset, word] = &arguments[..] else { return Err("usage: walk_tree DATASET WORD".into()) };

    Ok(bustree::open(dataset)?.for_each(|dataset| {
        let tree = dataset.index().tree();
        let mut next = tree.find(word);
        while let Some(node) = next.filter(|node| !node.is_leaf()) {
            println!("{}\t{}\t{}", dataset.name(), node.count(), node.label().escape_ascii());
            next = node.children().find(|child| 2 * child.count() > node.count());
        }
        Ok(())
    })?)
}
