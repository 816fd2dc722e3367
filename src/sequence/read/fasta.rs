//! Parses FASTA, and PIR, which adds a line of title to it.

use super::letters::SequenceLines;
use super::lines::says_nothing;
use super::prose::{self, NotLetters};
use crate::error::Result;

/// Reads the record whose header is the present line.
pub(super) fn read(source: &mut SequenceLines<'_>, header: &mut Vec<u8>, letters: &mut Vec<u8>) -> Result<()> {
    let number = source.lines.number();
    take_header(source, header)?;
    if !source.verbatim {
        take_sentences(source, header)?;
        let is_empty = source.lines.line().is_none_or(|line| line.first() == Some(&b'>'));
        if is_empty && header.iter().rev().take_while(|letter| b"ACGTUNacgtun".contains(letter)).count() >= 15 {
            let message = "this record is empty, since its letters stand on the header's line; move them to the next";
            source.lines.note_once_at("letters in header", number, message);
        }
    }
    while source.lines.line().is_some_and(|line| line.first() != Some(&b'>')) {
        source.take_line(letters)?;
    }
    Ok(())
}

/// Reads a record such as `>P1;NAME`, a title, letters up to a `*`, and perhaps lines of annotation.
pub(super) fn read_pir(source: &mut SequenceLines<'_>, header: &mut Vec<u8>, letters: &mut Vec<u8>) -> Result<()> {
    take_header(source, header)?;
    if header.get(2) == Some(&b';') {
        header.drain(..3);
    }
    if source.lines.line().is_some_and(|line| line.first() != Some(&b'>')) {
        extend_header(source, header)?;
    }
    let before = letters.len();
    while let Some(line) = source.lines.line().filter(|line| line.first() != Some(&b'>')) {
        let is_annotation = matches!(line, [b'A'..=b'Z', b';', ..]);
        if is_annotation { source.lines.skip()? } else { source.take_line(letters)? }
    }
    if letters[before..].ends_with(b"*") {
        letters.pop();
    }
    Ok(())
}

/// Replaces `header` with the present line, without its first character.
pub(super) fn take_header(source: &mut SequenceLines<'_>, header: &mut Vec<u8>) -> Result<()> {
    let line = source.lines.line().and_then(|line| line.get(1..)).unwrap_or_default();
    header.clear();
    header.extend_from_slice(source.lines.decode(line.trim_ascii()).as_bytes());
    source.lines.advance()
}

fn extend_header(source: &mut SequenceLines<'_>, header: &mut Vec<u8>) -> Result<()> {
    let more = source.lines.decode(source.lines.line().unwrap_or_default().trim_ascii());
    if !more.is_empty() {
        header.push(b' ');
        header.extend_from_slice(more.as_bytes());
    }
    source.lines.advance()
}

/// Keeps words that follow a header out of the letters. They are the rest of the header if letters come after
/// them, and otherwise stand in place of a sequence.
#[inline]
fn take_sentences(source: &mut SequenceLines<'_>, header: &mut Vec<u8>) -> Result<()> {
    let is_sentence = |line: &[u8]| {
        let is_something_else = || {
            says_nothing(line) || line.contains(&b'>') || (source.allows_oligos && super::oligo::read(line).is_some())
        };
        let has_space = memchr::memchr(b' ', line).is_some();
        prose::is_placeholder(line)
            || (has_space && !is_something_else() && prose::judge(line) == Some(NotLetters::Sentence))
    };
    if !source.lines.line().is_some_and(is_sentence) {
        return Ok(());
    }
    let (number, own_length) = (source.lines.number(), header.len());
    extend_header(source, header)?;
    source.lines.skip_while(says_nothing)?;
    if source.lines.line().is_none_or(|line| line.first() == Some(&b'>')) {
        let words = String::from_utf8_lossy(&header.split_off(own_length)).trim().chars().take(80).collect::<String>();
        let message = format!("'{words}' is not a sequence, so this record is empty, as is any other like it");
        source.lines.note_once_at("empty record", number, &message);
    } else {
        let message = "taking these words as the rest of the header, here and in any other record like it";
        source.lines.note_once_at("long header", number, message);
    }
    Ok(())
}
