//! How long words are shown.

/// Whether long words are cut.
#[derive(Clone, Copy, clap::Args)]
pub struct WordLimit {
    /// Show words of over 200 letters whole
    #[arg(long)]
    full_words: bool,
}

impl WordLimit {
    pub fn letters(self) -> usize {
        if self.full_words { usize::MAX } else { 200 }
    }

    /// A word of `length` letters as it is shown. `prefix` gives at most so many of its letters.
    pub fn show(self, length: usize, prefix: impl FnOnce(usize) -> Vec<u8>) -> Vec<u8> {
        let mut shown = prefix(length.min(self.letters()));
        if length > self.letters() {
            shown.extend(b"...");
        }
        shown
    }
}
