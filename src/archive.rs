//! Small rkyv archives, which are read whole: summaries, tables of sections and catalog rows.

use rkyv::api::high::{HighDeserializer, HighSerializer, HighValidator};
use rkyv::bytecheck::CheckBytes;
use rkyv::rancor::Failure;
use rkyv::ser::allocator::ArenaHandle;
use rkyv::util::AlignedVec;
use rkyv::{Archive, Deserialize, Serialize};

/// Any type that derives rkyv's three traits.
pub(crate) trait Small: Sized {
    fn to_archive(&self) -> AlignedVec;

    /// Returns `None` unless `bytes` are a valid archive.
    fn from_archive(bytes: &[u8]) -> Option<Self>;
}

impl<T> Small for T
where
    T: Archive + for<'a> Serialize<HighSerializer<AlignedVec, ArenaHandle<'a>, Failure>>,
    T::Archived: for<'a> CheckBytes<HighValidator<'a, Failure>> + Deserialize<T, HighDeserializer<Failure>>,
{
    fn to_archive(&self) -> AlignedVec {
        rkyv::to_bytes::<Failure>(self).expect("with 64-bit offsets, archiving into memory cannot fail")
    }

    fn from_archive(bytes: &[u8]) -> Option<Self> {
        let mut aligned = AlignedVec::<16>::new();
        aligned.extend_from_slice(bytes);
        rkyv::from_bytes::<Self, Failure>(&aligned).ok()
    }
}
