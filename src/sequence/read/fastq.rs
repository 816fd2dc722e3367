//! Parses FASTQ, whose letters and qualities may be wrapped.

use super::fasta::take_header;
use super::letters::SequenceLines;
use crate::error::Result;

const TRUNCATED: &str = "the file ends inside a FASTQ record; copy it again";

/// Reads the record whose header is the present line. Its qualities are appended to `qualities`, if that is given.
pub(super) fn read(
    source: &mut SequenceLines<'_>,
    header: &mut Vec<u8>,
    letters: &mut Vec<u8>,
    mut qualities: Option<&mut Vec<u8>>,
) -> Result<()> {
    if source.lines.line().is_none_or(|line| !line.starts_with(b"@")) {
        return Err(source.lines.error("a FASTQ record must start here with '@'; check the record before it"));
    }
    take_header(source, header)?;
    let before = letters.len();
    while source.lines.line().is_some_and(|line| line.first() != Some(&b'+')) {
        source.take_line(letters)?;
    }
    let (lines, length) = (&mut source.lines, letters.len() - before);
    let title = lines.line().ok_or_else(|| lines.error(TRUNCATED))?[1..].trim_ascii();
    if !title.is_empty() && lines.decode(title).as_bytes() != header {
        return Err(lines.error("the '+' line names another record than its '@' line; correct or clear it"));
    }
    lines.advance()?;

    // Qualities may start with '@' or '+', so only their number tells where they end.
    let (first_line, mut missing) = (lines.number(), length);
    while missing > 0 {
        let piece = lines.line().ok_or_else(|| lines.error(TRUNCATED))?.trim_ascii_end();
        let taken = piece.len().min(missing);
        qualities.iter_mut().for_each(|qualities| qualities.extend_from_slice(&piece[..taken]));
        missing -= taken;
        if let [first, rest @ ..] = &piece[taken..] {
            let is_header = *first == b'@' && !rest.is_empty() && lines.number() == first_line;
            // Only a whole record after it shows that this is a header, and not too many qualities.
            if is_header && starts_with_record_body(lines.peek_next_lines()?) {
                lines.note_once(
                    "a header starts in the middle of this line, as when files are joined and one lacks its last \
                     newline; reading a new record from each such '@'",
                );
                return lines.restart_at(taken);
            }
            let problem = format!("the qualities do not number {length} as the letters do; correct this record");
            return Err(lines.error_at(first_line, problem));
        }
        if taken == 0 {
            lines.skip()?;
        } else if !lines.next_piece()? {
            lines.advance()?;
        }
    }
    Ok(())
}

fn starts_with_record_body(ahead: &[u8]) -> bool {
    ahead.first().is_some_and(u8::is_ascii_alphabetic)
}
