//! One stored structure: a summary and named columns, whether built in memory or opened from a file.

use std::io::{self, Seek, Write};
use std::ops::Range;
use std::sync::Arc;

use rkyv::rancor;
use rkyv::ser::writer::IoWriter;
use rkyv::util::AlignedVec;

use super::Container;
use super::table::Section;
use super::writer::ContainerWriter;
use crate::column::{ArchivedColumnBuffer, Column, ColumnBuffer, ColumnSet, Columns};
use crate::error::{Error, Result};

const SUMMARY: &str = "summary";

#[derive(Debug)]
pub(super) enum Part {
    Built { summary: AlignedVec, columns: ColumnSet },
    Opened { container: Arc<Container>, name: String, columns: Vec<(&'static str, Held)> },
}

/// A column whose archive has been validated once, so that later views cost nothing.
#[derive(Debug)]
pub(super) struct Held {
    archive: Archive,
    bytes: Range<usize>,
    width: usize,
    length: usize,
}

/// The plain bytes of a section.
#[derive(Debug)]
enum Archive {
    Mapped { section: usize },
    Expanded(AlignedVec),
}

impl Archive {
    fn load(container: &Container, part: &str, name: &str) -> Result<Self> {
        let named = |section: &Section| section.part == part && section.name == name;
        let index = container.sections.iter().position(named).ok_or_else(|| container.damaged(name))?;
        let section = &container.sections[index];
        if !section.compressed {
            // Summaries are small and steer everything else, so they are checked at once.
            if name == SUMMARY {
                container.check(section)?;
            }
            return Ok(Self::Mapped { section: index });
        }
        let mut plain = AlignedVec::new();
        container.read(section, |piece| {
            // The length is believed only once frames that hold it have been found.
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
    fn load(container: &Container, part: &str, name: &str) -> Result<Self> {
        let archive = Archive::load(container, part, name)?;
        let plain = archive.bytes(container);
        let archived = rkyv::access::<ArchivedColumnBuffer, rancor::Failure>(plain).ok();
        let (archived, column) =
            archived.and_then(|archived| Some((archived, archived.view()?))).ok_or_else(|| container.damaged(name))?;
        let start = archived.padded_bytes().as_ptr().addr() - plain.as_ptr().addr();
        let (width, length) = (column.width(), column.len());
        Ok(Self { bytes: start..start + archived.padded_bytes().len(), width, length, archive })
    }

    fn view<'a>(&'a self, container: &'a Container) -> Column<'a> {
        Column::new(&self.archive.bytes(container)[self.bytes.clone()], self.width, self.length)
            .unwrap_or(Column::EMPTY)
    }
}

impl Part {
    /// Opens the part called `name` with those of its columns that queries need. Compressed ones
    /// are expanded into memory.
    pub fn open(container: Arc<Container>, name: &str, columns: impl Iterator<Item = &'static str>) -> Result<Self> {
        let columns =
            columns.map(|column| Ok((column, Held::load(&container, name, column)?))).collect::<Result<_>>()?;
        Ok(Self::Opened { container, name: name.to_owned(), columns })
    }

    /// Reads the summary of the part called `name` with `decode`, which may refuse it.
    pub fn summary<T>(container: &Container, name: &str, decode: impl FnOnce(&[u8]) -> Option<T>) -> Result<T> {
        decode(Archive::load(container, name, SUMMARY)?.bytes(container)).ok_or_else(|| container.damaged(SUMMARY))
    }

    pub fn container(&self) -> Option<&Container> {
        match self {
            Self::Built { .. } => None,
            Self::Opened { container, .. } => Some(container),
        }
    }

    /// Copies of columns that were left out on opening.
    pub fn load(&self, names: &[&'static str]) -> Result<ColumnSet> {
        let mut loaded = ColumnSet::default();
        for &column in names {
            let copy = match self {
                Self::Built { .. } => ColumnBuffer::from(self.column(column)),
                Self::Opened { container, name, .. } => Held::load(container, name, column)?.view(container).into(),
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
                    container.check(&container.sections[section])?;
                }
            }
        }
        Ok(())
    }

    /// About how many plain bytes [`write`](Self::write) writes.
    pub fn plain_length(&self) -> u64 {
        match self {
            Self::Built { columns, .. } => columns.iter().map(|(_, column)| column.view().bytes().len() as u64).sum(),
            Self::Opened { container, name, .. } => {
                let sections = container.sections.iter().filter(|section| section.part == *name);
                sections.fold(0, |total, section| total.saturating_add(section.plain_length as u64))
            }
        }
    }

    /// Writes every section as the part called `name`. `failed` says what a failed write means.
    pub fn write<W: Write + Seek>(
        &self,
        name: &str,
        writer: &mut ContainerWriter<'_, W>,
        failed: &dyn Fn(io::Error) -> Error,
    ) -> Result<()> {
        match self {
            Self::Built { summary, columns } => {
                for (column_name, column) in columns.iter() {
                    writer.begin(name, column_name).and_then(|()| archive(column, writer)).map_err(failed)?;
                }
                writer.begin(name, SUMMARY).and_then(|()| writer.write_all(summary)).map_err(failed)
            }
            Self::Opened { container, name: own_name, .. } => {
                for section in container.sections.iter().filter(|section| section.part == *own_name) {
                    writer.begin(name, &section.name).map_err(failed)?;
                    container.read(section, |plain| writer.write_all(plain).map_err(failed))?;
                }
                Ok(())
            }
        }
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
