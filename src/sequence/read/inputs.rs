//! Finds the files of a collection in folders, and gives each a name of its own.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use itertools::Itertools;

use super::dataset_name;
use super::limit::Limit;
use super::lines::Lines;
use super::names::has_sequence_suffix;
use super::records::Records;
use super::source;
use crate::error::{IoContext, Result};
use crate::progress::{Progress, Silent};

/// The most folders that are put before a name to tell it from others.
const MAX_FOLDERS_IN_NAME: usize = 4;

/// A sequence file, and the name that its dataset is to have.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Input {
    /// The name.
    pub name: String,
    /// The file.
    pub path: PathBuf,
    is_named_after_file: bool,
}

impl Input {
    /// A file under a name of the caller's choice.
    pub fn new(name: impl Into<String>, path: impl Into<PathBuf>) -> Self {
        Self { name: name.into(), path: path.into(), is_named_after_file: false }
    }

    /// A file under the name that [`dataset_name`] gives it.
    pub(crate) fn named_after(path: impl Into<PathBuf>) -> Self {
        let path = path.into();
        Self { name: dataset_name(&path), path, is_named_after_file: true }
    }

    /// A file, or the sequence files anywhere below a folder, each named as [`dataset_name`] says.
    /// In a folder those are the files that have a sequence's suffix or start as sequences do.
    pub fn find(path: impl AsRef<Path>, progress: &dyn Progress) -> Result<Vec<Self>> {
        if !path.as_ref().is_dir() {
            return Ok(vec![Self::named_after(path.as_ref().to_owned())]);
        }
        let (mut inputs, mut others, mut folders) = (Vec::new(), Vec::new(), vec![path.as_ref().to_owned()]);
        while let Some(folder) = folders.pop() {
            for entry in fs::read_dir(&folder).doing("read", &folder)? {
                let entry = entry.doing("read", &folder)?;
                let path = entry.path();
                // Annotation pipelines write a GFF file beside each genome, with the same name and sequences.
                let is_annotation = |lines: &Lines<'_>| lines.line().is_some_and(|line| line.starts_with(b"##gff"));
                let has_header = || {
                    Lines::open(&path, &Silent)
                        .ok()
                        .filter(|lines| !is_annotation(lines))
                        .and_then(|lines| Records::new(lines, false, Limit::of_memory(Some(0))).ok())
                        .is_some_and(|records| records.has_headers())
                };
                match entry.file_type().doing("read", &path)? {
                    _ if entry.file_name().as_encoded_bytes().starts_with(b".") => {}
                    // Links to folders are not followed, since they can form a loop.
                    kind if kind.is_dir() => folders.push(path),
                    _ if has_sequence_suffix(&path) || (path.is_file() && has_header()) => {
                        inputs.push(Self::named_after(path))
                    }
                    _ => others.push(path),
                }
            }
        }
        if let Some(first) = others.iter().min() {
            let (count, first) = (others.len(), first.display());
            progress
                .note(&format!("passing over {count} files with no header and no sequence's suffix, such as {first}"));
        }
        inputs.sort();
        Ok(inputs)
    }

    /// Where files in different folders would have one name, calls each `FOLDER_NAME`, with as many folders as it
    /// takes to tell them apart. Names that the caller or a manifest chose stay as they are.
    pub(crate) fn separate_names(inputs: &mut [Self], progress: &dyn Progress) {
        let mut by_name = BTreeMap::<_, Vec<_>>::new();
        inputs.iter_mut().for_each(|input| by_name.entry(input.name.clone()).or_default().push(input));
        let mut renamed = Vec::new();
        for mut rivals in by_name.into_values().filter(|rivals| rivals.len() > 1) {
            let files = rivals.iter().map(|input| input.real_path()).unique().count();
            let names_at = |folders: usize| rivals.iter().map(move |input| input.name_with_folders(folders));
            let folders = (0..=MAX_FOLDERS_IN_NAME).find(|&folders| names_at(folders).unique().count() >= files);
            // Files in one folder cannot be told apart, but the others of their name still can.
            let folders = folders.unwrap_or(usize::from(names_at(1).unique().count() > 1));
            for input in rivals.iter_mut().filter(|input| input.is_named_after_file && folders > 0) {
                input.name = input.name_with_folders(folders);
                renamed.push(input.name.clone());
            }
        }
        if let Some(first) = renamed.first() {
            let count = renamed.len();
            progress.note(&format!("{count} files share their names with others, so they are called after their folders too, as in '{first}'"));
        }
    }

    /// Every name that [`separate_names`](Self::separate_names) may have given this input, in this or another batch.
    pub(crate) fn possible_names(&self) -> impl Iterator<Item = String> {
        (0..=MAX_FOLDERS_IN_NAME).map(|folders| self.name_with_folders(folders)).dedup()
    }

    fn name_with_folders(&self, count: usize) -> String {
        if !self.is_named_after_file {
            return self.name.clone();
        }
        // Links are not followed: a folder of links is often what gives files their names.
        let path = std::path::absolute(&self.path).unwrap_or_else(|_| self.path.clone());
        let folders = path.ancestors().skip(1).filter_map(Path::file_name).take(count);
        folders.fold(dataset_name(&path), |name, folder| format!("{}_{name}", folder.to_string_lossy()))
    }

    /// The path by which two inputs are known to be one file.
    pub(crate) fn real_path(&self) -> PathBuf {
        self.path.canonicalize().unwrap_or_else(|_| self.path.clone())
    }

    /// From its size, and whether it is compressed.
    pub(crate) fn estimated_letters(&self) -> u64 {
        self.path.metadata().map_or(0, |found| found.len()) * if source::is_compressed(&self.path) { 4 } else { 1 }
    }
}
