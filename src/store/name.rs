//! The rule for the names of datasets and collections.

use crate::error::{Error, Result};

/// Fails unless `name` can be a dataset's: 1 to 255 bytes with no control character, and not
/// starting like a path, a collection or an option.
pub(super) fn check_name(name: &str) -> Result<()> {
    let problem = if name.is_empty() || name.len() > 255 {
        "must have 1 to 255 bytes"
    } else if name.contains(char::is_control) {
        "must not have control characters"
    } else if ["/", "./", "../", "@", "-"].iter().any(|start| name.starts_with(start)) {
        "must not start with /, ./, ../, @ or -"
    } else {
        return Ok(());
    };
    Err(Error::invalid("name", name, format!("{problem}; choose another")))
}
