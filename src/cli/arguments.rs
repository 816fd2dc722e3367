//! Arguments that several commands share.

use std::ffi::OsString;

use bustree::bundle::Relation;
use bustree::sequence::{Alphabet, ReadOptions};
use bustree::store::{AddOptions, Dataset};

use super::failure::Outcome;
use super::output::Format;

/// How sequence files are read.
#[derive(clap::Args)]
pub struct Reading {
    /// The alphabet of a sequence file: dna, protein or text [default: detected]
    #[arg(long)]
    alphabet: Option<Alphabet>,
    /// Call a repeated record name NAME_2, NAME_3 and so on, instead of refusing it
    #[arg(long)]
    rename_duplicates: bool,
    /// Treat lower case in a sequence file as unknown
    #[arg(long)]
    skip_masked: bool,
    /// Refuse a sequence file with more letters [default: what memory can take]
    #[arg(long, value_name = "N")]
    max_letters: Option<u64>,
}

impl Reading {
    pub fn options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.alphabet = self.alphabet;
        options.rename_duplicates = self.rename_duplicates;
        options.skip_masked = self.skip_masked;
        options.max_letters = self.max_letters;
        options
    }
}

/// How datasets enter the store.
#[derive(clap::Args)]
pub struct Adding {
    /// The name in the catalog [default: the file's, less known suffixes]
    #[arg(long)]
    pub name: Option<String>,
    /// Make the datasets members of this collection, which commands then take as @C
    #[arg(long, value_name = "C")]
    collection: Option<String>,
    /// Keep the compressed form
    #[arg(long)]
    pub compressed: bool,
    /// Replace other content under the same name, or an existing file
    #[arg(long)]
    pub force: bool,
}

impl Adding {
    pub fn options(&self) -> AddOptions {
        let mut options = AddOptions::default();
        (options.compressed, options.force) = (self.compressed, self.force);
        options.collection = self.collection.as_ref().map(|name| name.strip_prefix('@').unwrap_or(name).to_owned());
        options
    }
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Strands {
    Both,
    Forward,
}

#[derive(clap::Args)]
pub struct BundleArgument {
    /// Count variants too, under T:D (blocks of T letters, of which D may differ), blosum62, or a file of pairs
    #[arg(long, value_name = "RELATION")]
    bundle: Option<OsString>,
}

impl BundleArgument {
    pub fn is_given(&self) -> bool {
        self.bundle.is_some()
    }

    pub fn written(&self) -> Option<&OsString> {
        self.bundle.as_ref()
    }

    pub fn relation(&self, dataset: &Dataset) -> Outcome<Option<Relation>> {
        let alphabet = dataset.index().tree().text().alphabet();
        Ok(self.bundle.as_ref().map(|written| Relation::parse(alphabet, written)).transpose()?)
    }
}

/// Reads a number of bytes such as `512`, `256M` or `1.5G`, in powers of 1024.
pub fn parse_size(written: &str) -> Result<u64, String> {
    let upper = written.trim().to_ascii_uppercase();
    let upper = upper.strip_suffix("IB").or(upper.strip_suffix('B')).unwrap_or(&upper);
    let power = upper.chars().last().and_then(|unit| "KMGT".find(unit)).map_or(0, |place| place + 1);
    let number = upper[..upper.len() - power.min(1)]
        .trim()
        .parse::<f64>()
        .ok()
        .filter(|number| number.is_finite() && *number >= 0.0);
    number
        .map(|number| (number * 1024f64.powi(power as i32)) as u64)
        .ok_or_else(|| "this is not a size like 256M or 8G".to_owned())
}

/// The formats that every table has.
#[derive(clap::Args)]
pub struct TableFormat {
    /// The format of the table
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
}
