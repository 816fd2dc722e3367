//! The identity of a dataset's content.

use std::fmt;

use super::Alphabet;

/// BLAKE3 over a dataset's alphabet and records: names, descriptions and letters as they came in,
/// and whether lower case was masked.
/// It is shown in hexadecimal.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Digest(pub(crate) [u8; 32]);

impl fmt::Display for Digest {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&blake3::Hash::from_bytes(self.0).to_hex())
    }
}

impl fmt::Debug for Digest {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Digest({self})")
    }
}

/// Takes the names, the descriptions and the letters, each as the ends of its strings and then their bytes.
pub(super) struct ContentHasher(blake3::Hasher);

impl ContentHasher {
    pub fn new(alphabet: Alphabet) -> Self {
        let mut hasher = blake3::Hasher::new();
        hasher.update(alphabet.name().as_bytes()).update(&[0]);
        Self(hasher)
    }

    pub fn begin_strings(&mut self, ends: impl ExactSizeIterator<Item = usize>) {
        let shape: Vec<u8> = [ends.len()].into_iter().chain(ends).flat_map(usize::to_le_bytes).collect();
        self.update(&shape);
    }

    pub fn update(&mut self, bytes: &[u8]) {
        self.0.update(bytes);
    }

    pub fn finish(mut self, masked: bool) -> Digest {
        if masked {
            self.update(b"masked");
        }
        Digest(self.0.finalize().into())
    }
}
