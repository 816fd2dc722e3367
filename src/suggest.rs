//! Suggests what a mistyped name was meant to be.

/// The name most similar to `written`, if any is within one or two typing errors of it.
pub(crate) fn nearest<T: AsRef<[u8]>>(written: &[u8], names: impl IntoIterator<Item = T>) -> Option<String> {
    const LONGEST: usize = 255;
    let lowered = |name: &[u8]| String::from_utf8_lossy(&name[..name.len().min(LONGEST)]).to_lowercase();
    let (written, max_distance) = (lowered(written), (written.len() / 3).clamp(1, 3));
    let distance = |name: &T| {
        let name = lowered(name.as_ref());
        // An accession is often given without its version.
        if name.strip_prefix(&written).is_some_and(|rest| rest.starts_with('.')) {
            0
        } else {
            strsim::osa_distance(&written, &name)
        }
    };
    let (min_distance, name) =
        names.into_iter().map(|name| (distance(&name), name)).min_by_key(|(distance, _)| *distance)?;
    (min_distance <= max_distance).then(|| String::from_utf8_lossy(name.as_ref()).into_owned())
}

/// The end of a message that offers `similar`.
pub(crate) fn offer(similar: Option<&str>) -> String {
    similar.map_or(String::new(), |name| format!(". Did you mean '{name}'?"))
}
