//! Writes one line of a table, field by field.

use super::escape::{escape_json, escape_tsv};
use crate::sequence::{Region, Strand, Text};
use crate::stats::Number;

/// A line that is being written. It ends when it is dropped.
pub(crate) struct Line<'a> {
    bytes: &'a mut Vec<u8>,
    is_json: bool,
    is_empty: bool,
}

impl<'a> Line<'a> {
    #[inline(always)]
    pub(super) fn new(bytes: &'a mut Vec<u8>, is_json: bool) -> Self {
        Self { bytes, is_json, is_empty: true }
    }

    /// A line of fields between tabs.
    pub fn tsv(bytes: &'a mut Vec<u8>) -> Self {
        Self::new(bytes, false)
    }

    /// In JSON, gives the next field its key.
    #[inline(always)]
    pub fn key(self, name: &str) -> Self {
        if self.is_json {
            self.bytes.extend_from_slice(if self.is_empty { b"{\"" } else { b",\"" });
            self.bytes.extend_from_slice(name.as_bytes());
            self.bytes.extend_from_slice(b"\":");
        }
        self
    }

    #[inline(always)]
    fn next_field(&mut self) -> &mut Vec<u8> {
        if !std::mem::replace(&mut self.is_empty, false) && !self.is_json {
            self.bytes.push(b'\t');
        }
        self.bytes
    }

    #[inline(always)]
    pub fn text(mut self, text: impl AsRef<[u8]>) -> Self {
        if self.is_json {
            escape_json(text.as_ref(), self.next_field())
        } else {
            escape_tsv(text.as_ref(), self.next_field())
        }
        self
    }

    /// A field that the caller has made safe by the rules of its own format.
    #[inline(always)]
    pub fn verbatim(mut self, text: impl AsRef<[u8]>) -> Self {
        self.next_field().extend_from_slice(text.as_ref());
        self
    }

    #[inline(always)]
    pub fn integer(self, value: impl itoa::Integer) -> Self {
        self.verbatim(itoa::Buffer::new().format(value))
    }

    #[inline]
    pub fn number(mut self, value: Number) -> Self {
        value.write_to(self.next_field());
        self
    }

    #[inline]
    pub fn missing(self) -> Self {
        let mark = if self.is_json { "null" } else { "NA" };
        self.verbatim(mark)
    }

    #[inline(always)]
    pub fn strand(self, strand: Strand) -> Self {
        self.text(if strand == Strand::Forward { "+" } else { "-" })
    }

    /// The first three fields of BED.
    #[inline(always)]
    pub fn bed(self, text: &Text<'_>, region: Region) -> Self {
        self.text(text.record(region.record).name).integer(region.start - 1).integer(region.end)
    }

    /// A last field that only some lines have.
    #[inline(always)]
    pub fn text_if_any(self, text: Option<&str>) -> Self {
        match text {
            Some(text) => self.text(text),
            None => self,
        }
    }
}

impl Drop for Line<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        if self.is_json {
            self.bytes.push(b'}');
        }
        self.bytes.push(b'\n');
    }
}
