//! One stored structure: a summary and named columns, each of which is in memory or in an open file.

use std::sync::Arc;

use super::held::Held;
use super::{Container, Damage};
use crate::archive::Small;
use crate::column::{Column, ColumnBuffer, ColumnSet, Columns};
use crate::error::Result;
use crate::progress::{Progress, Silent};

pub(super) const SUMMARY: &str = "summary";

#[derive(Debug)]
pub(crate) struct Part {
    name: String,
    /// The summary of a part that was built. That of an opened part is in its file.
    summary: Vec<u8>,
    container: Option<Arc<Container>>,
    /// Those columns of the file that have been opened.
    held: Vec<(&'static str, Held)>,
    /// The columns that were built, or recovered from those of the file.
    pub(super) built: ColumnSet,
}

impl Part {
    pub fn built(name: String, summary: &impl Small, built: ColumnSet) -> Self {
        Self { name, summary: summary.to_archive().to_vec(), container: None, held: Vec::new(), built }
    }

    /// Opens the part called `name` with those of its columns that queries need. Compressed ones are expanded into
    /// memory.
    pub fn open(
        container: Arc<Container>,
        name: &str,
        columns: impl IntoIterator<Item = &'static str>,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let open = |column| Ok((column, Held::open(&container, name, column, progress)?));
        let held = columns.into_iter().map(open).collect::<Result<_>>()?;
        Ok(Self { held, ..Self::unopened(container, name) })
    }

    /// Also opens a compressed column of this shape, which is expanded only where it is read.
    pub(super) fn open_framed(&mut self, column: &'static str, width: usize, length: usize) -> Result<()> {
        let held =
            self.container.iter().map(|container| Held::open_framed(container, &self.name, column, width, length));
        self.held.extend(held.map(|held| Ok((column, held?))).collect::<Result<Vec<_>>>()?);
        Ok(())
    }

    fn unopened(container: Arc<Container>, name: &str) -> Self {
        Self { container: Some(container), ..Self::built(name.to_owned(), &(), ColumnSet::default()) }
    }

    /// Every part of a container, with no column opened: enough to copy them.
    pub fn all_of(container: &Arc<Container>) -> Vec<Self> {
        container.parts().into_iter().map(|name| Self::unopened(Arc::clone(container), name)).collect()
    }

    /// The summary of the part called `name`.
    pub fn summary<T: Small>(container: &Container, name: &str) -> Result<T> {
        T::from_archive(&stored_summary(container, name)?).ok_or_else(|| container.damaged(SUMMARY))
    }

    pub(super) fn summary_bytes(&self) -> Result<Vec<u8>> {
        self.container
            .as_ref()
            .map_or_else(|| Ok(self.summary.clone()), |container| stored_summary(container, &self.name))
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn container(&self) -> Option<&Arc<Container>> {
        self.container.as_ref()
    }

    /// The names of all its columns, opened or not.
    pub(super) fn column_names(&self) -> impl Iterator<Item = &str> {
        let stored = self.container.iter().flat_map(|container| container.sections_of(&self.name));
        let built = self.built.iter().map(|(name, _)| -> &str { name });
        stored.map(|section| section.name.as_str()).filter(|&name| name != SUMMARY).chain(built)
    }

    pub(super) fn has(&self, column: &str) -> bool {
        self.column_names().any(|name| name == column)
    }

    /// A value that differs between the layers of one index. A layer's name and summary determine the rest of its
    /// content.
    pub fn fingerprint(&self) -> Result<u64> {
        let hash =
            blake3::Hasher::new().update(self.name.as_bytes()).update(&[0]).update(&self.summary_bytes()?).finalize();
        Ok(hash.as_bytes().first_chunk().copied().map_or(0, u64::from_le_bytes))
    }

    /// Checked copies of columns, which need not have been opened.
    pub fn load(&self, names: &[&'static str], progress: &dyn Progress) -> Result<ColumnSet> {
        let mut loaded = ColumnSet::default();
        for &column in names {
            let copy = match (self.built.get(column), &self.container) {
                (None, Some(container)) => {
                    Held::open(container, &self.name, column, progress)?.into_buffer(container)?
                }
                _ => ColumnBuffer::from(self.column(column)),
            };
            loaded.insert(column, copy);
        }
        Ok(loaded)
    }

    /// Checks the opened columns that `wanted` picks against their checksums.
    pub fn check(&self, wanted: impl Fn(&str) -> bool) -> Result<()> {
        let Some(container) = &self.container else { return Ok(()) };
        self.held.iter().filter(|(name, _)| wanted(name)).try_for_each(|(_, held)| held.check(container))
    }

    /// Where reads of its file record the damage that they meet.
    pub fn damage(&self) -> Damage {
        self.container.as_ref().map_or_else(Damage::default, |container| container.damage.clone())
    }
}

fn stored_summary(container: &Container, part: &str) -> Result<Vec<u8>> {
    let section = container.find(part, SUMMARY).ok_or_else(|| container.damaged(SUMMARY))?;
    container.plain(&container.sections[section], &Silent)
}

impl Columns for Part {
    fn column(&self, name: &str) -> Column<'_> {
        match (self.held.iter().find(|(held, _)| *held == name), &self.container) {
            (Some((_, held)), Some(container)) => held.view(container),
            _ => self.built.column(name),
        }
    }
}
