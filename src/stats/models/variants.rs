//! The exact mean and variance of an approximate count, when letters are independent.
//!
//! The probability that a random text has variants at both 0 and d comes from dynamic programming along the letters.
//! The state records how far the unfinished block of each copy differs from the word.

use std::sync::OnceLock;

use smallvec::{SmallVec, smallvec};

use super::{Windows, sets};
use crate::bundle::{Block, Relation, Rule};
use crate::sequence::Word;
use crate::stats::moments::Moments;

/// Blocks of up to this many bits are tabulated for rankings.
const TABULATED_BITS: usize = 16;

/// Conditional probabilities below this are dropped.
const NEGLIGIBLE: f64 = 1e-20;

pub(in crate::stats) struct Approximate<'t> {
    relation: &'t Relation,
    probabilities: Vec<f64>,
    /// For each block, the probability of a related one, and its logarithm.
    table: OnceLock<Vec<(f64, f64)>>,
}

/// A position in the unfinished block of one copy.
#[derive(Clone, Copy)]
struct Open {
    block: Block,
    position: usize,
}

/// The probability of each state that the two copies can be in after the letters so far.
trait States {
    /// Reads one letter of the text, which either copy may lie over.
    fn read(&mut self, model: &Approximate<'_>, copies: [Option<Open>; 2]);
    /// Forgets a copy's block, which has ended, scales all by `factor`, and returns the total.
    fn close(&mut self, copy: usize, factor: f64) -> f64;
}

impl<'t> Approximate<'t> {
    pub fn new(relation: &'t Relation, probabilities: Vec<f64>) -> Self {
        Self { relation, probabilities, table: OnceLock::new() }
    }

    pub fn tabulate(&self) {
        if self.relation.block_bits() <= TABULATED_BITS {
            self.table.get_or_init(|| {
                (0..1 << self.relation.block_bits()).map(|block| self.compute_related(block)).collect()
            });
        }
    }

    fn letter(&self, block: Block, position: usize) -> f64 {
        self.probabilities.get(usize::from(self.relation.code_at(block, position))).copied().unwrap_or(0.0)
    }

    #[inline]
    fn related(&self, block: Block) -> (f64, f64) {
        self.table.get().map_or_else(|| self.compute_related(block), |table| table[block as usize])
    }

    fn compute_related(&self, block: Block) -> (f64, f64) {
        let positions = 0..self.relation.block_length();
        let probability: f64 = match self.relation.rule {
            Rule::Pairs(_) => {
                let exactly =
                    |&other: &Block| positions.clone().map(|position| self.letter(other, position)).product::<f64>();
                self.relation.listed(&block).iter().map(exactly).sum()
            }
            Rule::Differences(max_differences) => {
                let mut states = Differences::new(max_differences);
                positions.for_each(|position| states.read(self, [Some(Open { block, position }), None]));
                states.close(0, 1.0)
            }
        };
        (probability.min(1.0), probability.min(1.0).ln())
    }

    #[inline]
    fn ln_probability(&self, word: Word<'_>) -> f64 {
        self.relation.blocks(word).map(|block| self.related(block).1).sum()
    }

    /// The moments if no two variants could overlap, which bound the variance from below.
    #[inline]
    pub fn without_overlaps(&self, members: &[Word<'_>], windows: &Windows) -> Moments {
        let ln_probabilities: SmallVec<[f64; 2]> = members.iter().map(|&word| self.ln_probability(word)).collect();
        sets::without_overlaps(sets::ln_sum(&ln_probabilities), members[0].len(), windows)
    }

    pub fn moments(&self, members: &[Word<'_>], windows: &Windows) -> Moments {
        let ln_probabilities: SmallVec<[f64; 2]> = members.iter().map(|&word| self.ln_probability(word)).collect();
        let (length, block_length) = (members[0].len(), self.relation.block_length());
        sets::moments(&ln_probabilities, length, windows, |first, second| {
            let given = |shift| match self.relation.rule {
                Rule::Differences(max_differences) => {
                    self.given(Differences::new(max_differences), [members[first], members[second]], shift)
                }
                Rule::Pairs(_) => self.given(Openings(vec![([0, 0], 1.0)]), [members[first], members[second]], shift),
            };
            let mut sum = if first == second { 0.0 } else { 0.5 * windows.count(length) * given(0) };
            // The blocks of the second copy that lie past the first bound all later terms.
            let mut bound = 1.0;
            for shift in 1..length {
                if shift.is_multiple_of(block_length) {
                    bound *= self.related(self.relation.block_at(members[second], length - shift)).0;
                }
                if bound < NEGLIGIBLE {
                    break;
                }
                sum += windows.count(length + shift) * given(shift);
            }
            sum
        })
    }

    /// The probability of a variant of the second word at `shift`, given one of the first at 0.
    fn given(&self, mut states: impl States, words: [Word<'_>; 2], shift: usize) -> f64 {
        let (length, block_length) = (words[0].len(), self.relation.block_length());
        let mut total = 1.0;
        // The first copy's earlier blocks have nothing to do with the second.
        for position in shift - shift % block_length..length + shift {
            let open = |word: Word<'_>, offset: Option<usize>| {
                let (offset, position) =
                    offset.filter(|&offset| offset < length).map(|offset| (offset, offset % block_length))?;
                Some(Open { block: self.relation.block_at(word, offset - position), position })
            };
            let copies = [open(words[0], Some(position)), open(words[1], position.checked_sub(shift))];
            states.read(self, copies);
            for (copy, open) in copies.into_iter().enumerate() {
                if let Some(Open { block, .. }) = open.filter(|open| open.position + 1 == block_length) {
                    total = states.close(copy, if copy == 0 { 1.0 / self.related(block).0 } else { 1.0 });
                    if total == 0.0 || (copy == 0 && total < NEGLIGIBLE) {
                        return 0.0;
                    }
                }
            }
        }
        total
    }
}

/// For `T:D`: by the differences so far in the first copy's block, then in the second's.
struct Differences {
    side: usize,
    masses: SmallVec<[f64; 16]>,
}

impl Differences {
    fn new(max_differences: usize) -> Self {
        let mut masses = smallvec![0.0; (max_differences + 1) * (max_differences + 1)];
        masses[0] = 1.0;
        Self { side: max_differences + 1, masses }
    }
}

impl States for Differences {
    fn read(&mut self, model: &Approximate<'_>, copies: [Option<Open>; 2]) {
        let limits = copies.map(|open| {
            open.map(|Open { block, position }| {
                (model.relation.code_at(block, position), model.letter(block, position))
            })
        });
        // The probabilities that the letter differs from neither, the first, the second and both.
        let [neither, first, second, both] = match limits {
            [Some((one, p)), Some((other, _))] if one == other => [p, 0.0, 0.0, 1.0 - p],
            [Some((_, p)), Some((_, q))] => [0.0, q, p, (1.0 - p - q).max(0.0)],
            [Some((_, p)), None] => [p, 1.0 - p, 0.0, 0.0],
            [None, Some((_, q))] => [q, 0.0, 1.0 - q, 0.0],
            [None, None] => return,
        };
        let (side, masses) = (self.side, self.masses.as_mut_slice());
        for row in (0..side).rev() {
            for column in (0..side).rev() {
                let from = |up: usize, left: usize| {
                    if row >= up && column >= left { masses[(row - up) * side + column - left] } else { 0.0 }
                };
                masses[row * side + column] =
                    neither * from(0, 0) + first * from(1, 0) + second * from(0, 1) + both * from(1, 1);
            }
        }
    }

    fn close(&mut self, copy: usize, factor: f64) -> f64 {
        let (along, across) = if copy == 0 { (self.side, 1) } else { (1, self.side) };
        let mut total = 0.0;
        for max_entries in (0..self.side).map(|index| index * across) {
            let merged: f64 =
                (0..self.side).map(|index| std::mem::take(&mut self.masses[max_entries + index * along])).sum();
            self.masses[max_entries] = factor * merged;
            total += factor * merged;
        }
        total
    }
}

/// For listed pairs: by the letters so far of each copy's open block.
struct Openings(Vec<([Block; 2], f64)>);

impl States for Openings {
    fn read(&mut self, model: &Approximate<'_>, copies: [Option<Open>; 2]) {
        let (relation, width) = (model.relation, model.relation.alphabet.width());
        let Some((leader, Open { block, position })) = (0..2).find_map(|copy| Some((copy, copies[copy]?))) else {
            return;
        };
        let related = relation.listed(&block);
        for (openings, mass) in std::mem::take(&mut self.0) {
            let going_on = related.iter().filter(|&&other| other & ((1 << (position * width)) - 1) == openings[leader]);
            let mut codes: SmallVec<[u8; 8]> = going_on.map(|&other| relation.code_at(other, position)).collect();
            codes.sort_unstable();
            codes.dedup();
            for code in codes {
                let extended = [0, 1].map(|copy| {
                    copies[copy].map_or(0, |open| openings[copy] | Block::from(code) << (open.position * width))
                });
                if copies[1].is_none_or(|open| relation.may_relate(open.block, extended[1], open.position + 1)) {
                    self.0.push((extended, mass * model.letter(code.into(), 0)));
                }
            }
        }
    }

    fn close(&mut self, copy: usize, factor: f64) -> f64 {
        for (openings, mass) in &mut self.0 {
            (openings[copy], *mass) = (0, factor * *mass);
        }
        self.0.sort_by_key(|&(openings, _)| openings);
        self.0.dedup_by(|later, max_entries| (later.0 == max_entries.0).then(|| max_entries.1 += later.1).is_some());
        self.0.iter().map(|(_, mass)| mass).sum()
    }
}
