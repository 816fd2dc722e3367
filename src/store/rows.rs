//! What the catalog's tables hold. Each value is an rkyv archive and a checksum, because redb does
//! not check its pages when it reads them.

use rkyv::api::high::{HighDeserializer, HighSerializer, HighValidator};
use rkyv::bytecheck::CheckBytes;
use rkyv::rancor::Failure;
use rkyv::ser::allocator::ArenaHandle;
use rkyv::util::AlignedVec;
use rkyv::{Archive, Deserialize, Serialize};

use super::stamp::Stamp;
use crate::file::Form;
use crate::sequence::{Digest, Sequences};

/// The value type of one table.
pub(super) trait Row:
    Sized
    + Archive<Archived: for<'a> CheckBytes<HighValidator<'a, Failure>> + Deserialize<Self, HighDeserializer<Failure>>>
    + for<'a> Serialize<HighSerializer<AlignedVec, ArenaHandle<'a>, Failure>>
{
    const TABLE: &'static str;

    fn seal(&self, key: &[u8]) -> Vec<u8> {
        let archive = rkyv::to_bytes::<Failure>(self).expect("archiving into memory cannot fail");
        [&archive[..], &checksum(key, &archive)].concat()
    }

    fn unseal(key: &[u8], value: &[u8]) -> Option<Self> {
        let (archive, _) = value.split_last_chunk().filter(|(archive, stored)| checksum(key, archive) == **stored)?;
        let mut aligned = AlignedVec::<16>::new();
        aligned.extend_from_slice(archive);
        rkyv::from_bytes::<Self, Failure>(&aligned).ok()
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

/// By dataset name.
#[derive(Clone, Debug, PartialEq, Eq, Archive, Serialize, Deserialize)]
pub(super) struct DatasetRow {
    pub digest: [u8; 32],
    /// In ascending order.
    pub collections: Vec<String>,
}

impl Row for DatasetRow {
    const TABLE: &'static str = "datasets";
}

/// By digest: the index file that any number of datasets share.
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
    pub fn of(sequences: &Sequences, form: Form) -> Self {
        Self {
            compressed: form == Form::Compressed,
            bytes: 0,
            alphabet: sequences.alphabet().name().to_owned(),
            records: sequences.record_count(),
            length: sequences.length(),
        }
    }

    pub fn form(&self) -> Form {
        if self.compressed { Form::Compressed } else { Form::Mapped }
    }
}

impl Row for FileRow {
    const TABLE: &'static str = "files";
}

/// By a sequence file's path and the options it was read with: what it held when last read.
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
