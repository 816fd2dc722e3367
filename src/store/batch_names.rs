//! Settles the names of a batch of files: a name that is stored never changes, and no two files share one.

use std::collections::{BTreeMap, HashSet};

use super::catalog::Catalog;
use super::quiet::Quiet;
use super::rows::{DatasetRow, SourceRow};
use super::stamp::source_key;
use crate::error::{Error, Result};
use crate::progress::{Progress, check_cancelled};
use crate::sequence::{Input, ReadOptions, Sequences};

/// A name that an input may have had in an earlier batch, and the content that is stored under it.
struct EarlierName {
    input: usize,
    name: String,
    digest: [u8; 32],
    /// What the input held when it was last indexed, if that is known.
    source_digest: Option<[u8; 32]>,
}

/// Whether a file is called `NAME` or `FOLDER_NAME` depends on the other files of its batch. This gives each
/// file the name under which the store has it already, if there is one.
pub(super) fn with_stored_names(
    catalog: &Catalog<'_>,
    inputs: &[Input],
    reading: &ReadOptions,
    progress: &dyn Progress,
) -> Result<Vec<Input>> {
    let mut earlier = catalog.read(|tables| {
        let mut earlier = Vec::new();
        for (index, input) in inputs.iter().enumerate() {
            if tables.get::<DatasetRow>(input.name.as_bytes())?.is_some() {
                continue;
            }
            for name in input.possible_names() {
                if let Some(row) = tables.get::<DatasetRow>(name.as_bytes())? {
                    let key = source_key(&input.path, reading).unwrap_or_default();
                    let source_digest = tables.get::<SourceRow>(&key)?.map(|row| row.digest);
                    earlier.push(EarlierName { input: index, name, digest: row.digest, source_digest });
                }
            }
        }
        Ok(earlier)
    })?;
    // Files whose content is known claim their names first, which spares reading the others.
    earlier.sort_by_key(|earlier| earlier.source_digest.is_none());
    let mut taken: HashSet<_> = inputs.iter().map(|input| input.name.clone()).collect();
    let mut inputs = inputs.to_vec();
    for EarlierName { input, name, digest, source_digest } in earlier {
        let read =
            || Sequences::read(&[&inputs[input].path], reading, &Quiet(progress)).ok().map(|read| read.digest().0);
        if !taken.contains(&name) && source_digest.or_else(read) == Some(digest) {
            taken.insert(name.clone());
            inputs[input].name = name;
        }
        // A file that cannot be read is reported later, but a cancellation must end the batch.
        check_cancelled(progress)?;
    }
    Ok(inputs)
}

/// Returns the inputs whose names do not clash. A file that is listed twice counts once. Different files with the same
/// name are each passed to `report` with an error.
pub(crate) fn distinct<'a, T>(inputs: &'a [Input], report: &mut impl FnMut(&Input, Result<T>)) -> Vec<&'a Input> {
    let mut by_name = BTreeMap::<_, Vec<_>>::new();
    inputs.iter().for_each(|input| by_name.entry(&input.name).or_default().push(input));
    by_name.retain(|name, claims| {
        let Some(rival) = claims[1..].iter().find(|other| other.real_path() != claims[0].real_path()) else {
            return true;
        };
        let (first, rival) = (claims[0].path.display(), rival.path.display());
        let problem =
            format!("is claimed twice: {first} and {rival} would both be '{name}'; give each a name of its own");
        claims.iter().for_each(|input| report(input, Err(Error::invalid("name", name, &problem))));
        false
    });
    by_name.into_values().map(|claims| claims[0]).collect()
}
