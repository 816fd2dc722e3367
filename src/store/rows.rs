//! What the catalog's tables hold. Each value is an rkyv archive and a checksum, because redb does
//! not check its pages when it reads them.

use rkyv::{Archive, Deserialize, Serialize};

use super::stamp::Stamp;
use crate::archive::Small;
use crate::file::Form;
use crate::sequence::{Alphabet, Digest};

pub(super) const TABLES: [&str; 5] =
    [VersionRow::TABLE, DatasetRow::TABLE, FileRow::TABLE, LayerRow::TABLE, SourceRow::TABLE];

/// The value type of one table.
pub(super) trait Row: Small {
    const TABLE: &'static str;

    fn seal(&self, key: &[u8]) -> Vec<u8> {
        let archive = self.to_archive();
        [&archive[..], &checksum(key, &archive)].concat()
    }

    fn unseal(key: &[u8], value: &[u8]) -> Option<Self> {
        let (archive, _) = value.split_last_chunk().filter(|(archive, stored)| checksum(key, archive) == **stored)?;
        Self::from_archive(archive)
    }
}

fn checksum(key: &[u8], archive: &[u8]) -> [u8; 4] {
    let mut hasher = crc32fast::Hasher::new();
    hasher.update(key);
    hasher.update(archive);
    hasher.finalize().to_le_bytes()
}

/// Under the empty key: the version of the catalog's layout.
#[derive(Archive, Serialize, Deserialize)]
pub(super) struct VersionRow(pub u32);

impl Row for VersionRow {
    const TABLE: &'static str = "version";
}

/// A dataset, keyed by its name.
#[derive(Clone, Debug, PartialEq, Eq, Archive, Serialize, Deserialize)]
pub(super) struct DatasetRow {
    pub digest: [u8; 32],
    /// In ascending order.
    pub collections: Vec<String>,
}

impl Row for DatasetRow {
    const TABLE: &'static str = "datasets";
}

/// An index file, keyed by its digest. Any number of datasets can share it.
#[derive(Clone, Debug, PartialEq, Eq, Archive, Serialize, Deserialize)]
pub(super) struct FileRow {
    pub compressed: bool,
    pub bytes: u64,
    pub alphabet: String,
    pub records: usize,
    pub length: usize,
}

impl FileRow {
    /// The row of a file that is yet to be written, and so has no size.
    pub fn of((alphabet, records, length): (Alphabet, usize, usize)) -> Self {
        Self { compressed: false, bytes: 0, alphabet: alphabet.name().to_owned(), records, length }
    }

    pub fn form(&self) -> Form {
        if self.compressed { Form::Compressed } else { Form::Mapped }
    }
}

impl Row for FileRow {
    const TABLE: &'static str = "files";
}

/// A layer's file, keyed by the digest of its index and the name of the layer.
#[derive(Clone, Debug, PartialEq, Eq, Archive, Serialize, Deserialize)]
pub(super) struct LayerRow {
    pub fingerprint: u64,
    pub compressed: bool,
    /// Whether it lies in the cache, and so may be gone.
    pub cached: bool,
}

impl LayerRow {
    pub fn form(&self) -> Form {
        if self.compressed { Form::Compressed } else { Form::Mapped }
    }
}

impl Row for LayerRow {
    const TABLE: &'static str = "layers";
}

/// What a sequence file held when it was last read, keyed by its path and the options of reading.
#[derive(Clone, Debug, Archive, Serialize, Deserialize)]
pub(super) struct SourceRow {
    pub stamp: Stamp,
    pub digest: [u8; 32],
}

impl SourceRow {
    pub fn digest_if_unchanged(&self, stamp: Stamp) -> Option<Digest> {
        (self.stamp == stamp).then_some(Digest(self.digest))
    }
}

impl Row for SourceRow {
    const TABLE: &'static str = "sources";
}
