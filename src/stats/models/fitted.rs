//! Markov models whose parameters are estimated from the same text, with the variance of Prum,
//! Rodolphe and de Turckheim (1995), which allows for that.

use std::sync::OnceLock;

use super::pieces::{Piece, Pieces, shared_weight};
use super::{Windows, sets};
use crate::column::Column;
use crate::sequence::Word;
use crate::stats::moments::Moments;
use crate::tree::Tree;

/// Pieces of up to this many bits are tabulated for rankings.
const TABULATED_BITS: usize = 18;

/// Terms below this, relative to the mean, are dropped.
const NEGLIGIBLE: f64 = 1e-18;

pub(in crate::stats) struct Fitted<'t> {
    tree: &'t Tree<'t>,
    /// `None` for the maximal model.
    pub order: Option<usize>,
    table: OnceLock<Vec<Piece>>,
}

/// The moments under the maximal model. They follow from the counts of the word without its last letter, without its
/// first, and without both.
#[inline]
pub(in crate::stats) fn maximal([prefix, suffix, middle]: [usize; 3]) -> Moments {
    if prefix == 0 || suffix == 0 || middle < prefix.max(suffix) {
        return Moments::IMPOSSIBLE;
    }
    let spare = (middle - prefix) as f64 * (middle - suffix) as f64;
    let (product, middle) = (prefix as f64 * suffix as f64, middle as f64);
    Moments { ln_expected: (product / middle).ln(), dispersion: spare / (middle * middle) }
}

/// A word with its pieces and its own moments.
struct Member<'a> {
    word: Word<'a>,
    pieces: &'a [Piece],
    moments: Moments,
}

impl<'t> Fitted<'t> {
    pub fn new(tree: &'t Tree<'t>, order: Option<usize>) -> Self {
        Self { tree, order, table: OnceLock::new() }
    }

    pub fn tabulate(&self) {
        let width = self.tree.text().alphabet().width();
        if let Some(order) = self.order.filter(|order| (order + 1) * width <= TABULATED_BITS) {
            let look_up = |letters: u64| {
                Piece::look_up(
                    self.tree,
                    Word::new(Column::of_window(&Column::window_bytes(letters), width), 0, order + 1),
                )
            };
            let is_word = |letters: u64| {
                width == 2
                    || letters.to_le_bytes().iter().all(|&code| usize::from(code) < self.tree.text().alphabet().size())
            };
            let entry = |letters| if is_word(letters) { look_up(letters) } else { Piece::default() };
            self.table.get_or_init(|| (0..1 << ((order + 1) * width)).map(entry).collect());
        }
    }

    pub fn moments(&self, members: &[Word<'_>], windows: &Windows) -> Moments {
        // Only a damaged tree offers a word so short.
        if members[0].len() < self.order.unwrap_or(0) + 2 {
            return Moments::IMPOSSIBLE;
        }
        let mut pieces = [Pieces::new(), Pieces::new()];
        let [first_pieces, second_pieces] = &mut pieces;
        let one = self.member(members[0], first_pieces, members.len() > 1, windows);
        let Some(other) = members.get(1).map(|&word| self.member(word, second_pieces, true, windows)) else {
            return one.moments;
        };
        let ln_expected = sets::ln_sum(&[one.moments.ln_expected, other.moments.ln_expected]);
        if one.moments == Moments::IMPOSSIBLE || other.moments == Moments::IMPOSSIBLE {
            return if one.moments == Moments::IMPOSSIBLE { other.moments } else { one.moments };
        }
        let share = |first: &Member<'_>, second: &Member<'_>| {
            let covariance = 2.0 * overlaps(first, second, windows) + estimation(first, second);
            (first.moments.ln_expected - ln_expected).exp() * (first.moments.dispersion + covariance)
        };
        Moments { ln_expected, dispersion: share(&one, &other) + share(&other, &one) }.without_noise()
    }

    #[inline]
    fn member<'a>(&self, word: Word<'a>, pieces: &'a mut Pieces, needs_pieces: bool, windows: &Windows) -> Member<'a> {
        let length = word.len();
        let order = self.order.unwrap_or(length - 2);

        if needs_pieces || length > order + 2 {
            pieces.extend((0..length - order).map(|start| match self.table.get() {
                Some(table) => table[word.window(start) as usize & (table.len() - 1)],
                None => Piece::look_up(self.tree, word.skip(start).take(order + 1)),
            }));
        }
        let mut member = Member { word, pieces, moments: Moments::IMPOSSIBLE };
        if length == order + 2 {
            let count = |part: Word<'_>| {
                if part.len() == 0 { self.tree.leaf_count() } else { self.tree.count(part) }
            };
            member.moments = maximal([word.take(length - 1), word.skip(1), word.skip(1).take(order)].map(count));
        } else if member.pieces.iter().all(|piece| piece.count > 0.0) {
            // A few steps at a time cannot underflow, and take one logarithm.
            let mut first = member.pieces[0].count * windows.count(length) / windows.count(order + 1).max(1.0);
            let ln_steps = |steps: &[Piece]| {
                steps.iter().fold(std::mem::replace(&mut first, 1.0), |product, piece| product * piece.step).ln()
            };
            member.moments.ln_expected = member.pieces[1..].chunks(16).map(ln_steps).sum();
            member.moments.dispersion = 1.0 + 2.0 * overlaps(&member, &member, windows) + estimation(&member, &member);
            member.moments = member.moments.without_noise();
        }
        member
    }
}

/// The expected number of `second` that start inside a `first` and share a piece with it, over the
/// mean of `first`.
#[inline]
fn overlaps(first: &Member<'_>, second: &Member<'_>, windows: &Windows) -> f64 {
    let length = first.word.len();
    let (mut sum, mut rest) = (0.0, 1.0);
    for (shift, piece) in (1..).zip(second.pieces[1..].iter().rev()) {
        rest *= piece.step;
        if rest < NEGLIGIBLE {
            break;
        }
        let starts_alike = first.pieces[shift].identity == second.pieces[0].identity;
        if starts_alike && first.word.skip(shift).common_prefix(second.word) == length - shift {
            sum += rest * windows.count(length + shift);
        }
    }
    sum / windows.count(length)
}

/// What estimating the parameters adds to the covariance, over the mean of `first`.
#[inline]
fn estimation(first: &Member<'_>, second: &Member<'_>) -> f64 {
    let (one, other, expected) = (first.pieces, second.pieces, second.moments.ln_expected.exp());
    if expected * (one.len() as f64).powi(2) < NEGLIGIBLE {
        return 0.0;
    }
    let stems = |one, other| shared_weight(one, other, |piece| piece.stem_identity, |piece| piece.inverse_stem_count);
    let pieces = shared_weight(one, other, |piece| piece.identity, |piece| piece.inverse_count);
    // The terms of the first stems cancel all that those add to the sum over stems.
    expected * (stems(&one[1..], &other[1..]) - pieces)
}
