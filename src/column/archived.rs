//! Finds a column inside its rkyv archive, in constant time.
//!
//! `rkyv::access` checks a vector one element at a time. For bytes that loop does nothing, but only the optimizer
//! removes it, so an unoptimized build would take time in proportion to the file. The layout is part of the file
//! format and small, so it is read here directly.

use std::ops::Range;

use super::Column;

/// Where the values of an archived [`ColumnBuffer`](super::ColumnBuffer) lie, and their shape.
#[derive(Debug)]
pub(crate) struct ArchivedShape {
    pub bytes: Range<usize>,
    pub width: usize,
    pub length: usize,
}

impl ArchivedShape {
    /// The number of bytes at the end of an archive that [`read`](Self::read) looks at.
    pub const SIZE: usize = 32;

    /// Returns `None` unless `archive` is a valid archive of a column.
    ///
    /// An archive ends in four aligned little-endian fields of 64 bits: the offset of the bytes from the first field,
    /// the number of bytes, the width and the length.
    pub fn read(archive: &[u8]) -> Option<Self> {
        let (before, fields) =
            archive.split_last_chunk::<{ Self::SIZE }>().filter(|(before, _)| before.len().is_multiple_of(8))?;
        let (fields, _) = fields.as_chunks::<8>();
        let start = before.len().checked_add_signed(isize::from_le_bytes(fields[0]))?;
        let [size, width, length] = [1, 2, 3].map(|field| usize::from_le_bytes(fields[field]));
        let bytes = start..start.checked_add(size)?;
        Column::new(before.get(bytes.clone())?, width, length).map(|_| Self { bytes, width, length })
    }
}

#[cfg(test)]
mod tests {
    use rkyv::rancor::Failure;

    use super::*;
    use crate::column::ColumnBuffer;

    #[test]
    fn a_column_is_found_in_what_rkyv_writes_and_a_changed_shape_is_refused() {
        for (width, length) in [(1, 0), (8, 5), (13, 100), (56, 9)] {
            let values = || (0..length).map(|index| index * 37 % (1 << width));
            let column = ColumnBuffer::from_fn(width, length, |index| index * 37 % (1 << width));
            let archive = rkyv::to_bytes::<Failure>(&column).unwrap();
            assert!(ColumnBuffer::from_archive(archive.to_vec()).unwrap().view().iter().eq(values()));
            for field in 0..4 {
                let mut changed = archive.to_vec();
                changed[archive.len() - 32 + 8 * field + 3] ^= 0x40;
                assert!(ArchivedShape::read(&changed).is_none(), "field {field} at width {width}");
            }
        }
        assert!(ArchivedShape::read(&[0; 31]).is_none());
    }
}
