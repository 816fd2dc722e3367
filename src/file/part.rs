//! One stored structure: a summary and named columns, whether built in memory or opened from a file.

use std::fs::File;
use std::io::{self, Write};

use std::path::Path;
use std::sync::Arc;

use rkyv::rancor;
use rkyv::ser::writer::IoWriter;
use rkyv::util::AlignedVec;

use super::table::Section;
use super::writer::ContainerWriter;
use super::{Container, Form, PendingFile};
use crate::archive::Small;
use crate::column::{ArchivedShape, Column, ColumnBuffer, ColumnSet, Columns};
use crate::error::{IoContext, Result};
use crate::progress::{Progress, Silent, check_cancelled};
use crate::sequence::Digest;

const SUMMARY: &str = "summary";

#[derive(Debug)]
pub(crate) enum Part {
    Built { name: String, summary: AlignedVec, columns: ColumnSet },
    Opened { container: Arc<Container>, name: String, columns: Vec<(&'static str, Held)> },
}

/// A column whose archive has been validated once, so that later views cost nothing.
#[derive(Debug)]
pub(crate) struct Held {
    archive: Archive,
    shape: ArchivedShape,
}

/// The plain bytes of a section.
#[derive(Debug)]
enum Archive {
    Mapped { section: usize },
    Expanded(AlignedVec),
}

impl Archive {
    fn load(container: &Container, part: &str, name: &str, progress: &dyn Progress) -> Result<Self> {
        let named = |section: &Section| section.part == part && section.name == name;
        let index = container.sections.iter().position(named).ok_or_else(|| container.damaged(name))?;
        let section = &container.sections[index];
        if !section.compressed {
            // Summaries are small and steer everything else, so they are checked at once.
            if name == SUMMARY {
                container.check(section, progress)?;
            }
            return Ok(Self::Mapped { section: index });
        }
        let mut plain = AlignedVec::new();
        container.read(section, progress, |piece| {
            // Memory is reserved only after the frames have confirmed the length, which a damaged table could
            // overstate.
            plain.reserve_exact(section.plain_length - plain.len());
            plain.extend_from_slice(piece);
            Ok(())
        })?;
        Ok(Self::Expanded(plain))
    }

    fn bytes<'a>(&'a self, container: &'a Container) -> &'a [u8] {
        match self {
            Self::Mapped { section } => container.stored(&container.sections[*section]),
            Self::Expanded(plain) => plain,
        }
    }
}

impl Held {
    fn load(container: &Container, part: &str, name: &str, progress: &dyn Progress) -> Result<Self> {
        let archive = Archive::load(container, part, name, progress)?;
        let shape = ArchivedShape::read(archive.bytes(container)).ok_or_else(|| container.damaged(name))?;
        Ok(Self { archive, shape })
    }

    fn view<'a>(&'a self, container: &'a Container) -> Column<'a> {
        self.shape.view(self.archive.bytes(container))
    }
}

impl Part {
    pub fn built(name: String, summary: &impl Small, columns: ColumnSet) -> Self {
        Self::Built { name, summary: summary.to_archive(), columns }
    }

    /// Opens the part called `name` with those of its columns that queries need. Compressed ones
    /// are expanded into memory.
    pub fn open(
        container: Arc<Container>,
        name: &str,
        columns: impl IntoIterator<Item = &'static str>,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let columns = columns
            .into_iter()
            .map(|column| Ok((column, Held::load(&container, name, column, progress)?)))
            .collect::<Result<_>>()?;
        Ok(Self::Opened { container, name: name.to_owned(), columns })
    }

    /// The summary of the part called `name`.
    pub fn summary<T: Small>(container: &Container, name: &str) -> Result<T> {
        T::from_archive(Archive::load(container, name, SUMMARY, &Silent)?.bytes(container))
            .ok_or_else(|| container.damaged(SUMMARY))
    }

    pub fn name(&self) -> &str {
        let (Self::Built { name, .. } | Self::Opened { name, .. }) = self;
        name
    }

    pub fn container(&self) -> Option<&Arc<Container>> {
        match self {
            Self::Built { .. } => None,
            Self::Opened { container, .. } => Some(container),
        }
    }

    /// A value that differs between the layers of one index. A layer's name and summary determine the rest of its
    /// content.
    pub fn fingerprint(&self) -> Result<u64> {
        let mut hasher = blake3::Hasher::new();
        hasher.update(self.name().as_bytes()).update(&[0]);
        match self {
            Self::Built { summary, .. } => hasher.update(summary),
            Self::Opened { container, name, .. } => {
                hasher.update(Archive::load(container, name, SUMMARY, &Silent)?.bytes(container))
            }
        };
        Ok(hasher.finalize().as_bytes().first_chunk().copied().map_or(0, u64::from_le_bytes))
    }

    /// Copies of columns that were left out on opening.
    pub fn load(&self, names: &[&'static str]) -> Result<ColumnSet> {
        let mut loaded = ColumnSet::default();
        for &column in names {
            let copy = match self {
                Self::Built { .. } => ColumnBuffer::from(self.column(column)),
                Self::Opened { container, name, .. } => {
                    Held::load(container, name, column, &Silent)?.view(container).into()
                }
            };
            loaded.insert(column, copy);
        }
        Ok(loaded)
    }

    /// Checks the mapped columns that `wanted` picks against their checksums.
    pub fn check(&self, wanted: impl Fn(&str) -> bool) -> Result<()> {
        if let Self::Opened { container, columns, .. } = self {
            for (_, held) in columns.iter().filter(|(name, _)| wanted(name)) {
                if let Archive::Mapped { section } = held.archive {
                    container.check(&container.sections[section], &Silent)?;
                }
            }
        }
        Ok(())
    }

    /// Writes `parts` as one container, and gives the file its name. What comes from another file
    /// is checked on the way.
    pub fn write_all(
        parts: &[&Self],
        digest: Digest,
        output: PendingFile,
        form: Form,
        progress: &dyn Progress,
    ) -> Result<()> {
        let bytes = parts.iter().fold(0u64, |total, part| total.saturating_add(part.plain_length()));
        progress.begin("writing", Some(bytes));
        let target = output.target();
        let written = output.fill(bytes, |file| {
            let mut writer = ContainerWriter::new(file, form, progress).doing("write", target)?;
            parts.iter().try_for_each(|part| part.write(&mut writer, target, progress))?;
            writer.finish(digest).doing("write", target)
        });
        // The writer can report a cancellation only as an I/O error, so this check comes first.
        check_cancelled(progress)?;
        written?;
        output.publish()
    }

    fn plain_length(&self) -> u64 {
        match self {
            Self::Built { columns, .. } => columns.iter().map(|(_, column)| column.view().bytes().len() as u64).sum(),
            Self::Opened { container, name, .. } => {
                container.sections_of(name).fold(0, |total, section| total.saturating_add(section.plain_length as u64))
            }
        }
    }

    fn write(&self, writer: &mut ContainerWriter<'_, &File>, target: &Path, progress: &dyn Progress) -> Result<()> {
        match self {
            Self::Built { name, summary, columns } => {
                for (column_name, column) in columns.iter() {
                    writer.begin(name, column_name).and_then(|()| archive(column, writer)).doing("write", target)?;
                }
                writer.begin(name, SUMMARY).and_then(|()| writer.write_all(summary)).doing("write", target)
            }
            Self::Opened { container, name, .. } => container.sections_of(name).try_for_each(|section| {
                writer.begin(name, &section.name).doing("write", target)?;
                container.read(section, progress, |plain| writer.write_all(plain).doing("write", target))
            }),
        }
    }

    /// Every part of a container, with no column opened: enough to copy them.
    pub fn all_of(container: &Arc<Container>) -> Vec<Self> {
        let part =
            |name: &str| Self::Opened { container: Arc::clone(container), name: name.to_owned(), columns: Vec::new() };
        container.parts().into_iter().map(part).collect()
    }
}

impl Columns for Part {
    fn column(&self, name: &str) -> Column<'_> {
        match self {
            Self::Built { columns, .. } => columns.column(name),
            Self::Opened { container, columns, .. } => {
                columns.iter().find(|(held, _)| *held == name).map_or(Column::EMPTY, |(_, held)| held.view(container))
            }
        }
    }
}

/// Streams the archive of a column, keeping the cause of a failed write.
fn archive(column: &ColumnBuffer, output: &mut impl Write) -> io::Result<()> {
    rkyv::api::high::to_bytes_in::<_, rancor::BoxedError>(column, IoWriter::new(output))
        .map(drop)
        .map_err(|error| io::Error::other(error.to_string()))
}
