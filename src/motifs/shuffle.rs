//! Scrambles a sample: each window is shuffled, or drawn afresh from a Markov chain.

use rayon::prelude::*;

use super::chain::Chain;
use super::sample::{Sample, UNKNOWN};
use crate::random::Random;

#[derive(Clone, Copy)]
pub(super) enum Scramble<'a> {
    /// Keeps the count of each word of `order + 1` letters in each window.
    Shuffle {
        order: usize,
    },
    Draw(&'a Chain),
}

/// So many scrambled `copies` of each window in turn. Unknown letters stay where they are.
pub(super) fn scrambled(sample: &Sample, scramble: Scramble<'_>, copies: usize, random: Random) -> Sample {
    const WINDOWS_PER_TASK: usize = 256;
    let mut control = Sample::blank(sample.windows.iter().flat_map(|window| std::iter::repeat_n(window, copies)));
    let (mut rest, mut passed) = (&mut control.codes[..], 0);
    let mut targets = Vec::with_capacity(control.windows.len());
    for window in &control.windows {
        let (before_end, after) = rest.split_at_mut(window.letters.end - passed);
        targets.push(&mut before_end[window.letters.start - passed..]);
        (rest, passed) = (after, window.letters.end);
    }
    targets.par_chunks_mut(WINDOWS_PER_TASK).enumerate().for_each(|(task, targets)| {
        let (mut random, mut shuffler) = (random.for_task(task), Shuffler::default());
        for (index, target) in (task * WINDOWS_PER_TASK..).zip(targets) {
            target.copy_from_slice(sample.letters(&sample.windows[index / copies]));
            match scramble {
                Scramble::Draw(chain) => chain.draw_over(target, &mut random),
                Scramble::Shuffle { order } => {
                    target.split_mut(|&code| code == UNKNOWN).for_each(|run| shuffler.shuffle(run, order, &mut random))
                }
            }
        }
    });
    control
}

/// Draws uniformly among the sequences that have the same words of a length. Those are the Euler paths of a graph whose
/// vertices are the contexts. A random tree of last exits, by Wilson's walk, makes sure that a path uses every edge.
#[derive(Default)]
struct Shuffler {
    /// For each context, the letters that follow it.
    exits: Vec<Vec<u8>>,
}

impl Shuffler {
    /// An order above 0 is for DNA.
    fn shuffle(&mut self, run: &mut [u8], order: usize, random: &mut Random) {
        if order == 0 {
            return random.shuffle(run);
        }
        let Some((opening, rest)) = run.split_at_mut_checked(order) else { return };
        let contexts = 1 << (2 * order);
        let next = |context: usize, code: u8| (context << 2 | usize::from(code)) & (contexts - 1);
        self.exits.resize(contexts, Vec::new());
        self.exits.iter_mut().for_each(Vec::clear);
        let first = opening.iter().fold(0, |context, &code| next(context, code));
        let last = rest.iter().fold(first, |context, &code| {
            self.exits[context].push(code);
            next(context, code)
        });

        // Exits are taken from the end of each list, so the one that must come last is moved to the front.
        let mut is_in_tree = 1u64 << last;
        for start in (0..contexts).filter(|&context| context != last) {
            let mut context = start;
            while is_in_tree >> context & 1 == 0 && !self.exits[context].is_empty() {
                let exits = &mut self.exits[context];
                let chosen = random.below(exits.len());
                exits.swap(0, chosen);
                context = next(context, exits[0]);
            }
            context = start;
            while is_in_tree >> context & 1 == 0 && !self.exits[context].is_empty() {
                is_in_tree |= 1 << context;
                context = next(context, self.exits[context][0]);
            }
        }
        for (context, exits) in self.exits.iter_mut().enumerate() {
            let fixed = usize::from(context != last).min(exits.len());
            random.shuffle(&mut exits[fixed..]);
        }
        rest.iter_mut().fold(first, |context, code| {
            *code = self.exits[context].pop().unwrap_or(*code);
            next(context, *code)
        });
    }
}
