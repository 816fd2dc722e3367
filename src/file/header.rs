//! The fixed bytes that open every container.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::error::{Error, IoContext, Result};
use crate::sequence::Digest;

const MAGIC: [u8; 8] = *b"\x89BUSTREE";

/// The format version that this release writes.
pub(super) const VERSION: u32 = 2;

pub(super) const HEADER_SIZE: usize = 72;

/// How a file holds its sections.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Form {
    /// `.bst`: queries read it where it lies.
    #[default]
    Mapped,
    /// `.bstz`: about a third of the size for DNA, whose lookups it answers in place. Work that walks the whole tree
    /// expands it first.
    Compressed,
    /// A `.bstz` without the tree's nodes, which are recovered when it is expanded. It takes under one byte a base.
    Lean,
}

impl Form {
    /// The form that a file name asks for: compressed if it ends in `.bstz`.
    pub fn of_name(path: impl AsRef<Path>) -> Self {
        let compressed = path.as_ref().extension().is_some_and(|suffix| suffix.eq_ignore_ascii_case("bstz"));
        if compressed { Self::Compressed } else { Self::Mapped }
    }

    /// The form for a file of this name. A `lean` one is compressed, so its name must not end in `.bst`.
    pub(crate) fn for_output(path: &Path, lean: bool) -> Result<Self> {
        if lean && path.extension().is_some_and(|suffix| suffix.eq_ignore_ascii_case("bst")) {
            let problem = format!("a lean index is compressed, so it cannot be {}; call it .bstz", path.display());
            return Err(Error::conflict(problem).settled_by(&["lean"]));
        }
        Ok(if lean { Self::Lean } else { Self::of_name(path) })
    }

    /// The forms by their numbers in a header.
    const ALL: [Self; 3] = [Self::Mapped, Self::Compressed, Self::Lean];

    pub(crate) fn suffix(self) -> &'static str {
        match self {
            Self::Mapped => "bst",
            Self::Compressed | Self::Lean => "bstz",
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Header {
    pub version: u32,
    pub form: Form,
    pub file_length: u64,
    pub digest: Digest,
    /// The table of sections runs from here to the end of the file.
    pub table_offset: u64,
    pub table_checksum: u32,
}

impl Header {
    pub fn encode(&self) -> Vec<u8> {
        let mut bytes = [
            &MAGIC[..],
            &self.version.to_le_bytes(),
            &(self.form as u32).to_le_bytes(),
            &self.file_length.to_le_bytes(),
            &self.digest.0,
            &self.table_offset.to_le_bytes(),
            &self.table_checksum.to_le_bytes(),
        ]
        .concat();
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        bytes
    }

    /// Reads the header of a whole file, and checks it and the file's length.
    pub fn decode(file: &[u8], path: &Path) -> Result<Self> {
        let found = file.len() as u64;
        let truncated = |expected| Error::Truncated { path: path.to_owned(), expected, found };
        let damaged = |section: &str| Error::Damaged { path: path.to_owned(), section: section.to_owned() };
        if !starts_like_container(file) {
            return Err(Error::NotAnIndex { path: path.to_owned() });
        }
        let bytes: &[u8; HEADER_SIZE] = file.first_chunk().ok_or_else(|| truncated(HEADER_SIZE as u64))?;
        let word = |offset| u32::from_le_bytes(field(bytes, offset));

        // The version comes first, since a later format may lay out the rest differently.
        let version = word(8);
        if version > VERSION {
            return Err(Error::NewerFormat { path: path.to_owned(), version });
        }
        if word(68) != crc32fast::hash(&bytes[..68]) || version == 0 || word(12) > version {
            return Err(damaged("header"));
        }
        let header = Self {
            version,
            form: Form::ALL[word(12) as usize],
            file_length: u64::from_le_bytes(field(bytes, 16)),
            digest: Digest(field(bytes, 24)),
            table_offset: u64::from_le_bytes(field(bytes, 56)),
            table_checksum: word(64),
        };
        match found.cmp(&header.file_length) {
            std::cmp::Ordering::Less => Err(truncated(header.file_length)),
            std::cmp::Ordering::Equal => Ok(header),
            std::cmp::Ordering::Greater => Err(damaged("end, which has extra bytes")),
        }
    }
}

fn field<const SIZE: usize>(header: &[u8; HEADER_SIZE], offset: usize) -> [u8; SIZE] {
    std::array::from_fn(|index| header[offset + index])
}

/// A file cut short inside the magic number still counts, so that it is refused as truncated.
fn starts_like_container(bytes: &[u8]) -> bool {
    !bytes.is_empty() && MAGIC.starts_with(&bytes[..bytes.len().min(MAGIC.len())])
}

/// Whether the regular file at `path` starts as a container does.
pub(crate) fn has_magic(path: &Path) -> Result<bool> {
    let mut opening = Vec::with_capacity(MAGIC.len());
    File::open(path).and_then(|file| file.take(MAGIC.len() as u64).read_to_end(&mut opening)).doing("read", path)?;
    Ok(starts_like_container(&opening))
}
