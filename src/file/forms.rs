//! Which columns of an index each form of file holds, and how the others are made from them.

use std::sync::Arc;

use super::contents::Contents;
use super::frames::Packing;
use super::index::read_summary;
use super::{Container, Form, Index, Part, PendingFile};
use crate::column::{ColumnSet, Columns};
use crate::error::{Error, Result};
use crate::memory;
use crate::progress::Progress;
use crate::scratch::Scratch;
use crate::sequence::{Alphabet, Spelling, Text};
use crate::stats::Annotation;
use crate::transform::{self, Transform};
use crate::tree::{self, Layout, Recovery, Tree};

/// The memory and the scratch files that a change of form may use.
pub(crate) struct Workspace {
    pub(crate) layout: Layout,
    pub(crate) scratch: Scratch,
}

impl Workspace {
    /// For work on a text of `length` letters, with the memory that is available. Scratch files go beside `output`.
    fn beside(output: &PendingFile, length: usize) -> Self {
        let memory = memory::available() as usize / 8 * 7;
        let layout = Layout::sharing_out(memory.saturating_sub(length), length);
        Self { layout, scratch: Scratch::beside(output.target(), memory as u64 / 8) }
    }

    pub(crate) fn in_memory() -> Self {
        Self { layout: Layout::default(), scratch: Scratch::unused() }
    }
}

impl Container {
    /// Whether it is a compressed file whose index answers lookups where it lies.
    pub fn has_transform(&self) -> bool {
        self.find(Index::PART, Transform::MARK).is_some()
    }

    pub fn has_runs(&self) -> bool {
        self.find(Index::PART, Transform::MARK_OF_RUNS).is_some()
    }
}

impl Index {
    /// Opens the text and the transform or the leaves, but recovers nothing. The tree of a compressed file is then not
    /// whole, and unless it [has a transform](Container::has_transform) it is good only for writing again.
    pub(crate) fn in_place(container: Arc<Container>, progress: &dyn Progress) -> Result<Self> {
        let (alphabet, totals) = read_summary(&container)?;
        let by_runs = container.has_runs();
        let tree: Vec<_> = match container.form() {
            Form::Mapped => Tree::COLUMNS.to_vec(),
            _ if container.has_transform() => Transform::columns(by_runs).collect(),
            _ => Vec::new(),
        };
        let is_usable = !tree.is_empty();
        let columns = Text::COLUMNS.into_iter().filter(|&name| !(by_runs && name == Text::LETTERS)).chain(tree);
        let mut part = Part::open(Arc::clone(&container), Self::PART, columns, progress)?;
        if by_runs {
            part.open_framed(Text::LETTERS, alphabet.width(), Text::new(alphabet, &part).length_of_records())?;
        }
        let index = Self { part, alphabet, digest: container.digest(), totals };
        let is_well_formed =
            if is_usable { index.tree().is_well_formed() } else { index.tree().text().is_well_formed() };
        index.check_reads()?;
        if is_well_formed && (alphabet == Alphabet::Dna || !container.has_transform()) {
            Ok(index)
        } else {
            Err(index.damaged("sections, whose sizes disagree"))
        }
    }

    /// Whether its tree has its leaves and nodes at hand.
    pub(crate) fn is_whole(&self) -> bool {
        self.part.column(Tree::NODES).len() > 0
    }

    /// The same index with a whole tree. What is recovered for that is held in memory.
    pub(crate) fn into_whole(mut self, progress: &dyn Progress) -> Result<Self> {
        if !self.is_whole() {
            let recovered = self.recover(&Workspace::in_memory(), progress)?;
            self.part.built.append(recovered);
            if !self.tree().is_well_formed() {
                return Err(self.damaged("sections, whose sizes disagree"));
            }
        }
        Ok(self)
    }

    /// The columns of the tree.
    fn recover(&self, Workspace { layout, scratch }: &Workspace, progress: &dyn Progress) -> Result<ColumnSet> {
        self.check()?;
        if Tree::COLUMNS.iter().all(|name| self.part.has(name)) {
            return self.part.load(&Tree::COLUMNS, progress);
        }
        let (text, layout) = (self.tree().text().whole(), *layout);
        let recovery = Recovery { text: &text, layout, scratch, progress };
        let leaves = || match self.tree().transform() {
            Some(transform) => recovery.leaves(transform).map(|leaves| ColumnSet::of(Tree::LEAVES, leaves)),
            None => self.part.load(&[Tree::LEAVES], progress),
        };
        // Stored nodes would be expanded in memory. If that is short, they are made anew in scratch files.
        let loads_nodes = self.part.has(Tree::NODES) && !layout.spills_leaves;
        let (leaves, stored) =
            rayon::join(leaves, || loads_nodes.then(|| self.part.load(&Tree::NODE_COLUMNS, progress)));
        let mut columns = leaves?;
        columns.append(match stored {
            Some(nodes) => nodes?,
            None => {
                recovery
                    .nodes(columns.column(Tree::LEAVES))?
                    .ok_or_else(|| self.damaged("leaves, which are out of order"))?
                    .0
            }
        });
        tree::link(&text, &mut columns, self.totals, layout, scratch, progress)?;
        self.check_reads().map(|()| columns)
    }

    fn damaged(&self, section: &str) -> Error {
        let path = self.part.container().map(|container| container.path().to_owned());
        Error::Damaged { path: path.unwrap_or_default(), section: section.to_owned() }
    }

    /// Writes the index and `layers` as one file. A lean one leaves the annotations out.
    pub(crate) fn write(
        &self,
        layers: &[Part],
        output: PendingFile,
        form: Form,
        progress: &dyn Progress,
    ) -> Result<()> {
        let workspace = Workspace::beside(&output, self.tree().text().length());
        self.write_within(layers, output, form, &workspace, progress)
    }

    pub(crate) fn write_within(
        &self,
        layers: &[Part],
        output: PendingFile,
        form: Form,
        workspace: &Workspace,
        progress: &dyn Progress,
    ) -> Result<()> {
        let (part, progress) = (&self.part, &workspace.scratch.mappings.pacing(progress));
        let has_transform = self.alphabet == Alphabet::Dna && form != Form::Mapped;
        let mut made = ColumnSet::default();
        if has_transform && !part.has(Transform::MARK) {
            made = self.transform(workspace, progress)?;
        }
        let by_runs =
            has_transform && (part.has(Transform::MARK_OF_RUNS) || made.get(Transform::MARK_OF_RUNS).is_some());
        let is_annotation = |layer: &&Part| Annotation::is_name(layer.name());
        let tree_columns: &[&str] = match form {
            Form::Lean if has_transform => &[],
            Form::Lean => &[Tree::LEAVES],
            // The nodes of near copies would be nearly all of the file, and only an annotation is read beside them.
            Form::Compressed if by_runs && !layers.iter().any(|layer| is_annotation(&layer)) => &[],
            Form::Compressed if has_transform => &Tree::NODE_COLUMNS,
            _ => &Tree::COLUMNS,
        };
        if !tree_columns.iter().all(|name| part.has(name)) {
            made.append(self.recover(workspace, progress)?);
        }

        let bulk = if form == Form::Mapped { Packing::Plain } else { Packing::Fast };
        let text_packing = |name| match name {
            Text::LETTERS if by_runs => Packing::Thorough,
            _ if has_transform => Packing::Plain,
            _ => bulk,
        };
        let sections = (Text::COLUMNS.into_iter().map(|name| (name, text_packing(name))))
            .chain(Spelling::COLUMNS.map(|name| (name, Packing::Fast)))
            .chain(Transform::columns(by_runs).filter(|_| has_transform).map(|name| (name, Packing::Plain)))
            .chain(tree_columns.iter().map(|&name| (name, bulk)));
        let mut contents = Contents::default();
        for (name, packing) in sections {
            match made.get(name) {
                Some(column) => contents.add_made(part, name, column, packing),
                None => contents.add(part, name, packing)?,
            }
        }
        contents.add_summary(part)?;
        let mut kept = layers.iter().filter(|layer| form != Form::Lean || !is_annotation(layer));
        kept.try_for_each(|layer| contents.add_layer(layer, form))?;
        self.check_reads()?;
        contents.write(self.digest, output, form, progress)
    }

    /// The columns of the transform, made from the leaves.
    fn transform(&self, workspace: &Workspace, progress: &dyn Progress) -> Result<ColumnSet> {
        self.check()?;
        // A compressed file of version 1 has its leaves and nodes only in compressed sections.
        let is_at_hand = self.is_whole() || self.part.built.get(Tree::LEAVES).is_some();
        let loaded = if is_at_hand { None } else { Some(self.part.load(&[Tree::LEAVES, Tree::NODES], progress)?) };
        let column = |name| loaded.as_ref().map_or_else(|| self.part.column(name), |loaded| loaded.column(name));
        let (leaves, nodes) = (column(Tree::LEAVES), column(Tree::NODES).len().max(self.totals.internal_nodes));
        transform::build(self.tree().text(), leaves, nodes, workspace.layout.max_runs(leaves.len()), progress)
    }
}
