//! A stack on disk.

use std::fs::File;
use std::marker::PhantomData;
use std::os::unix::fs::FileExt;

use bytemuck::Pod;
use itertools::Itertools;

use super::Scratch;
use crate::error::Result;

/// Its file is made by the first push, and shrinks with each pop.
pub(crate) struct Spool<'a, T> {
    pub(super) scratch: &'a Scratch,
    file: Option<File>,
    length: usize,
    values: PhantomData<T>,
}

impl<'a, T: Pod> Spool<'a, T> {
    pub fn new(scratch: &'a Scratch) -> Self {
        Self { scratch, file: None, length: 0, values: PhantomData }
    }

    pub fn len(&self) -> usize {
        self.length
    }

    pub fn is_empty(&self) -> bool {
        self.length == 0
    }

    fn end(&self) -> u64 {
        (self.length * size_of::<T>()) as u64
    }

    pub fn push(&mut self, values: &[T]) -> Result<()> {
        if self.file.is_none() && !values.is_empty() {
            self.file = Some(self.scratch.file()?);
        }
        if let Some(file) = &self.file {
            self.scratch.context(file.write_all_at(bytemuck::cast_slice(values), self.end()))?;
        }
        self.length += values.len();
        Ok(())
    }

    /// Up to `max_values` of the last values, in the order in which they were pushed.
    pub fn pop(&mut self, max_values: usize) -> Result<Vec<T>> {
        let mut values = vec![T::zeroed(); max_values.min(self.length)];
        self.length -= values.len();
        if let Some(file) = &self.file {
            let read = file.read_exact_at(bytemuck::cast_slice_mut(&mut values), self.end());
            self.scratch.context(read.and_then(|()| file.set_len(self.end())))?;
        }
        Ok(values)
    }

    /// Empties the sorted `runs` and merges them into one sequence, ordered by `precedes`.
    pub fn merge(runs: Vec<Self>, precedes: impl Fn(T, T) -> bool) -> impl Iterator<Item = Result<T>> {
        let popped = |mut run: Self| {
            let chunks = std::iter::from_fn(move || (!run.is_empty()).then(|| run.pop(run.scratch.chunk / 16)));
            chunks.map_ok(|chunk| chunk.into_iter().rev()).flatten_ok()
        };
        runs.into_iter().map(popped).kmerge_by(move |one, other| match (one, other) {
            (Ok(one), Ok(other)) => precedes(*one, *other),
            _ => one.is_err(),
        })
    }
}
