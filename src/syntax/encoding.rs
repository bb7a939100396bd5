//! File bytes to text, in whichever encoding an editor saved them.

use super::reader::{MAX_BYTES, too_large};
use crate::base::diagnostic::Diagnostic;

/// The characters that Windows-1252 has where Latin-1 has controls.
const WINDOWS: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8D}Ž\u{8F}\u{90}‘’“”•–—˜™š›œ\u{9D}žŸ";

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
        _ if mostly_zero(bytes, 1) => utf16(bytes, u16::from_le_bytes)?,
        _ if mostly_zero(bytes, 0) => utf16(bytes, u16::from_be_bytes)?,
        [0xEF, 0xBB, 0xBF, rest @ ..] | rest => utf8_or_windows(rest),
    };
    Ok(with_line_feeds(text))
}

pub fn with_line_feeds(text: String) -> String {
    if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n")
    } else {
        text
    }
}

/// In UTF-16 the high byte of each ASCII character is zero, and much of any spec is ASCII.
fn mostly_zero(bytes: &[u8], high: usize) -> bool {
    bytes
        .chunks_exact(2)
        .filter(|unit| unit[high] == 0 && unit[1 - high] != 0)
        .count()
        > bytes.len() / 8
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, Diagnostic> {
    let (units, odd_byte) = bytes.as_chunks();
    let text = char::decode_utf16(units.iter().copied().map(unit)).collect::<Result<String, _>>();
    text.ok().filter(|_| odd_byte.is_empty()).ok_or_else(|| {
        Diagnostic::new("this file looks like UTF-16 but is not valid text")
            .help("save it as UTF-8")
    })
}

/// A comment that an older editor added does not spoil the Unicode symbols around it.
fn utf8_or_windows(bytes: &[u8]) -> String {
    let legacy =
        |&byte: &u8| WINDOWS.chars().nth(usize::from(byte & 0x7F)).unwrap_or(char::from(byte));
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        text.extend(chunk.invalid().iter().map(legacy));
    }
    text
}
