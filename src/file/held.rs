//! A column of an open file. Its archive is validated once, so that later views cost nothing.

use std::sync::Arc;

use super::Container;
use super::lazy::{Framed, Paged};
use crate::column::{ArchivedShape, Column, ColumnBuffer, Guard};
use crate::error::Result;
use crate::progress::Progress;

/// A section of at most so many bytes is checked on opening, which spares its many reads the guard.
const SMALL: usize = 2 << 10;

#[derive(Debug)]
pub(super) enum Held {
    /// It is read from the map. Without a guard, nothing checks it unless asked.
    Mapped {
        section: usize,
        shape: ArchivedShape,
        guard: Option<Guard>,
    },
    Framed {
        section: usize,
        width: usize,
        length: usize,
        guard: Guard,
    },
    Expanded(ColumnBuffer),
}

impl Held {
    /// A compressed section is checked and expanded into memory.
    pub fn open(container: &Arc<Container>, part: &str, name: &str, progress: &dyn Progress) -> Result<Self> {
        let section = container.find(part, name).ok_or_else(|| container.damaged(name))?;
        let entry = &container.sections[section];
        if entry.compressed {
            let column = ColumnBuffer::from_archive(container.plain(entry, progress)?);
            return column.map(Self::Expanded).ok_or_else(|| container.damaged(name));
        }
        let is_guarded = container.has_pages() && entry.stored_length > SMALL;
        if is_guarded {
            container.check_pages(entry.range().end - ArchivedShape::SIZE..entry.range().end);
            container.damage.check()?;
        } else if container.has_pages() {
            container.check_once(section)?;
        }
        let shape = ArchivedShape::read(container.stored(entry)).ok_or_else(|| container.damaged(name))?;
        let offsets = entry.offset + shape.bytes.start..entry.offset + shape.bytes.end;
        let guard = is_guarded.then(|| Guard(Box::new(Paged { container: Arc::clone(container), section, offsets })));
        Ok(Self::Mapped { section, shape, guard })
    }

    /// A compressed section is expanded only where it is read. Its shape lies in its last frame, so it is given.
    pub fn open_framed(
        container: &Arc<Container>,
        part: &str,
        name: &str,
        width: usize,
        length: usize,
    ) -> Result<Self> {
        let size = Column::size(width, length);
        let fits = |&section: &usize| {
            container.sections[section].plain_length == size.next_multiple_of(8) + ArchivedShape::SIZE
        };
        let section = container.find(part, name).filter(fits).ok_or_else(|| container.damaged(name))?;
        Ok(Self::Framed {
            section,
            width,
            length,
            guard: Guard(Box::new(Framed::new(Arc::clone(container), section, size))),
        })
    }

    pub fn view<'a>(&'a self, container: &'a Container) -> Column<'a> {
        match self {
            Self::Mapped { shape, guard: Some(guard), .. } => Column::guarded(guard, shape.width, shape.length),
            Self::Mapped { section, shape, guard: None } => {
                let bytes = &container.stored(&container.sections[*section])[shape.bytes.clone()];
                Column::unchecked(bytes, shape.width, shape.length)
            }
            Self::Framed { width, length, guard, .. } => Column::guarded(guard, *width, *length),
            Self::Expanded(column) => column.view(),
        }
    }

    /// Checks all of it. Later views then read the map directly.
    pub fn check(&self, container: &Container) -> Result<()> {
        match self {
            Self::Mapped { section, .. } | Self::Framed { section, .. } => container.check_once(*section),
            Self::Expanded(_) => Ok(()),
        }
    }

    pub fn into_buffer(self, container: &Container) -> Result<ColumnBuffer> {
        self.check(container)?;
        Ok(if let Self::Expanded(column) = self { column } else { self.view(container).into() })
    }
}
