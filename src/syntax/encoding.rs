//! File bytes to text, in whichever encoding an editor saved them.

use super::limits::{MAX_BYTES, too_large};
use crate::base::diagnostic::Diagnostic;

/// The characters that Windows-1252 has where Latin-1 has controls.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8D}Ž\u{8F}\u{90}‘’“”•–—˜™š›œ\u{9D}žŸ";

/// Reads UTF-16, or UTF-8 with any other bytes as Windows-1252, drops a byte-order mark, and ends
/// every line with a line feed.
pub fn decode(bytes: &[u8]) -> Result<String, Diagnostic> {
    if bytes.len() > MAX_BYTES {
        return Err(too_large());
    }

    let text = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => {
            return Err(Diagnostic::new("this file is in UTF-32").help("save it as UTF-8"));
        }
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes)?,
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes)?,
        // UTF-16 may come without a byte-order mark.
        _ if looks_like_utf16(bytes, 1) => utf16(bytes, u16::from_le_bytes)?,
        _ if looks_like_utf16(bytes, 0) => utf16(bytes, u16::from_be_bytes)?,
        [0xEF, 0xBB, 0xBF, rest @ ..] | rest => utf8_or_windows(rest),
    };
    Ok(with_line_feeds(text))
}

/// The text with a line feed for each line ending of Windows or of the classic Mac OS.
pub fn with_line_feeds(text: String) -> String {
    if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n")
    } else {
        text
    }
}

/// Is this UTF-16 with the high byte of each unit at position `high`? That byte is zero in each
/// ASCII character, and much of any spec is ASCII.
fn looks_like_utf16(bytes: &[u8], high: usize) -> bool {
    let low = 1 - high;
    let ascii_units = bytes.chunks_exact(2).filter(|unit| unit[high] == 0 && unit[low] != 0);
    ascii_units.count() > bytes.len() / 8
}

fn utf16(bytes: &[u8], unit_from_bytes: fn([u8; 2]) -> u16) -> Result<String, Diagnostic> {
    let (pairs, odd_byte) = bytes.as_chunks();
    let units = pairs.iter().copied().map(unit_from_bytes);
    match char::decode_utf16(units).collect() {
        Ok(text) if odd_byte.is_empty() => Ok(text),
        _ => Err(Diagnostic::new("this file looks like UTF-16 but is not valid text")
            .help("save it as UTF-8")),
    }
}

/// Reads UTF-8, and each byte that is not UTF-8 as Windows-1252. So a comment that an older editor
/// added does not spoil the Unicode symbols around it.
fn utf8_or_windows(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        text.extend(chunk.invalid().iter().copied().map(windows_character));
    }
    text
}

/// The character of Windows-1252 for a byte that is not ASCII.
fn windows_character(byte: u8) -> char {
    let position = usize::from(byte & 0x7F);
    WINDOWS_1252.chars().nth(position).unwrap_or(char::from(byte))
}
