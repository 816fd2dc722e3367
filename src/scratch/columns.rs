//! Columns that are made piece by piece, and lie in scratch files if they are large.

use std::fs::File;
use std::os::unix::fs::FileExt;

use bytemuck::Pod;

use super::{Scratch, Spool};
use crate::column::{Column, ColumnBuffer, bits_for};
use crate::error::Result;

/// A column in a scratch file. Pieces may come in any order, and start at multiples of eight.
pub(crate) struct ColumnFile<'a> {
    scratch: &'a Scratch,
    file: File,
    width: usize,
    length: usize,
}

impl<'a> ColumnFile<'a> {
    pub fn new(scratch: &'a Scratch, width: usize, length: usize) -> Result<Self> {
        Ok(Self { scratch, file: scratch.file()?, width, length })
    }

    pub fn write(&self, first: usize, values: &[usize]) -> Result<()> {
        let packed = ColumnBuffer::from_fn(self.width, values.len(), |index| values[index]);
        self.write_packed(first, packed.view().packed())
    }

    /// Unlike [`write`](Self::write), it may start anywhere if the width is whole bytes.
    pub fn write_packed(&self, first: usize, bytes: &[u8]) -> Result<()> {
        self.scratch.context(self.file.write_all_at(bytes, (first * self.width / 8) as u64))
    }

    pub fn finish(self) -> Result<ColumnBuffer> {
        let sized = self.file.set_len(Column::size(self.width, self.length) as u64);
        let map = self.scratch.context(sized.and_then(|()| self.scratch.mappings.map(self.file)))?;
        Ok(ColumnBuffer::mapped(map, self.width, self.length))
    }
}

/// A column of known shape that is filled from its end.
pub(crate) struct Backwards<'a> {
    unfilled: usize,
    target: Target<'a>,
}

enum Target<'a> {
    Memory(ColumnBuffer),
    /// With the values that wait to be written, last first.
    File(ColumnFile<'a>, Vec<usize>),
}

impl<'a> Backwards<'a> {
    pub fn new(scratch: Option<&'a Scratch>, width: usize, length: usize) -> Result<Self> {
        let target = match scratch {
            Some(scratch) => Target::File(ColumnFile::new(scratch, width, length)?, Vec::new()),
            None => Target::Memory(ColumnBuffer::filled(width, length, |_| ())),
        };
        Ok(Self { unfilled: length, target })
    }

    pub fn prepend(&mut self, values: &[usize]) -> Result<()> {
        for values in values.rchunks(1 << 16) {
            self.unfilled -= values.len();
            match &mut self.target {
                Target::Memory(column) => column.fill_from(self.unfilled, values),
                Target::File(file, waiting) => {
                    waiting.extend(values.iter().rev());
                    if waiting.len() >= file.scratch.chunk || self.unfilled == 0 {
                        let first = self.unfilled.next_multiple_of(8);
                        let ready = waiting.len() - (first - self.unfilled);
                        waiting[..ready].reverse();
                        file.write(first, &waiting[..ready])?;
                        waiting.drain(..ready);
                    }
                }
            }
        }
        Ok(())
    }

    pub fn finish(self) -> Result<ColumnBuffer> {
        match self.target {
            Target::Memory(column) => Ok(column),
            Target::File(file, _) => file.finish(),
        }
    }
}

/// Collects on disk the values of a column whose length and width are known only at the end.
pub(crate) struct Values<'a> {
    spool: Spool<'a, usize>,
    largest: usize,
}

impl<'a> Values<'a> {
    pub fn new(scratch: &'a Scratch) -> Self {
        Self { spool: Spool::new(scratch), largest: 0 }
    }

    /// Moves `values` out of memory.
    pub fn take(&mut self, values: &mut Vec<usize>) -> Result<()> {
        self.largest = values.iter().copied().fold(self.largest, usize::max);
        self.spool.push(&std::mem::take(values))
    }

    /// The column of all that was taken and then `rest`.
    pub fn finish(mut self, mut rest: Vec<usize>) -> Result<ColumnBuffer> {
        if self.spool.is_empty() {
            return Ok(ColumnBuffer::fitting(&rest));
        }
        self.take(&mut rest)?;
        let scratch = self.spool.scratch;
        let mut column = Backwards::new(Some(scratch), bits_for(self.largest), self.spool.len())?;
        while !self.spool.is_empty() {
            column.prepend(&self.spool.pop(scratch.chunk)?)?;
        }
        column.finish()
    }

    /// Like [`finish`](Self::finish), but last first.
    pub fn finish_reversed(mut self, mut rest: Vec<usize>) -> Result<ColumnBuffer> {
        if self.spool.is_empty() {
            rest.reverse();
            return Ok(ColumnBuffer::fitting(&rest));
        }
        self.take(&mut rest)?;
        self.spool.unwind(bits_for(self.largest), |column, first, chunk| column.write(first, chunk))
    }
}

impl<T: Pod> Spool<'_, T> {
    /// The column of all that was pushed and then `rest`, last first, where a value is plain bytes.
    /// `adjust` sees the column in order, a chunk at a time.
    pub fn finish_reversed(mut self, mut rest: Vec<T>, mut adjust: impl FnMut(&mut [T])) -> Result<ColumnBuffer> {
        if self.is_empty() {
            rest.reverse();
            adjust(&mut rest);
            return Ok(ColumnBuffer::from_bytes(bytemuck::cast_vec(rest), 8 * size_of::<T>()));
        }
        self.push(&rest)?;
        self.unwind(8 * size_of::<T>(), |column, first, chunk| {
            adjust(chunk);
            column.write_packed(first, bytemuck::cast_slice(chunk))
        })
    }

    fn unwind(
        mut self,
        width: usize,
        mut write: impl FnMut(&ColumnFile<'_>, usize, &mut [T]) -> Result<()>,
    ) -> Result<ColumnBuffer> {
        let column = ColumnFile::new(self.scratch, width, self.len())?;
        for first in (0..self.len()).step_by(self.scratch.chunk) {
            let mut chunk = self.pop(self.scratch.chunk)?;
            chunk.reverse();
            write(&column, first, &mut chunk)?;
        }
        column.finish()
    }
}
