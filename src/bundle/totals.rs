//! The summary that is stored with a bundle.

/// Why a bundle has the maximum length that it has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, rkyv::Archive, rkyv::Serialize, rkyv::Deserialize)]
pub(crate) enum Cap {
    /// No length was asked for, so the bundle is as long as is affordable.
    Chosen,
    Asked,
    /// The length is what one query needed. A later query with no upper length must not use this bundle.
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
