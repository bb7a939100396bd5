//! A `.tla` file that holds more than its module: further modules, and a configuration, one after
//! another.
//!
//! A section's text is the whole file with all else blanked out, so that positions in it are those
//! of the file.

use std::ops::Range;
use std::path::Path;

use super::files::stem;

/// The configuration in a file: all of it, unless it is a `.tla` file.
pub fn configuration(path: &Path, text: &str) -> Option<String> {
    if path.extension().is_none_or(|extension| extension != "tla") {
        return Some(text.to_owned());
    }
    let section = sections(text)
        .into_iter()
        .find(|it| it.keyword == "CONFIG" && it.name == stem(path))?;
    Some(only(section.body, text))
}

/// A module that follows the file's first.
pub fn later_module(name: &str, text: &str) -> Option<String> {
    let section = sections(text)
        .into_iter()
        .skip(1)
        .find(|it| it.keyword == "MODULE" && it.name == name)?;
    Some(only(section.whole, text))
}

struct Section<'a> {
    keyword: &'a str,
    name: &'a str,
    /// With and without its first and last lines.
    whole: Range<usize>,
    body: Range<usize>,
}

/// Those that are inside no other.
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
            if let (0, Some(section)) = (depth, found.last_mut()) {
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

fn only(kept: Range<usize>, text: &str) -> String {
    let blanks = text[..kept.start].bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' });
    blanks.chain(text[kept].chars()).collect()
}
