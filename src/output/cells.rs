//! Rows held by column, for those who hand them on to a data frame.

use super::row::{Column, ColumnType, Value};

/// The values of one column in some consecutive rows.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cells {
    /// A missing value stands here as 0, or as empty text.
    pub values: Values,
    /// The rows whose values are missing, in ascending order.
    pub missing: Vec<usize>,
}

/// The values of a column, in the layout that suits its [`ColumnType`].
#[derive(Clone, Debug, PartialEq)]
pub enum Values {
    /// Names or words.
    Text {
        /// All of them, end to end. They need not be UTF-8.
        bytes: Vec<u8>,
        /// Where each ends.
        ends: Vec<usize>,
    },
    /// Counts and coordinates.
    Integers(Vec<u64>),
    /// Statistics. One that is too small for an `f64` is 0, and one that is too large is infinite.
    Numbers(Vec<f64>),
    /// Values of several types, or integers that may not fit 64 bits.
    Mixed(Vec<Value>),
}

impl Cells {
    /// No values, for this column.
    pub fn new(column: &Column) -> Self {
        let values = match column.kind {
            ColumnType::Text => Values::Text { bytes: Vec::new(), ends: Vec::new() },
            ColumnType::Integer => Values::Integers(Vec::new()),
            ColumnType::Number => Values::Numbers(Vec::new()),
            ColumnType::Mixed => Values::Mixed(Vec::new()),
        };
        Self { values, missing: Vec::new() }
    }

    /// The number of rows.
    #[inline]
    pub fn len(&self) -> usize {
        match &self.values {
            Values::Text { ends, .. } => ends.len(),
            Values::Integers(values) => values.len(),
            Values::Numbers(values) => values.len(),
            Values::Mixed(values) => values.len(),
        }
    }

    /// Whether there is no row.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Adds later rows of the same column.
    pub fn append(&mut self, later: &Self) {
        let before = self.len();
        self.missing.extend(later.missing.iter().map(|row| before + row));
        match (&mut self.values, &later.values) {
            (Values::Text { bytes, ends }, Values::Text { bytes: more, ends: more_ends }) => {
                ends.extend(more_ends.iter().map(|end| bytes.len() + end));
                bytes.extend_from_slice(more);
            }
            (Values::Integers(values), Values::Integers(more)) => values.extend_from_slice(more),
            (Values::Numbers(values), Values::Numbers(more)) => values.extend_from_slice(more),
            (Values::Mixed(values), Values::Mixed(more)) => values.extend_from_slice(more),
            _ => (0..later.len()).for_each(|_| self.push_missing()),
        }
    }

    #[inline]
    pub(super) fn push_text(&mut self, text: impl AsRef<[u8]>) {
        if let Values::Text { bytes, ends } = &mut self.values {
            bytes.extend_from_slice(text.as_ref());
            ends.push(bytes.len());
        }
    }

    #[inline]
    pub(super) fn push_integer(&mut self, value: u64) {
        if let Values::Integers(values) = &mut self.values {
            values.push(value);
        }
    }

    #[inline]
    pub(super) fn push_number(&mut self, value: f64) {
        match &mut self.values {
            Values::Numbers(values) if !value.is_nan() => values.push(value),
            _ => self.push_missing(),
        }
    }

    pub(super) fn push_value(&mut self, value: Value) {
        match &mut self.values {
            Values::Mixed(values) if value != Value::Missing => values.push(value),
            _ => self.push_missing(),
        }
    }

    pub(crate) fn push_missing(&mut self) {
        self.missing.push(self.len());
        match &mut self.values {
            Values::Text { bytes, ends } => ends.push(bytes.len()),
            Values::Integers(values) => values.push(0),
            Values::Numbers(values) => values.push(0.0),
            Values::Mixed(values) => values.push(Value::Missing),
        }
    }
}
