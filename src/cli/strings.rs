//! The strings that commands take without an index: on the command line, or in files.

use std::ffi::OsString;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use bustree::Progress;
use bustree::sequence::{Alphabet, ReadOptions, Sequences};

use super::context::Context;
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
    /// The alphabet, unless it is a guess at a word in which B or X is a letter like any other.
    alphabet: Option<Alphabet>,
}

impl Given {
    /// Replaces each unknown letter by `mark`, so that it differs from those of other strings.
    pub fn mark_unknown(&mut self, mark: u8) {
        let Some(alphabet) = self.alphabet else { return };
        self.letters.iter_mut().filter(|letter| alphabet.check([**letter]).is_err()).for_each(|letter| *letter = mark);
    }
}

impl StringOptions {
    pub fn read(&self, context: &Context, arguments: &[OsString]) -> Outcome<Vec<Given>> {
        let given = |alphabet: Alphabet, header, written: &[u8]| Given {
            header,
            written: written.to_vec(),
            letters: alphabet.normalize(written),
            alphabet: Some(alphabet),
        };
        if self.file {
            let mut options = ReadOptions::default();
            (options.alphabet, options.rename_duplicates) = (self.alphabet, true);
            let sequences = Sequences::read(arguments, &options, &context.terminal)?;
            return Ok(sequences
                .records()
                .map(|(header, letters)| given(sequences.alphabet(), header, letters))
                .collect());
        }
        if let Some(name) = arguments.iter().find(|string| Path::new(string).is_file()) {
            context.terminal.note(&format!("taking '{}' as a string; -f reads the file of that name", name.display()));
        }
        let all: Vec<u8> = arguments.iter().flat_map(|string| string.as_bytes()).copied().collect();
        let alphabet = self.alphabet.unwrap_or(if all.iter().all(u8::is_ascii_alphabetic) {
            Alphabet::detect(&all)
        } else {
            Alphabet::Text
        });
        let is_sure =
            self.alphabet.is_some() || all.iter().all(|letter| b"ACGTUN".contains(&letter.to_ascii_uppercase()));
        let typed = |string: &OsString| Given {
            alphabet: is_sure.then_some(alphabet),
            ..given(alphabet, b"string".to_vec(), string.as_bytes())
        };
        Ok(arguments.iter().map(typed).collect())
    }
}
