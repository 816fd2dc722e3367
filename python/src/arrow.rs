//! Offers rows through Arrow's C stream interface.

use std::borrow::Cow;
use std::fmt::Write;
use std::sync::Arc;
use std::thread::{self, ThreadId};

use arrow_array::ffi_stream::FFI_ArrowArrayStream;
use arrow_array::{ArrayRef, Float64Array, Int64Array, LargeStringArray, RecordBatch, RecordBatchIterator};
use arrow_buffer::{BooleanBufferBuilder, NullBuffer, OffsetBuffer};
use arrow_schema::{ArrowError, DataType, Field, Schema};
use bustree::rows::{Cells, Column, ColumnType, Value, Values};
use pyo3::prelude::*;

use crate::table::Pass;

pub fn stream(columns: &[Column], mut pass: Pass) -> FFI_ArrowArrayStream {
    let field = |column: &Column| {
        let kind = match column.kind {
            ColumnType::Integer => DataType::Int64,
            ColumnType::Number => DataType::Float64,
            _ => DataType::LargeUtf8,
        };
        Field::new(column.name, kind, true)
    };
    let (schema, owner) = (Arc::new(Schema::new(Vec::from_iter(columns.iter().map(field)))), thread::current().id());
    let own_schema = Arc::clone(&schema);
    let batches = std::iter::from_fn(move || {
        let chunk =
            pass.next_with(|worker| worker.next_with(|| on_thread(owner, |py| worker.attend(py)))).transpose()?;
        let chunk = chunk.map_err(|error| ArrowError::ExternalError(error.to_string().replace('\0', " ").into()));
        Some(chunk.and_then(|chunk| RecordBatch::try_new(Arc::clone(&own_schema), chunk.iter().map(array).collect())))
    });
    FFI_ArrowArrayStream::new(Box::new(RecordBatchIterator::new(batches, schema)))
}

/// A reader may call from a thread of its own while another holds the GIL and waits for it. Only the thread that asked
/// for the stream can safely take the GIL.
fn on_thread(owner: ThreadId, work: impl FnOnce(Python<'_>) -> PyResult<()>) -> PyResult<()> {
    if thread::current().id() == owner { Python::attach(work) } else { Ok(()) }
}

fn array(cells: &Cells) -> ArrayRef {
    let nulls = (!cells.missing.is_empty()).then(|| {
        let mut is_valid = BooleanBufferBuilder::new(cells.len());
        is_valid.append_n(cells.len(), true);
        cells.missing.iter().for_each(|&row| is_valid.set_bit(row, false));
        NullBuffer::new(is_valid.finish())
    });
    let is_present = |row: usize| nulls.as_ref().is_none_or(|nulls| nulls.is_valid(row));
    match &cells.values {
        Values::Integers(values) => {
            Arc::new(Int64Array::new(values.iter().map(|&value| value as i64).collect(), nulls))
        }
        Values::Numbers(values) => Arc::new(Float64Array::new(values.clone().into(), nulls)),
        Values::Mixed(values) => Arc::new(LargeStringArray::from_iter(values.iter().map(text_of))),
        Values::Text { bytes, ends } => {
            let offsets = OffsetBuffer::new([0].into_iter().chain(ends.iter().map(|&end| end as i64)).collect());
            let escaped = |_| (0..ends.len()).map(|row| is_present(row).then(|| text_at(bytes, ends, row))).collect();
            Arc::new(LargeStringArray::try_new(offsets, bytes.clone().into(), nulls.clone()).unwrap_or_else(escaped))
        }
    }
}

/// Bytes that are not UTF-8 are written as `\xNN`.
pub fn text(bytes: &[u8]) -> Cow<'_, str> {
    str::from_utf8(bytes).map(Cow::from).unwrap_or_else(|_| {
        let mut text = String::new();
        for chunk in bytes.utf8_chunks() {
            text.push_str(chunk.valid());
            chunk.invalid().iter().for_each(|byte| _ = write!(text, "\\x{byte:02x}"));
        }
        text.into()
    })
}

pub fn text_at<'a>(bytes: &'a [u8], ends: &[usize], row: usize) -> Cow<'a, str> {
    text(&bytes[row.checked_sub(1).map_or(0, |before| ends[before])..ends[row]])
}

pub fn text_of(value: &Value) -> Option<Cow<'_, str>> {
    match value {
        Value::Text(bytes) => Some(text(bytes)),
        Value::Integer(integer) => Some(integer.to_string().into()),
        _ => None,
    }
}
