//! Lists the sections of a file that is to be written, and writes them.

use std::io::{self, Write};

use rkyv::rancor;
use rkyv::ser::writer::IoWriter;

use super::frames::Packing;
use super::part::SUMMARY;
use super::table::Section;
use super::writer::ContainerWriter;
use super::{Container, Form, Part, PendingFile};
use crate::column::ColumnBuffer;
use crate::error::{Error, IoContext, Result};
use crate::progress::{Progress, check_cancelled};
use crate::sequence::Digest;

/// Where the bytes of a section come from.
enum Source<'a> {
    Column(&'a ColumnBuffer),
    Stored(&'a Container, &'a Section),
    Summary(Vec<u8>),
}

struct Entry<'a> {
    part: &'a str,
    name: &'a str,
    source: Source<'a>,
    packing: Packing,
}

#[derive(Default)]
pub(super) struct Contents<'a>(Vec<Entry<'a>>);

impl<'a> Contents<'a> {
    /// Adds a column that `part` has in memory or in its file.
    pub fn add(&mut self, part: &'a Part, name: &'a str, packing: Packing) -> Result<()> {
        let stored = |container: &'a Container| {
            Some(Source::Stored(container, &container.sections[container.find(part.name(), name)?]))
        };
        let source = part.built.get(name).map(Source::Column).or_else(|| stored(part.container()?));
        let path = || part.container().map(|container| container.path().to_owned()).unwrap_or_default();
        let source = source.ok_or_else(|| Error::Damaged { path: path(), section: format!("section '{name}'") })?;
        self.0.push(Entry { part: part.name(), name, source, packing });
        Ok(())
    }

    /// Adds a column that was made for `part`.
    pub fn add_made(&mut self, part: &'a Part, name: &'a str, column: &'a ColumnBuffer, packing: Packing) {
        self.0.push(Entry { part: part.name(), name, source: Source::Column(column), packing });
    }

    pub fn add_summary(&mut self, part: &'a Part) -> Result<()> {
        let source = Source::Summary(part.summary_bytes()?);
        self.0.push(Entry { part: part.name(), name: SUMMARY, source, packing: Packing::Plain });
        Ok(())
    }

    /// Adds all of a bundle or an annotation.
    pub fn add_layer(&mut self, layer: &'a Part, form: Form) -> Result<()> {
        let packing = if form == Form::Mapped { Packing::Plain } else { Packing::Fast };
        layer.column_names().try_for_each(|name| self.add(layer, name, packing))?;
        self.add_summary(layer)
    }

    /// Writes one container, and gives the file its name. What comes from another file is checked on the way.
    pub fn write(&self, digest: Digest, output: PendingFile, form: Form, progress: &dyn Progress) -> Result<()> {
        let bytes = self.0.iter().fold(0u64, |total, entry| total.saturating_add(entry.source.plain_length() as u64));
        progress.begin("writing", Some(bytes));
        let target = output.target();
        let written = output.fill(bytes, |file| {
            let mut writer = ContainerWriter::new(file, form, progress).doing("write", target)?;
            for Entry { part, name, source, packing } in &self.0 {
                writer.begin(part, name, *packing).doing("write", target)?;
                match source {
                    Source::Column(column) => archive(column, &mut writer).doing("write", target),
                    Source::Summary(bytes) => writer.write_all(bytes).doing("write", target),
                    Source::Stored(container, section) => {
                        container.read(section, progress, |plain| writer.write_all(plain).doing("write", target))
                    }
                }?;
            }
            writer.finish(digest).doing("write", target)
        });
        // The writer can report a cancellation only as an I/O error, so this check comes first.
        check_cancelled(progress)?;
        written?;
        output.publish()
    }
}

impl Source<'_> {
    fn plain_length(&self) -> usize {
        match self {
            Self::Column(column) => column.view().packed().len(),
            Self::Stored(_, section) => section.plain_length,
            Self::Summary(bytes) => bytes.len(),
        }
    }
}

/// Writes bundles or annotations as one file, with no index.
pub(crate) fn write_layers(
    layers: &[&Part],
    digest: Digest,
    output: PendingFile,
    form: Form,
    progress: &dyn Progress,
) -> Result<()> {
    let mut contents = Contents::default();
    layers.iter().try_for_each(|layer| contents.add_layer(layer, form))?;
    contents.write(digest, output, if form == Form::Lean { Form::Compressed } else { form }, progress)
}

/// Streams the archive of a column, keeping the cause of a failed write.
fn archive(column: &ColumnBuffer, output: &mut impl Write) -> io::Result<()> {
    rkyv::api::high::to_bytes_in::<_, rancor::BoxedError>(column, IoWriter::new(output))
        .map(drop)
        .map_err(|error| io::Error::other(error.to_string()))
}
