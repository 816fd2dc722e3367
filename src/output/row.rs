//! Describes a kind of row once. Its Rust type, its columns and its TSV and JSON forms all follow from that.

use bstr::BString;

use super::cells::Cells;
use super::line::Line;
use crate::sequence::Strand;
use crate::stats::Number;

/// A kind of row. The module [`rows`](crate::rows) has all of them.
pub trait Row: Send + Sized + 'static {
    /// Its columns, in the order of the struct's fields.
    const COLUMNS: &'static [Column];
}

/// The name and the type of one column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Column {
    /// Its title in TSV, and its key in JSON.
    pub name: &'static str,
    /// What it holds.
    pub kind: ColumnType,
    /// Whether a value may be missing, which TSV writes as `NA`.
    pub is_optional: bool,
}

/// What a column holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ColumnType {
    /// A name, a word or a strand.
    Text,
    /// A count or a coordinate.
    Integer,
    /// A real number, which may lie outside the range of `f64`.
    Number,
    /// A [`Value`], whose type differs from row to row, or an integer that may not fit 64 bits.
    Mixed,
}

/// A field of a table of keys and values.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Value {
    /// A name or a word.
    Text(BString),
    /// A count.
    Integer(u128),
    /// Nothing, which TSV writes as `NA`.
    Missing,
}

impl Value {
    pub(crate) fn text(text: impl AsRef<[u8]>) -> Self {
        Self::Text(text.as_ref().into())
    }

    pub(crate) fn count(count: usize) -> Self {
        Self::Integer(count as u128)
    }
}

/// A type that a row's field may have.
pub(crate) trait Field {
    /// What a query hands over, so that a row which is only written allocates nothing.
    type Borrowed<'a>;
    const KIND: ColumnType;
    const IS_OPTIONAL: bool = false;

    fn to_owned(value: Self::Borrowed<'_>) -> Self;
    fn write<'l>(value: Self::Borrowed<'_>, line: Line<'l>) -> Line<'l>;
    fn push(value: Self::Borrowed<'_>, cells: &mut Cells);
}

macro_rules! fields {
    ($($owned:ty, $borrowed:ty, $kind:ident, $write:expr, $push:expr;)*) => {$(
        impl Field for $owned {
            type Borrowed<'a> = $borrowed;
            const KIND: ColumnType = ColumnType::$kind;

            #[inline]
            fn to_owned(value: Self::Borrowed<'_>) -> Self {
                value.into()
            }

            #[inline(always)]
            fn write<'l>(value: Self::Borrowed<'_>, line: Line<'l>) -> Line<'l> {
                $write(line, value)
            }

            #[inline(always)]
            fn push(value: Self::Borrowed<'_>, cells: &mut Cells) {
                $push(cells, value)
            }
        }
    )*};
}

fields! {
    String, &'a str, Text, Line::text, Cells::push_text;
    BString, &'a [u8], Text, Line::text, Cells::push_text;
    Strand, Strand, Text, Line::strand, |cells, strand| Cells::push_text(cells, if strand == Strand::Forward { "+" } else { "-" });
    usize, usize, Integer, Line::integer, |cells, value| Cells::push_integer(cells, value as u64);
    u64, u64, Integer, Line::integer, Cells::push_integer;
    u128, u128, Mixed, Line::integer, |cells, value| Cells::push_value(cells, Value::Integer(value));
    Number, Number, Number, Line::number, |cells, value| Cells::push_number(cells, Number::to_f64(value));
    f64, f64, Number, write_real, Cells::push_number;
    Value, Value, Mixed, write_value, Cells::push_value;
}

fn write_real(line: Line<'_>, value: f64) -> Line<'_> {
    Option::<Number>::write(Number::from_f64(value), line)
}

fn write_value(line: Line<'_>, value: Value) -> Line<'_> {
    match value {
        Value::Text(text) => line.text(text),
        Value::Integer(integer) => line.integer(integer),
        Value::Missing => line.missing(),
    }
}

impl<T: Field> Field for Option<T> {
    type Borrowed<'a> = Option<T::Borrowed<'a>>;
    const KIND: ColumnType = T::KIND;
    const IS_OPTIONAL: bool = true;

    #[inline]
    fn to_owned(value: Self::Borrowed<'_>) -> Self {
        value.map(T::to_owned)
    }

    #[inline(always)]
    fn write<'l>(value: Self::Borrowed<'_>, line: Line<'l>) -> Line<'l> {
        match value {
            Some(value) => T::write(value, line),
            None => line.missing(),
        }
    }

    #[inline(always)]
    fn push(value: Self::Borrowed<'_>, cells: &mut Cells) {
        match value {
            Some(value) => T::push(value, cells),
            None => cells.push_missing(),
        }
    }
}

/// The borrowed fields of one row.
pub(crate) trait Fields {
    type Row: Row;

    fn into_row(self) -> Self::Row;
    /// Writes the first `columns` fields.
    fn write(self, line: Line<'_>, columns: usize);
    fn push(self, columns: &mut [Cells]);
}

/// Defines each public row, and beside it the struct of borrowed fields from which a query makes it.
macro_rules! rows {
    ($($(#[$doc:meta])+ $row:ident from $fields:ident { $($(#[$field_doc:meta])+ $field:ident: $type:ty,)+ })*) => {$(
        $(#[$doc])+
        #[derive(Clone, Debug, PartialEq)]
        #[non_exhaustive]
        pub struct $row {
            $($(#[$field_doc])+ pub $field: $type,)+
        }

        impl Row for $row {
            const COLUMNS: &'static [Column] = &[$(Column {
                name: stringify!($field),
                kind: <$type as Field>::KIND,
                is_optional: <$type as Field>::IS_OPTIONAL,
            }),+];
        }

        pub(crate) struct $fields<'a> {
            $(pub $field: <$type as Field>::Borrowed<'a>,)+
        }

        impl Fields for $fields<'_> {
            type Row = $row;

            fn into_row(self) -> $row {
                $row { $($field: <$type as Field>::to_owned(self.$field),)+ }
            }

            #[inline(always)]
            fn write(self, mut line: Line<'_>, columns: usize) {
                let mut written = 0..columns;
                $(if written.next().is_some() {
                    line = <$type as Field>::write(self.$field, line.key(stringify!($field)));
                })+
                drop(line);
            }

            fn push(self, columns: &mut [Cells]) {
                let mut columns = columns.iter_mut();
                $(if let Some(cells) = columns.next() {
                    <$type as Field>::push(self.$field, cells);
                })+
            }
        }
    )*};
}

pub(crate) use rows;
