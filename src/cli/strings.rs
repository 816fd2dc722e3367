//! The strings that commands take without an index: on the command line, or in files.

use std::ffi::OsString;
use std::os::unix::ffi::OsStrExt;

use bustree::Silent;
use bustree::sequence::{Alphabet, ReadOptions, Sequences};

use super::failure::Outcome;

#[derive(clap::Args)]
pub struct StringOptions {
    /// Take the arguments as sequence files, and their records as the strings
    #[arg(long, short)]
    file: bool,
    /// dna, protein or text; only in text does case matter [default: detected]
    #[arg(long)]
    alphabet: Option<Alphabet>,
}

/// A string as it was written, and as it is compared.
pub struct Given {
    pub header: Vec<u8>,
    pub written: Vec<u8>,
    pub letters: Vec<u8>,
}

impl StringOptions {
    pub fn read(&self, arguments: &[OsString]) -> Outcome<Vec<Given>> {
        let given = |alphabet: Alphabet, header, written: &[u8]| Given {
            header,
            written: written.to_vec(),
            letters: alphabet.normalize(written),
        };
        if self.file {
            let mut options = ReadOptions::default();
            (options.alphabet, options.rename_duplicates) = (self.alphabet, true);
            let sequences = Sequences::read(arguments, &options, &Silent)?;
            return Ok(sequences
                .records()
                .map(|(header, letters)| given(sequences.alphabet(), header, letters))
                .collect());
        }
        let all: Vec<u8> = arguments.iter().flat_map(|string| string.as_bytes()).copied().collect();
        let alphabet = self.alphabet.unwrap_or(if all.iter().all(u8::is_ascii_alphabetic) {
            Alphabet::detect(&all)
        } else {
            Alphabet::Text
        });
        Ok(arguments.iter().map(|string| given(alphabet, b"string".to_vec(), string.as_bytes())).collect())
    }
}
