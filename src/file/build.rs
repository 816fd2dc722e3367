//! Builds an index, in memory or into a file within a cap on memory.

use std::path::Path;

use super::forms::Workspace;
use super::{Form, Index, PendingFile, SaveOptions};
use crate::column::{bits_for, return_freed_memory};
use crate::error::{Error, Result};
use crate::memory;
use crate::progress::{Progress, check_cancelled};
use crate::scratch::Scratch;
use crate::sequence::{self, Digest, Sequences, Text};
use crate::setters::setters;
use crate::tree::{self, Layout, OnlineTree};

/// What the online builder takes for each letter, at most.
const ONLINE_BYTES: usize = 160;

/// How a tree is built. The bytes of its file are the same either way.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Algorithm {
    /// By sorting the suffixes, in parallel.
    #[default]
    Sorting,
    /// Online, a letter at a time. It is slower, and takes about ten times the memory.
    Ukkonen,
}

/// How an index file is built. No option changes the bytes of the file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct BuildOptions {
    /// The algorithm.
    pub algorithm: Algorithm,
    /// A cap on resident memory, in bytes, the sequences included. What does not fit goes to
    /// scratch files beside the index. By default it is what the system and its control groups allow.
    /// A cap that is given, or tight, also sets glibc's allocator, for the whole process, to keep little freed memory.
    pub memory: Option<u64>,
}

impl BuildOptions {
    setters! {
        /// Sets the algorithm. The default is sorting.
        algorithm: Algorithm,
        /// Limits the resident memory to this many bytes.
        memory: impl Into<Option<u64>>,
    }

    pub(crate) fn min_memory(&self, sequences: &Sequences) -> u64 {
        let online = if self.algorithm == Algorithm::Ukkonen { ONLINE_BYTES * sequences.length() } else { 0 };
        (Layout::min_memory(sequences) + online) as u64
    }
}

impl Index {
    /// Builds an index wholly in memory, in near linear time, on the threads of the current rayon
    /// pool. It takes about ten bytes a letter; [`create`](Self::create) can do with three.
    pub fn build(sequences: Sequences, progress: &dyn Progress) -> Result<Self> {
        Self::build_with(sequences.digest(), sequences, Layout::default(), &Scratch::unused(), progress)
    }

    pub(crate) fn build_with(
        digest: Digest,
        sequences: Sequences,
        layout: Layout,
        scratch: &Scratch,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let alphabet = sequences.alphabet();
        check_cancelled(progress)?;
        let mut columns = sequence::pack(sequences);
        let totals = tree::build(alphabet, &mut columns, layout, scratch, progress)?;
        Ok(Self::of_columns(digest, alphabet, columns, totals))
    }

    /// Turns an online tree into the index that [`build`](Self::build) gives for the same records.
    pub fn freeze(mut online: OnlineTree, progress: &dyn Progress) -> Result<Self> {
        let sequences = online.finish();
        let (digest, alphabet) = (sequences.digest(), sequences.alphabet());
        check_cancelled(progress)?;
        let mut columns = sequence::pack(sequences);
        let totals = tree::freeze(online, alphabet, &mut columns, progress)?;
        Ok(Self::of_columns(digest, alphabet, columns, totals))
    }

    /// Builds an index into a file, which appears whole or not at all. A path that cannot be
    /// written, and a text too large for the memory or the disk, are refused before the work.
    pub fn create(
        path: impl AsRef<Path>,
        sequences: Sequences,
        building: &BuildOptions,
        saving: &SaveOptions,
        progress: &dyn Progress,
    ) -> Result<()> {
        let output = saving.claim(path.as_ref(), progress)?;
        Self::build_into(output, saving.form, (sequences.digest(), sequences), building, progress)
    }

    pub(crate) fn build_into(
        output: PendingFile,
        form: Form,
        (digest, sequences): (Digest, Sequences),
        options: &BuildOptions,
        progress: &dyn Progress,
    ) -> Result<()> {
        let (alphabet, length) = (sequences.alphabet(), sequences.length());
        // The sequences are in memory already, and the system needs a share for its file cache.
        let memory =
            options.memory.map_or_else(|| memory::available() as usize / 8 * 7 + length, |bytes| bytes as usize);
        let is_online = options.algorithm == Algorithm::Ukkonen;
        let min_memory = options.min_memory(&sequences) as usize;
        let layout = Layout::within(memory, &sequences).filter(|_| memory >= min_memory).ok_or_else(|| {
            Error::too_large(format!(
                "indexing {length} letters needs more than {} of memory; it would fit in {}M{}",
                memory::show(memory as f64),
                min_memory.div_ceil(1 << 20),
                if is_online { ", or in far less if built by sorting" } else { "" }
            ))
            .settled_by(if is_online { &["memory", "algorithm"] } else { &["memory"] })
        })?;
        if is_online {
            progress.begin("growing the tree", None);
            return Self::freeze(OnlineTree::of(&sequences, progress)?, progress)?.write(&[], output, form, progress);
        }
        if layout.spills_leaves || options.memory.is_some() {
            return_freed_memory();
        }
        let scratch = Scratch::beside(output.target(), (memory / 8).min(length + (16 << 20)) as u64);
        check_cancelled(progress)?;
        let mut columns = sequence::pack(sequences);
        scratch.require_room(min_disk(&Text::new(alphabet, &columns), form, layout))?;
        let layout = Layout { keeps_nodes: form != Form::Lean, may_be_runs: form != Form::Mapped, ..layout };
        let totals = tree::build(alphabet, &mut columns, layout, &scratch, progress)?;
        Self::of_columns(digest, alphabet, columns, totals).write_within(
            &[],
            output,
            form,
            &Workspace { layout, scratch },
            progress,
        )
    }
}

/// The disk space that a build needs. The estimate is low, so that a build that would fit is never refused.
fn min_disk(text: &Text<'_>, form: Form, layout: Layout) -> u64 {
    let leaves: usize = text.letter_counts().iter().sum();
    let tree = leaves * bits_for(text.length()) / 8 + 2 * leaves;
    let letters = text.length() * text.alphabet().width() / 8;
    // A compressed file of near copies takes next to nothing, and needs no scratch file either.
    if form == Form::Mapped { (tree + letters + if layout.spills_leaves { tree } else { 0 }) as u64 } else { 0 }
}
