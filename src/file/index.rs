//! An index: a text and its tree, built in memory or opened from a file.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use super::header::VERSION;
use super::{Container, Damage, Form, Part, PendingFile};
use crate::column::ColumnSet;
use crate::error::{Error, Result};
use crate::progress::{Progress, Silent, check_cancelled};
use crate::sequence::{Alphabet, Digest, Spelling, Text};
use crate::setters::setters;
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
    /// Mapped, compressed or lean.
    pub form: Form,
    /// Whether an existing file is replaced.
    pub force: bool,
}

impl SaveOptions {
    setters! {
        /// Sets whether the file is mapped, which is the default, compressed or lean.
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
///
/// # Damaged files
///
/// Each page of a file is checked when it is first read. Lookups in a [`Tree`] cannot fail, so one that meets damage
/// still ends, with an answer that means nothing. Call [`check_reads`](Self::check_reads) before you use the answers, or
/// [`check`](Self::check) before you ask. The queries of [`Datasets`](crate::Datasets) do that for you.
pub struct Index {
    pub(crate) part: Part,
    pub(super) alphabet: Alphabet,
    pub(super) digest: Digest,
    pub(super) totals: Totals,
}

impl Index {
    pub(crate) const PART: &str = PART;

    pub(super) fn of_columns(digest: Digest, alphabet: Alphabet, columns: ColumnSet, totals: Totals) -> Self {
        let Totals { distinct_substrings, longest_repeat, .. } = totals;
        let summary = Summary { alphabet: alphabet.name().to_owned(), distinct_substrings, longest_repeat };
        Self { part: Part::built(PART.to_owned(), &summary, columns), alphabet, digest, totals }
    }

    /// Opens an index file of any form, and gives its whole tree.
    ///
    /// A mapped file opens in constant time, and its pages are checked [as they are read](Self#damaged-files). A
    /// compressed file is checked and expanded into memory. [`Store::open`](crate::Store::open) keeps an expanded copy
    /// instead, and the lookups of [`open`](crate::open) need none. The file must not be changed or truncated while it
    /// is open.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::of_container(Container::open(path.as_ref())?, &Silent)
    }

    pub(crate) fn of_container(container: Container, progress: &dyn Progress) -> Result<Self> {
        Self::in_place(Arc::new(container), progress)?.into_whole(progress)
    }

    /// Writes the index to a file, which appears whole or not at all. The bytes depend only on
    /// the content and the form.
    pub fn save(&self, path: impl AsRef<Path>, options: &SaveOptions, progress: &dyn Progress) -> Result<()> {
        let output = options.claim(path.as_ref(), progress)?;
        self.write(&[], output, options.form, progress)
    }

    /// The tree, in constant time.
    pub fn tree(&self) -> Tree<'_> {
        Tree::new(self.alphabet, &self.part, self.totals)
    }

    /// The text as it was written, with its descriptions, case and unknown letters. Those are decompressed by this
    /// call.
    pub fn spelling(&self) -> Result<Spelling<'_>> {
        Ok(Spelling::new(Text::new(self.alphabet, &self.part), self.part.load(&Spelling::COLUMNS, &Silent)?))
    }

    /// The identity of the content, the same in all forms.
    pub fn digest(&self) -> Digest {
        self.digest
    }

    /// The format version of the file, or the one that would be written.
    pub fn format_version(&self) -> u32 {
        self.part.container().map_or(VERSION, |container| container.version())
    }

    /// Checks all that queries read against its checksums, at the speed of memory. Work that reads most of the index
    /// should call this first, since a [`tree`](Self::tree) taken afterwards no longer checks each read.
    pub fn check(&self) -> Result<()> {
        self.part.check(|_| true)
    }

    /// [`check`](Self::check) for the text and its records alone.
    pub fn check_text(&self) -> Result<()> {
        self.part.check(|name| Text::COLUMNS.contains(&name))
    }

    /// Fails if any read so far, on any thread, has met a damaged page. Otherwise all answers so far are right. It
    /// takes constant time.
    ///
    /// A file of [format version](Self::format_version) 1 has no checksums by page, so there only
    /// [`check`](Self::check) finds damage.
    ///
    /// ```
    /// let index = bustree::Index::open("fixtures/format-2/tiny.bst")?;
    /// let count = index.tree().find("GATTACA").map_or(0, |node| node.count());
    /// index.check_reads()?;
    /// println!("GATTACA occurs {count} times");
    /// # Ok::<(), bustree::Error>(())
    /// ```
    pub fn check_reads(&self) -> Result<()> {
        self.part.container().map_or(Ok(()), |container| container.damage.check())
    }

    pub(crate) fn damage(&self) -> Damage {
        self.part.damage()
    }

    /// Checks everything if reads have already touched much of the file, so that later trees are faster.
    pub(crate) fn check_if_much_read(&self) -> Result<()> {
        if self.part.container().is_some_and(|container| container.is_much_read()) { self.check() } else { Ok(()) }
    }

    /// Checks the names and the ends of the records, for work that lists them all.
    pub(crate) fn check_records(&self) -> Result<()> {
        self.part.check(|name| Text::COLUMNS.contains(&name) && name != Text::LETTERS)
    }

    /// Checks the text unless its pages are checked as they are read.
    pub(crate) fn protect_text(&self) -> Result<()> {
        if self.part.container().is_some_and(|container| container.has_pages()) { Ok(()) } else { self.check_text() }
    }

    /// Checks every byte of an index file of any form, and its content against its digest.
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
        if !text.is_well_formed()
            || Spelling::new(text, part.load(&Spelling::COLUMNS, progress)?).digest() != container.digest()
        {
            let section = "content, which does not match its digest".to_owned();
            return Err(Error::Damaged { path: container.path().to_owned(), section });
        }
        Ok((alphabet, text.records().len(), text.length()))
    }
}

pub(super) fn read_summary(container: &Container) -> Result<(Alphabet, Totals)> {
    if !container.parts().contains(&PART) {
        return Err(Error::NotAnIndex { path: container.path().to_owned() });
    }
    let Summary { alphabet, distinct_substrings, longest_repeat } = Part::summary(container, PART)?;
    Ok((
        alphabet.parse().map_err(|_| container.damaged("summary"))?,
        Totals { distinct_substrings, longest_repeat, ..Totals::default() },
    ))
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
