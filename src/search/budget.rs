//! Limits the work spent in the tree, so that a search can change to scanning the text in good time.

/// How much work a lookup in the tree may take before a scan of the text would be faster.
pub(super) struct Budget {
    /// The work that is left, measured in the letters that a scan could read in the same time.
    steps: usize,
    max_hits: usize,
}

impl Budget {
    /// The budget of one pattern in a text of `length` letters.
    pub fn for_text(length: usize) -> Self {
        Self { steps: 4 * length + 400, max_hits: (length / 256).max(1 << 16) }
    }

    /// Takes `steps` from the budget. Returns `None` if it is used up, or if there are too many `hits` to hold.
    #[inline]
    pub fn spend(&mut self, steps: usize, hits: usize) -> Option<()> {
        self.steps = self.steps.checked_sub(steps).filter(|_| hits <= self.max_hits)?;
        Some(())
    }
}
