//! A pattern on one strand, made ready for comparing with the text.

use smallvec::SmallVec;

use super::pattern::{Class, Letters};
use crate::column::vectorized;
use crate::sequence::{Alphabet, Strand, Word};

const LOW_BITS: u64 = 0x0055_5555_5555_5555;

#[derive(Clone, Debug)]
pub(super) struct Probe {
    pub strand: Strand,
    pub alphabet: Alphabet,
    /// The codes that match at each position, read along the forward strand. For the text alphabet it is the byte
    /// itself.
    classes: SmallVec<[Class; 32]>,
    /// For each window of a DNA pattern and each base, a mask of the positions where that base is a mismatch.
    differing: SmallVec<[[u64; 4]; 2]>,
}

impl Probe {
    pub fn new(alphabet: Alphabet, letters: Letters<'_>, strand: Strand) -> Self {
        let classes: SmallVec<[Class; 32]> = match letters {
            Letters::Degenerate(classes) => classes.into(),
            Letters::Plain(word) if alphabet == Alphabet::Text => word.codes().map(Class::from).collect(),
            Letters::Plain(word) => word.codes().map(|code| 1 << code).collect(),
        };
        let windows = classes.chunks(Word::BASES_PER_WINDOW).filter(|_| alphabet == Alphabet::Dna);
        let differing = |window: &[Class], base: usize| {
            window.iter().rfold(0, |bits, class| bits << 2 | u64::from(!class >> base & 1))
        };
        let differing = windows.map(|window| [0, 1, 2, 3].map(|base| differing(window, base))).collect();
        Self { strand, alphabet, classes, differing }
    }

    pub fn len(&self) -> usize {
        self.classes.len()
    }

    #[inline]
    pub fn allows(&self, position: usize, code: u8) -> bool {
        if self.alphabet == Alphabet::Text {
            self.classes[position] == Class::from(code)
        } else {
            self.classes[position] >> (code % 32) & 1 == 1
        }
    }

    #[inline(always)]
    pub fn class(&self, position: usize) -> Class {
        self.classes[position]
    }

    /// The code that matches at `position`, if just one does.
    #[inline]
    pub fn sole_code(&self, position: usize) -> Option<u8> {
        let class = self.classes[position];
        if self.alphabet == Alphabet::Text {
            Some(class as u8)
        } else {
            class.is_power_of_two().then_some(class.trailing_zeros() as u8)
        }
    }

    /// The codes that match at `position`.
    #[inline]
    pub fn codes(&self, position: usize) -> impl Iterator<Item = u8> + use<> {
        let class = self.classes[position];
        let (own, mut bits) = if self.alphabet == Alphabet::Text { (Some(class as u8), 0) } else { (None, class) };
        own.into_iter().chain(std::iter::from_fn(move || {
            let code = (bits != 0).then_some(bits.trailing_zeros() as u8);
            bits &= bits.wrapping_sub(1);
            code
        }))
    }

    /// The number of mismatches with `word`, which has the same length, or `None` if there are over `max_mismatches`.
    #[inline]
    pub fn mismatches(&self, word: Word<'_>, max_mismatches: usize) -> Option<usize> {
        let add = |total: usize, more: usize| Some(total + more).filter(|&total| total <= max_mismatches);
        if self.alphabet != Alphabet::Dna {
            return word
                .codes()
                .enumerate()
                .map(|(position, code)| usize::from(!self.allows(position, code)))
                .try_fold(0, add);
        }
        let windows = (0..).step_by(Word::BASES_PER_WINDOW).map(|position| word.window(position));
        self.differing
            .iter()
            .zip(windows)
            .map(|(differing, window)| count_differing(differing, window) as usize)
            .try_fold(0, add)
    }

    /// Replaces each window of text with its number of mismatches against the first window of the pattern. That is a
    /// lower bound for the whole pattern, and it rules out nearly all candidates.
    pub fn screen(&self, windows: &mut [u64]) {
        vectorized(
            #[inline(always)]
            || self.screen_portably(windows),
        );
    }

    #[inline(always)]
    pub fn screen_portably(&self, windows: &mut [u64]) {
        let differing = self.differing.first().copied().unwrap_or_default();
        for window in windows {
            *window = count_differing(&differing, *window);
        }
    }
}

#[inline(always)]
fn count_differing([a, c, g, t]: &[u64; 4], window: u64) -> u64 {
    let (low, high) = (window & LOW_BITS, window >> 1);
    ((!high & ((!low & a) | (low & c))) | (high & ((!low & g) | (low & t)))).count_ones().into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_vector_and_the_portable_path_both_count_mismatches() {
        let mut random = fastrand::Rng::with_seed(1);
        for length in 1..40 {
            let classes: Vec<Class> = (0..length).map(|_| random.u32(..16)).collect();
            let probe = Probe::new(Alphabet::Dna, Letters::Degenerate(&classes), Strand::Forward);
            let windows: Vec<u64> = (0..101).map(|_| random.u64(..)).collect();
            let count = |window: &u64| {
                classes
                    .iter()
                    .take(28)
                    .enumerate()
                    .filter(|(position, class)| *class >> (window >> (2 * position) & 3) & 1 == 0)
                    .count() as u64
            };
            let (mut vector, mut portable) = (windows.clone(), windows.clone());
            probe.screen(&mut vector);
            probe.screen_portably(&mut portable);
            assert!(vector == portable && vector == windows.iter().map(count).collect::<Vec<_>>());
        }
    }
}
