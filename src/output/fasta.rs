//! Sequences as FASTA.

use std::io::{self, Write};

pub fn write_fasta(mut output: impl Write, header: &[u8], letters: &[u8]) -> io::Result<()> {
    output.write_all(&[b">", header, b"\n"].concat())?;
    // Wrapping text could put a '>' at the start of a line.
    let width = if letters.contains(&b'>') { usize::MAX } else { 70 };
    letters.chunks(width).try_for_each(|line| output.write_all(line).and_then(|()| output.write_all(b"\n")))
}
