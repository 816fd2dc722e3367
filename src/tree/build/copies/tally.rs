//! Counts the nodes of a tree from the common prefixes of its neighbouring leaves, without making them.

/// The figures of some consecutive leaves.
#[derive(Default)]
pub(super) struct Tally {
    pub nodes: usize,
    pub shared_letters: u128,
    pub deepest: usize,
    /// The depths of the nodes that may go on to the left, deepest first, and of those that may go on to the right,
    /// deepest last.
    open_left: Vec<usize>,
    open_right: Vec<usize>,
}

impl Tally {
    /// Adds a leaf that shares `depth` letters with the next.
    #[inline(always)]
    pub fn push(&mut self, depth: usize) {
        self.shared_letters += depth as u128;
        self.deepest = self.deepest.max(depth);
        self.open_node(depth);
    }

    #[inline(always)]
    fn open_node(&mut self, depth: usize) {
        while self.open_right.pop_if(|open| *open > depth).is_some() {}
        match self.open_right.last() {
            Some(&open) if open == depth => return,
            Some(_) => {}
            None => self.open_left.push(depth),
        }
        self.open_right.push(depth);
        self.nodes += 1;
    }

    /// The tally of all the leaves. The very last must have been pushed with a depth of 0, which is the root's.
    pub fn join(tallies: impl Iterator<Item = Self>) -> Self {
        let mut all = Self::default();
        for tally in tallies {
            // The shallowest node is open on both sides.
            let open = tally.open_left.iter().chain(tally.open_right.iter().skip(1));
            all.nodes += tally.nodes - open.clone().count();
            open.for_each(|&depth| all.open_node(depth));
            (all.shared_letters, all.deepest) =
                (all.shared_letters + tally.shared_letters, all.deepest.max(tally.deepest));
        }
        all
    }
}
