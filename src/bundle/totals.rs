//! The summary that is stored with a bundle.

/// Why a bundle ends where it does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, rkyv::Archive, rkyv::Serialize, rkyv::Deserialize)]
pub(crate) enum Cap {
    /// It goes as far as is affordable.
    Chosen,
    Asked,
    /// One query needed no more. No query with an open end may be cut short by that.
    OfQuery,
}

/// What a bundle's summary says.
#[derive(Clone, Copy, Debug, PartialEq, Eq, rkyv::Archive, rkyv::Serialize, rkyv::Deserialize)]
pub(crate) struct Totals {
    pub max_length: Option<usize>,
    pub cap: Cap,
    pub red_nodes: usize,
    pub labels: usize,
    pub labels_stored: bool,
}
