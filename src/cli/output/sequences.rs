//! Rows for query sequences, which may be many and short or few and long.

use std::io;

use bustree::sequence::{Query, QueryBatch};

use super::{Row, Rows, Table, map_chunks};

/// The work on a sequence of more letters uses all threads by itself, and its rows are streamed.
const LONG: usize = 1 << 15;
/// Shorter ones are shared among the threads, this many letters at a time.
const WAVE: usize = 1 << 20;

/// Where rows go.
pub enum Sink<'a> {
    Memory(&'a mut Rows),
    Output(&'a mut Table),
}

impl Sink<'_> {
    #[inline]
    pub fn row(&mut self) -> io::Result<Row<'_>> {
        match self {
            Self::Memory(rows) => Ok(rows.row()),
            Self::Output(table) => table.row(),
        }
    }
}

impl Table {
    /// Appends the rows that `print` makes of each sequence, in order.
    pub fn append_sequences<E: From<io::Error> + Send>(
        &mut self,
        queries: &QueryBatch,
        print: impl Fn(Query<'_>, &mut Sink<'_>) -> Result<(), E> + Sync,
    ) -> Result<(), E> {
        let (blank, mut first) = (self.blank(), 0);
        while first < queries.len() {
            let lengths = (first..queries.len()).map(|index| queries.query(index).letters.len());
            let short = lengths
                .scan(0, |total, length| {
                    *total += length;
                    (length <= LONG && *total <= WAVE).then_some(())
                })
                .count();
            if short == 0 {
                print(queries.query(first), &mut Sink::Output(self))?;
                first += 1;
                continue;
            }
            let make = |mut chunk: std::ops::Range<usize>| {
                let mut rows = blank.blank();
                chunk.try_for_each(|index| print(queries.query(index), &mut Sink::Memory(&mut rows))).map(|()| rows)
            };
            for rows in self.while_writing(|| map_chunks(first..first + short, short.div_ceil(64), make))? {
                self.append(rows?);
            }
            first += short;
        }
        Ok(())
    }
}
