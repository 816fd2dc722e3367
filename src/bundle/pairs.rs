//! Reads a user's file of related pairs.

use std::path::Path;

use super::Relation;
use super::relation::pack_block;
use crate::error::Result;
use crate::progress::Silent;
use crate::sequence::{Alphabet, Lines};

/// Each line is two blocks, parted by white space, a comma, a semicolon or `~`.
pub(super) fn read(alphabet: Alphabet, path: &Path) -> Result<Relation> {
    let mut lines = Lines::open(path, &Silent)?;
    let mut pairs: Vec<(Vec<u8>, Vec<u8>)> = Vec::new();
    while let Some(line) = lines.line() {
        let fields = |parts: &[u8]| -> Vec<&[u8]> {
            line.split(|byte| byte.is_ascii_whitespace() || parts.contains(byte))
                .filter(|field| !field.is_empty())
                .collect()
        };
        // In text, punctuation may be a letter, so it parts blocks only where white space does not.
        let spaced = Some(fields(b"")).filter(|fields| alphabet == Alphabet::Text && fields.len() == 2);
        match spaced.unwrap_or_else(|| fields(b",;~\""))[..] {
            _ if line.starts_with(b"#") => {}
            [] => {}
            [one, other] => {
                let block_length = pairs.first().map_or(one.len(), |(first, _)| first.len());
                for block in [one, other] {
                    pack_block(alphabet, block, block_length).map_err(|error| lines.error(error.to_string()))?;
                }
                pairs.push((one.to_vec(), other.to_vec()));
            }
            _ => return Err(lines.error("this is not a pair; give two equally long blocks a line, such as `AC AG`")),
        }
        lines.advance()?;
    }
    Relation::pairs(alphabet, &path.to_string_lossy(), pairs)
}
