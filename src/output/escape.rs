//! Keeps users' text from breaking a row or reaching the terminal as a command.

use std::io::Write;

#[inline(always)]
fn is_plain(text: &[u8]) -> bool {
    static PLAIN: [bool; 256] = {
        let mut plain = [false; 256];
        let mut byte = b' ';
        while byte <= b'~' {
            plain[byte as usize] = byte != b'\\' && byte != b'"';
            byte += 1;
        }
        plain
    };
    text.iter().all(|&byte| PLAIN[usize::from(byte)])
}

/// Backslashes, control characters and bytes that are not UTF-8 become `\\`, `\t`, `\x1b` and so on.
/// So does an opening quote, at which many readers would run on into the next rows.
#[inline(always)]
pub fn escape_tsv(text: &[u8], output: &mut Vec<u8>) {
    if is_plain(text) { output.extend_from_slice(text) } else { escape_each(text, output) }
}

#[cold]
fn escape_each(text: &[u8], output: &mut Vec<u8>) {
    let text = text.strip_prefix(b"\"").inspect(|_| output.extend(b"\\x22")).unwrap_or(text);
    for chunk in text.utf8_chunks() {
        for character in chunk.valid().chars() {
            let mut encoded = [0; 4];
            let encoded = character.encode_utf8(&mut encoded).as_bytes();
            if is_unsafe(character) || character == '\\' {
                output.extend(encoded.escape_ascii());
            } else {
                output.extend_from_slice(encoded);
            }
        }
        output.extend(chunk.invalid().escape_ascii());
    }
}

/// A JSON string. Bytes that are not UTF-8 are taken as Latin-1.
pub fn escape_json(text: &[u8], output: &mut Vec<u8>) {
    output.push(b'"');
    if is_plain(text) {
        output.extend_from_slice(text);
    } else {
        let characters = text
            .utf8_chunks()
            .flat_map(|chunk| chunk.valid().chars().chain(chunk.invalid().iter().map(|&byte| byte.into())));
        for character in characters {
            // Writing to a vector cannot fail.
            let _ = match character {
                '"' | '\\' => write!(output, "\\{character}"),
                _ if is_unsafe(character) => write!(output, "\\u{:04x}", u32::from(character)),
                _ => write!(output, "{character}"),
            };
        }
    }
    output.push(b'"');
}

/// A note or an error message as one line that is safe to print on a terminal, whatever users' text it quotes.
pub fn escape_message(message: &str) -> String {
    let shown = |character: char| {
        if is_unsafe(character) { character.escape_default().to_string() } else { character.to_string() }
    };
    message.chars().map(shown).collect()
}

/// Controls, and the characters that end a line or turn its direction round.
fn is_unsafe(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}
