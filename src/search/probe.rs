//! A pattern on one strand, made ready for comparing with the text.

use smallvec::{SmallVec, smallvec};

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
        let mut classes: SmallVec<[Class; 32]> = smallvec![0; letters.len()];
        match letters {
            Letters::Degenerate(given) => classes.copy_from_slice(given),
            Letters::Plain(word) if alphabet == Alphabet::Dna => {
                for (first, classes) in
                    (0..).step_by(Word::BASES_PER_WINDOW).zip(classes.chunks_mut(Word::BASES_PER_WINDOW))
                {
                    let window = word.window(first);
                    classes.iter_mut().enumerate().for_each(|(index, class)| *class = 1 << (window >> (2 * index) & 3));
                }
            }
            Letters::Plain(word) => {
                let class_of = |code: u8| if alphabet == Alphabet::Text { Class::from(code) } else { 1 << code };
                classes.iter_mut().zip(word.codes()).for_each(|(class, code)| *class = class_of(code));
            }
        }
        let mut differing = SmallVec::new();
        let windows = classes.chunks(Word::BASES_PER_WINDOW).filter(|_| alphabet == Alphabet::Dna);
        for (first, window) in (0..).step_by(Word::BASES_PER_WINDOW).zip(windows) {
            let used = LOW_BITS & ((1 << (2 * window.len())) - 1);
            differing.push(std::array::from_fn(|base| match letters {
                Letters::Plain(word) => {
                    let changed = word.window(first) ^ (base as u64 * LOW_BITS);
                    (changed | changed >> 1) & used
                }
                Letters::Degenerate(_) => {
                    window.iter().rfold(0, |bits, class| bits << 2 | u64::from(!class >> base & 1))
                }
            }));
        }
        Self { strand, alphabet, classes, differing }
    }

    /// For each base, the positions of a DNA pattern that it matches, in blocks of 64.
    pub fn matching_bases(&self) -> SmallVec<[[u64; 4]; 4]> {
        let mut blocks: SmallVec<[[u64; 4]; 4]> = smallvec![[0; 4]; self.len() / 64 + 2];
        for (first, differing) in (0..).step_by(Word::BASES_PER_WINDOW).zip(&self.differing) {
            let used = (1 << Word::BASES_PER_WINDOW.min(self.len() - first)) - 1;
            for (base, bits) in differing.iter().enumerate() {
                let matching = u128::from(!(even_bits(*bits as u32) | even_bits((bits >> 32) as u32) << 16) & used)
                    << (first % 64);
                blocks[first / 64][base] |= matching as u64;
                blocks[first / 64 + 1][base] |= (matching >> 64) as u64;
            }
        }
        blocks.truncate(self.len().div_ceil(64));
        blocks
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

/// Packs bits 0, 2, 4 and so on together.
#[inline(always)]
pub(super) fn even_bits(bits: u32) -> u32 {
    let bits = bits & 0x5555_5555;
    let bits = (bits | bits >> 1) & 0x3333_3333;
    let bits = (bits | bits >> 2) & 0x0f0f_0f0f;
    let bits = (bits | bits >> 4) & 0x00ff_00ff;
    (bits | bits >> 8) & 0xffff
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
