//! What a file's content is called.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use encoding_rs::WINDOWS_1252;

/// The groups of suffixes that come off a name, outermost first, at most one from each.
const SUFFIXES: [&[&str]; 2] = [
    &["gz", "bgz", "bz2", "xz", "zst"],
    &[
        "bst", "bstz", "fa", "fasta", "fas", "fna", "faa", "ffn", "frn", "fsa", "mfa", "fq", "fastq", "gb", "gbk",
        "gbff", "embl", "seq", "pep", "txt", "2bit", "gff", "gff3",
    ],
];

/// A file's name without the extensions of known formats: `GCF_000005845.2` for
/// `genomes/GCF_000005845.2.fna.gz`. Standard input, `-`, is `stdin`.
pub fn dataset_name(path: impl AsRef<Path>) -> String {
    let path = path.as_ref();
    if path == Path::new("-") {
        return "stdin".to_owned();
    }
    let whole = path.file_name().unwrap_or(path.as_os_str()).to_string_lossy();
    let mut name = whole.as_ref();
    for group in SUFFIXES {
        if let Some((stem, suffix)) = name.rsplit_once('.')
            && !stem.is_empty()
            && group.iter().any(|known| known.eq_ignore_ascii_case(suffix))
        {
            name = stem;
        }
    }
    name.to_owned()
}

/// Whether the name says that the file holds sequences, perhaps compressed.
pub(super) fn has_sequence_suffix(path: &Path) -> bool {
    let whole = path.file_name().unwrap_or_default().to_string_lossy();
    let suffix = whole
        .get(dataset_name(path).len()..)
        .unwrap_or_default()
        .split('.')
        .nth(1)
        .unwrap_or_default()
        .to_ascii_lowercase();
    SUFFIXES[1].contains(&suffix.as_str()) && !["bst", "bstz", "txt", "gff", "gff3"].contains(&suffix.as_str())
}

/// The file that a cell of a manifest in `folder` names. Where no file has just that name, the cell may have been
/// written on Windows, or start at the home folder.
pub(super) fn locate_file(folder: &Path, written: &[u8]) -> PathBuf {
    let literal = folder.join(OsStr::from_bytes(written));
    if literal.exists() {
        return literal;
    }
    let text = str::from_utf8(written).map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(written).0, Into::into);
    let text = text.replace('\\', "/");
    let at_home = text.strip_prefix("~/").and_then(|rest| Some(std::env::home_dir()?.join(rest)));
    Some(at_home.unwrap_or_else(|| folder.join(text))).filter(|path| path.exists()).unwrap_or(literal)
}
