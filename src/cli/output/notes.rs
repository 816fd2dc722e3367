//! Phrases of the lines that end commands.

use std::path::Path;

use bustree::sequence::Alphabet;
use bustree::store::{Added, Outcome};
use indicatif::{HumanBytes, HumanCount};

pub fn size_of(path: &Path) -> HumanBytes {
    HumanBytes(path.metadata().map_or(0, |file| file.len()))
}

pub fn describe_content(alphabet: Alphabet, records: usize, length: usize) -> String {
    let plural = if records == 1 { "" } else { "s" };
    format!("{} letters of {alphabet} in {} record{plural}", HumanCount(length as u64), HumanCount(records as u64))
}

pub fn describe_added(verb: &str, Added { listing, outcome, .. }: &Added) -> String {
    let (name, path) = (&listing.name, listing.path.display());
    let content = describe_content(listing.alphabet, listing.records, listing.length);
    match outcome {
        Outcome::Unchanged => format!("'{name}' already holds these {content}: nothing to do"),
        Outcome::Shared => format!("{verb} {content} as '{name}': the store already had them in {path}"),
        _ => format!("{verb} {content} as '{name}': wrote {} to {path}", HumanBytes(listing.bytes)),
    }
}
