//! A query sequence, packed as the text is, and cut into pieces of work.

use std::ops::Range;

use rayon::prelude::*;

use crate::sequence::{Alphabet, PackedWords, Word};

/// The letters that one thread takes at a time.
pub(super) const PIECE: usize = 1 << 15;

pub(crate) struct PackedQuery {
    codes: PackedWords,
    /// The runs of known letters.
    pub segments: Vec<Range<usize>>,
}

impl PackedQuery {
    pub fn new(alphabet: Alphabet, letters: &[u8]) -> Self {
        let mut codes = PackedWords::new(alphabet);
        let (whole, all_known) = codes.push(letters);
        let mut segments = vec![whole];
        if !all_known {
            let runs = letters.split(|&letter| alphabet.code(letter).is_none());
            segments =
                runs.scan(0, |next, run| Some(std::mem::replace(next, *next + run.len() + 1)..*next - 1)).collect();
        }
        segments.retain(|segment| !segment.is_empty());
        Self { codes, segments }
    }

    pub fn len(&self) -> usize {
        self.codes.len()
    }

    #[inline]
    pub fn word(&self, range: Range<usize>) -> Word<'_> {
        self.codes.get(range)
    }

    pub fn reverse_complement(&self) -> Self {
        let segments =
            self.segments.iter().rev().map(|segment| self.len() - segment.end..self.len() - segment.start).collect();
        Self { codes: self.codes.reverse_complement(), segments }
    }

    /// Runs `work` on each piece of each segment, in parallel if the query is long, and passes the results to `take` in
    /// order. `work` receives the segment and the offsets of the piece in it.
    pub fn in_pieces<T: Send, E>(
        &self,
        work: impl Fn(Word<'_>, Range<usize>) -> T + Sync,
        take: impl FnMut(T) -> Result<(), E>,
    ) -> Result<(), E> {
        self.in_pieces_of(PIECE, work, take)
    }

    /// Likewise, with pieces of so many `letters`.
    pub fn in_pieces_of<T: Send, E>(
        &self,
        letters: usize,
        work: impl Fn(Word<'_>, Range<usize>) -> T + Sync,
        mut take: impl FnMut(T) -> Result<(), E>,
    ) -> Result<(), E> {
        let pieces = self
            .segments
            .iter()
            .flat_map(|segment| (0..segment.len()).step_by(letters).map(move |first| (segment, first)));
        let work = |&(segment, first): &(&Range<usize>, usize)| {
            work(self.word(segment.clone()), first..segment.len().min(first + letters))
        };
        if self.len() <= PIECE {
            return pieces.map(|piece| work(&piece)).try_for_each(take);
        }
        let pieces: Vec<_> = pieces.collect();
        let mut waves = pieces.chunks(8 * rayon::current_num_threads());
        waves.try_for_each(|wave| wave.par_iter().map(work).collect::<Vec<_>>().into_iter().try_for_each(&mut take))
    }
}
