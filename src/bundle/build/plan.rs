//! Decides, before anything is built, the cap and whether labels are stored, or refuses.

use super::estimate::{Estimate, Size};
use super::{BundleOptions, Construction, Labels};
use crate::bundle::{Cap, Variants};
use crate::column::bits_for;
use crate::error::{Error, Result};
use crate::memory::{self, show};
use crate::progress::Progress;

/// An automatic cap limits the counting to about a minute on one core, and the words to `CHOSEN_LETTERS`.
const CHOSEN_STEPS: f64 = 2e10;
const CHOSEN_LETTERS: usize = 64;

/// A bundle that needs more steps than this, about a day on one core, is refused.
const MAX_STEPS: f64 = 3e13;

#[derive(Debug)]
pub(crate) struct Plan {
    pub max_length: Option<usize>,
    pub cap: Cap,
    pub(super) construction: Construction,
    labels: Labels,
    /// The most labels that can be stored.
    room: f64,
    estimated_labels: f64,
}

/// The memory and the budget that a bundle must fit in.
struct Limits {
    memory: f64,
    budget: f64,
    bytes_per_label: f64,
}

impl Limits {
    /// The memory that counting takes: two copies of the nodes, and the suffixes in hand.
    fn counting_memory(size: Size) -> f64 {
        56.0 * size.nodes + 48.0 * size.held
    }

    fn can_count(&self, size: Size, steps: f64) -> bool {
        size.steps <= steps && Self::counting_memory(size) <= self.memory
    }

    fn room(&self, size: Size) -> f64 {
        // Inverse links are numbered in 32 bits.
        let by_memory =
            if size.nodes < 1e8 { (self.memory - 120.0 * size.nodes) / (4.0 + self.bytes_per_label) } else { 0.0 };
        by_memory.min(self.budget / self.bytes_per_label).max(0.0)
    }
}

impl Plan {
    pub fn new(variants: Variants<'_>, options: &BundleOptions, progress: &dyn Progress) -> Result<Self> {
        let (relation, text) = (variants.relation, variants.tree.text());
        relation.check_alphabet(text.alphabet())?;
        let block_length = relation.block_length();
        if let Some(cap) = options.max_length {
            relation.check_length("maximum length", cap.to_string(), cap)?;
            if cap == 0 {
                return Err(Error::invalid("maximum length", "0", "leaves no words; allow at least one block"));
            }
        }
        let too_large = |problem: String| Error::too_large(format!("cannot bundle {relation}: {problem}"));
        if text.length() >= u32::MAX as usize {
            return Err(too_large("a bundle has fewer than 2^32 letters; `score` and `search` need none".to_owned()));
        }

        progress.begin("estimating the bundle", None);
        let estimate = Estimate::new(variants, options.max_length.unwrap_or(usize::MAX), progress)?;
        let bytes_per_label = bits_for(text.length()) as f64 / 8.0;
        let limits =
            Limits { memory: memory::available() as f64, budget: options.label_budget as f64, bytes_per_label };
        let deepest = |fits: &dyn Fn(Size) -> bool| {
            let max_blocks = (CHOSEN_LETTERS / block_length).min(estimate.blocks().max(1));
            (1..=max_blocks)
                .take_while(|&blocks| fits(estimate.size(blocks)))
                .last()
                .map(|blocks| blocks * block_length)
        };
        let advice = |cap: Option<usize>| {
            cap.map_or("a stricter relation".to_owned(), |cap| format!("a maximum length of {cap}"))
        };
        let size_at = |cap: Option<usize>| estimate.size(cap.map_or(usize::MAX, |cap| cap / block_length));

        let mut max_length = options.max_length;
        let asked = size_at(max_length);
        if options.labels == Labels::Stored && asked.labels > limits.room(asked) {
            let about = if estimate.is_complete || max_length.is_some() { "about" } else { "over" };
            return Err(too_large(format!(
                "{about} {:.1e} labels would take {}, and there is room for {}; derive the labels on demand, allow them more room, or use {}",
                asked.labels,
                show(asked.labels * bytes_per_label),
                show(limits.room(asked) * bytes_per_label),
                advice(deepest(&|size| size.labels <= limits.room(size)))
            )).settled_by(&["labels derived", "label_budget", "max_length"]));
        }
        let quick = deepest(&|size| limits.can_count(size, CHOSEN_STEPS));
        if max_length.is_none() && !(estimate.is_complete && limits.can_count(asked, CHOSEN_STEPS)) {
            let cap = *max_length.insert(quick.unwrap_or(block_length));
            progress.note(&format!(
                "capping the bundle at {cap} letters, since all of it would take too long; give a maximum length to choose the cap"
            ));
        }
        let size = size_at(max_length);
        if !limits.can_count(size, MAX_STEPS) {
            return Err(too_large(format!(
                "about {:.1e} nodes would take {:.1e} steps and {} of memory, of which {} is available; use {}",
                size.nodes,
                size.steps,
                show(Limits::counting_memory(size)),
                show(limits.memory),
                advice(quick)
            ))
            .settled_by(&["max_length"]));
        }
        let (labels, construction) = (options.labels, options.construction);
        let cap = if options.max_length.is_some() { Cap::Asked } else { Cap::Chosen };
        Ok(Self { max_length, cap, construction, labels, room: limits.room(size), estimated_labels: size.labels })
    }

    /// Decides whether the labels are stored. It uses their exact number, since the estimate can be wrong.
    pub(super) fn stores_labels(&self, labels: usize, progress: &dyn Progress) -> Result<bool> {
        let stored = self.labels != Labels::Derived && labels as f64 <= self.room;
        if self.labels == Labels::Stored && !stored {
            let problem = format!(
                "the bundle has {labels} labels, and room for {:.0}; derive them on demand, or allow them more room",
                self.room
            );
            return Err(Error::too_large(problem).settled_by(&["labels derived", "label_budget"]));
        }
        if !stored {
            progress.note(&format!(
                "labels are derived on demand: the estimate was {:.1e}, and {labels} were counted",
                self.estimated_labels
            ));
        }
        Ok(stored)
    }
}
