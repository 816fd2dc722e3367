//! An index: a text and its tree, built in memory or opened from a file.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use super::header::VERSION;
use super::part::Part;
use crate::progress::{Progress, Silent, check_cancelled};
use crate::setters::setters;

use super::{Container, Form, PendingFile};
use crate::column::ColumnSet;
use crate::error::{Error, Result};
use crate::sequence::{Alphabet, Digest, Spelling, Text};
use crate::tree::{Totals, Tree};

/// The index's name among the parts of a container.
const PART: &str = "index";

#[derive(rkyv::Archive, rkyv::Serialize, rkyv::Deserialize)]
struct Summary {
    alphabet: String,
    distinct_substrings: u128,
    longest_repeat: usize,
}

/// How [`Index::save`] writes.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SaveOptions {
    /// Mapped or compressed.
    pub form: Form,
    /// Whether an existing file is replaced.
    pub force: bool,
}

impl SaveOptions {
    setters! {
        /// Sets whether the file is mapped, which is the default, or compressed.
        form: Form,
        /// Sets whether an existing file is replaced.
        force: bool,
    }

    pub(crate) fn claim(&self, path: &Path, progress: &dyn Progress) -> Result<PendingFile> {
        if path.metadata().is_ok_and(|found| !found.is_file()) {
            return Err(Error::invalid(
                "output",
                path.as_os_str().as_encoded_bytes(),
                "is not a regular file; choose another",
            ));
        }
        let output = PendingFile::claim(path, progress)?;
        if !self.force {
            output.refuse_existing()?;
        }
        Ok(output)
    }
}

/// A suffix tree with its text. It is immutable, and may be shared between threads.
pub struct Index {
    pub(crate) part: Part,
    alphabet: Alphabet,
    digest: Digest,
    totals: Totals,
}

impl Index {
    pub(crate) const PART: &str = PART;

    pub(super) fn of_columns(digest: Digest, alphabet: Alphabet, columns: ColumnSet, totals: Totals) -> Self {
        let Totals { distinct_substrings, longest_repeat } = totals;
        let summary = Summary { alphabet: alphabet.name().to_owned(), distinct_substrings, longest_repeat };
        Self { part: Part::built(PART.to_owned(), &summary, columns), alphabet, digest, totals }
    }

    /// Opens an index file of either form.
    ///
    /// A mapped file opens in constant time: its header, length and table are checked, and
    /// [`check`](Self::check) or [`verify`](Self::verify) does the rest. It must not be changed or
    /// truncated while it is open. A compressed file is checked and expanded into memory;
    /// [`Store::open`](crate::Store::open) keeps an expanded copy instead.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::of_container(Container::open(path.as_ref())?, &Silent)
    }

    pub(crate) fn of_container(container: Container, progress: &dyn Progress) -> Result<Self> {
        let (alphabet, totals) = read_summary(&container)?;
        let container = Arc::new(container);
        let part = Part::open(Arc::clone(&container), PART, Text::COLUMNS.into_iter().chain(Tree::COLUMNS), progress)?;
        let index = Self { part, alphabet, digest: container.digest(), totals };
        if !index.tree().is_well_formed() {
            let section = "sections, whose sizes disagree".to_owned();
            return Err(Error::Damaged { path: container.path().to_owned(), section });
        }
        Ok(index)
    }

    /// Writes the index to a file, which appears whole or not at all. The bytes depend only on
    /// the content and the form.
    pub fn save(&self, path: impl AsRef<Path>, options: &SaveOptions, progress: &dyn Progress) -> Result<()> {
        let output = options.claim(path.as_ref(), progress)?;
        self.write(output, options.form, progress)
    }

    pub(crate) fn write(&self, output: PendingFile, form: Form, progress: &dyn Progress) -> Result<()> {
        Part::write_all(&[&self.part], self.digest, output, form, progress)
    }

    /// The tree, in constant time.
    pub fn tree(&self) -> Tree<'_> {
        Tree::new(self.alphabet, &self.part, self.totals)
    }

    /// The text as it was written, with its descriptions, case and unknown letters. Those are decompressed by this
    /// call.
    pub fn spelling(&self) -> Result<Spelling<'_>> {
        Ok(Spelling::new(Text::new(self.alphabet, &self.part), self.part.load(&Spelling::COLUMNS)?))
    }

    /// The identity of the content, the same in both forms.
    pub fn digest(&self) -> Digest {
        self.digest
    }

    /// The format version of the file, or the one that would be written.
    pub fn format_version(&self) -> u32 {
        self.part.container().map_or(VERSION, |container| container.header.version)
    }

    /// Checks what queries read against its checksums, at the speed of memory. Work that reads
    /// most of the index should call this first. Without it, a query on a damaged file still
    /// ends, but its answer may be wrong.
    pub fn check(&self) -> Result<()> {
        self.part.check(|_| true)
    }

    /// [`check`](Self::check) for the text and its records alone.
    pub fn check_text(&self) -> Result<()> {
        self.part.check(|name| Text::COLUMNS.contains(&name))
    }

    /// Checks every byte of an index file of either form, and its content against its digest.
    /// An [`Error::Damaged`] names the section at fault.
    pub fn verify(path: impl AsRef<Path>, progress: &dyn Progress) -> Result<()> {
        Self::verify_container(&Arc::new(Container::open(path.as_ref())?), progress).map(drop)
    }

    /// Returns the alphabet, the records and the length.
    pub(crate) fn verify_container(
        container: &Arc<Container>,
        progress: &dyn Progress,
    ) -> Result<(Alphabet, usize, usize)> {
        container.verify(progress)?;
        let (alphabet, _) = read_summary(container)?;
        let part = Part::open(Arc::clone(container), PART, Text::COLUMNS, progress)?;
        check_cancelled(progress)?;

        let text = Text::new(alphabet, &part);
        if !text.is_well_formed() || Spelling::new(text, part.load(&Spelling::COLUMNS)?).digest() != container.digest()
        {
            let section = "content, which does not match its digest".to_owned();
            return Err(Error::Damaged { path: container.path().to_owned(), section });
        }
        Ok((alphabet, text.records().len(), text.length()))
    }
}

fn read_summary(container: &Container) -> Result<(Alphabet, Totals)> {
    if !container.parts().contains(&PART) {
        return Err(Error::NotAnIndex { path: container.path().to_owned() });
    }
    let Summary { alphabet, distinct_substrings, longest_repeat } = Part::summary(container, PART)?;
    Ok((alphabet.parse().map_err(|_| container.damaged("summary"))?, Totals { distinct_substrings, longest_repeat }))
}

impl fmt::Debug for Index {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Index")
            .field("digest", &self.digest)
            .field("tree", &self.tree())
            .finish_non_exhaustive()
    }
}
