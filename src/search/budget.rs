//! Limits the work spent in the tree, so that a search can change to scanning the text in good time.

/// How much asking the tree may cost before scanning is the better way.
pub(super) struct Budget {
    /// In letters that a scan could read in the time.
    steps: usize,
    most_hits: usize,
}

impl Budget {
    /// The budget of one pattern in a text of `length` letters.
    pub fn for_text(length: usize) -> Self {
        Self { steps: 4 * length + 400, most_hits: (length / 256).max(1 << 16) }
    }

    /// Returns `None` once it is spent.
    #[inline]
    pub fn spend(&mut self, steps: usize, hits: usize) -> Option<()> {
        self.steps = self.steps.checked_sub(steps).filter(|_| hits <= self.most_hits)?;
        Some(())
    }
}
