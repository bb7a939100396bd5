//! A `.tla` file that holds more than its module: further modules, and a configuration, one after
//! another.
//!
//! A section's text is the whole file with all else blanked out, so that positions in it are those
//! of the file.

use std::ops::Range;

/// A module or a configuration, from its header to its `====`.
struct Section<'a> {
    /// `MODULE` or `CONFIG`.
    keyword: &'a str,
    name: &'a str,
    whole: Range<usize>,
    /// The part between its first and last lines.
    body: Range<usize>,
}

/// The body of the CONFIG block of this name.
pub fn configuration(name: &str, text: &str) -> Option<String> {
    let mut all = sections(text).into_iter();
    let section = all.find(|section| section.keyword == "CONFIG" && section.name == name)?;
    Some(keep_only(section.body, text))
}

/// The module of this name, if it follows the file's first.
pub fn later_module(name: &str, text: &str) -> Option<String> {
    let mut later = sections(text).into_iter().skip(1);
    let section = later.find(|section| section.keyword == "MODULE" && section.name == name)?;
    Some(keep_only(section.whole, text))
}

/// The sections that are inside no other. One that is never closed goes to the end of the text.
fn sections(text: &str) -> Vec<Section<'_>> {
    let mut found: Vec<Section> = Vec::new();
    let mut depth = 0;
    let mut end = 0;
    for line in text.split_inclusive('\n') {
        let start = end;
        end += line.len();

        if let Some((keyword, name)) = header(line) {
            if depth == 0 {
                found.push(Section {
                    keyword,
                    name,
                    whole: start..text.len(),
                    body: end..text.len(),
                });
            }
            depth += 1;
        } else if depth > 0 && line.trim_start().starts_with("====") {
            depth -= 1;
            if depth == 0
                && let Some(section) = found.last_mut()
            {
                section.whole.end = end;
                section.body.end = start;
            }
        }
    }
    found
}

/// The two words of `---- MODULE Name ----` or `---- CONFIG Name ----`.
fn header(line: &str) -> Option<(&str, &str)> {
    let words = line.trim().strip_prefix("----")?.trim_matches('-');
    let (keyword, name) = words.trim().split_once(char::is_whitespace)?;
    ["MODULE", "CONFIG"].contains(&keyword).then_some((keyword, name.trim()))
}

/// A part of the text at its own offset, with blanks and line breaks before it.
fn keep_only(kept: Range<usize>, text: &str) -> String {
    let blanks = text[..kept.start].bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' });
    blanks.chain(text[kept].chars()).collect()
}
