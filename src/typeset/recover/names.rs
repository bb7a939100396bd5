//! Plain names for decorated ones, the same in all the modules of a document.

use std::collections::{BTreeMap, BTreeSet};

use super::{Document, Draft};
use crate::base::diagnostic::Diagnostic;
use crate::syntax::tokens::{Kind, first_token, is_word_character};
use crate::typeset::piece::Piece;

const DECORATIONS: &str =
    "mathcal mathds mathbb mathscr mathfrak mathbf boldsymbol hat widehat bar overline tilde vec";

/// Names that every module has, or that the notation is translated to.
const BUILT_IN: [&str; 7] = ["TRUE", "FALSE", "BOOLEAN", "STRING", "Nat", "Int", "Real"];

pub fn is_decoration(name: &str) -> bool {
    DECORATIONS.split(' ').any(|decoration| decoration == name)
}

/// Each of `renames` is `OLD=NEW`.
pub fn choose(
    drafts: &mut [Draft],
    renames: &[String],
    document: &Document,
) -> Result<(), Diagnostic> {
    let all = drafts
        .iter()
        .flat_map(|draft| &draft.pieces)
        .filter(|piece| piece.kind == Kind::Name);
    let (decorated, mut taken): (BTreeSet<String>, _) =
        all.map(|piece| piece.text.clone()).partition(|name| name.contains('{'));
    taken.extend(BUILT_IN.map(str::to_owned));
    let mut chosen = BTreeMap::new();
    for rename in renames {
        let (old, new) = requested(rename, &decorated)?;
        let declaration = drafts.iter().find_map(|draft| declaration(&draft.pieces, new));
        if declaration.is_some()
            || BUILT_IN.contains(&new)
            || chosen.values().any(|other| other == new)
        {
            let mut error =
                Diagnostic::new(format!("cannot rename `{old}` to `{new}`: that name is taken"));
            error.labels.extend(
                declaration.map(|piece| (document.span(&piece.origin), "declared here".to_owned())),
            );
            return Err(error.help("choose another name"));
        }

        taken.insert(new.to_owned());
        chosen.insert(old.clone(), new.to_owned());
    }

    let by_default: Vec<&String> =
        decorated.iter().filter(|name| !chosen.contains_key(*name)).collect();
    for &name in &by_default {
        let (letters, decoration) = parts(name);
        let suffixed =
            (1..).map(|count| format!("{letters}_{decoration}{}", "_".repeat(count - 1)));
        let free = |candidate: &String| is_name(candidate) && !taken.contains(candidate);
        let plain = std::iter::once(letters.clone())
            .chain(suffixed.take(taken.len() + 1))
            .find(free);
        let plain = plain.ok_or_else(|| {
            let uses = drafts
                .iter()
                .flat_map(|draft| &draft.pieces)
                .filter(|piece| piece.text == *name);
            let labels = uses
                .take(1)
                .map(|piece| (document.span(&piece.origin), String::new()))
                .collect();
            Diagnostic {
                labels,
                ..Diagnostic::new(format!("`{name}` has no plain name"))
            }
            .help("give it one with --rename")
        })?;

        taken.insert(plain.clone());
        chosen.insert(name.clone(), plain);
    }

    for draft in drafts.iter_mut().filter(|draft| draft.measured) {
        let mut pieces = std::mem::take(&mut draft.pieces);
        for piece in &mut pieces {
            if piece.kind == Kind::Comment {
                piece.text = chosen
                    .iter()
                    .fold(piece.text.clone(), |text, (old, new)| text.replace(old, new));
            } else if let Some(plain) = chosen.get(&piece.text) {
                if by_default.contains(&&piece.text) {
                    let message = format!(
                        "`{0}` is named `{plain}`; --rename '{0}=NAME' sets another name",
                        piece.text
                    );
                    draft.note("decorated-name", message, document.span(&piece.origin));
                }
                piece.text.clone_from(plain);
            }
        }
        draft.pieces = pieces;
    }
    Ok(())
}

/// The letters of a decorated name, and a word for its decoration: `A` and `cal` for `\mathcal{A}`.
fn parts(name: &str) -> (String, &str) {
    let (decoration, rest) = name
        .strip_prefix('\\')
        .and_then(|name| name.split_once('{'))
        .unwrap_or(("sub", name));
    (
        rest.chars().filter(|&character| is_word_character(character)).collect(),
        decoration.trim_start_matches("math"),
    )
}

fn is_name(text: &str) -> bool {
    text.is_ascii() && first_token(text) == (Kind::Name, text.len())
}

/// OLD is a decorated name as it is typed, or just its letters if those tell it from the others.
fn requested<'a>(
    rename: &'a str,
    decorated: &'a BTreeSet<String>,
) -> Result<(&'a String, &'a str), Diagnostic> {
    let parts_of_rename = rename.split_once('=').map(|(old, new)| (old.trim(), new.trim()));
    let (old, new) = parts_of_rename.filter(|(_, new)| is_name(new)).ok_or_else(|| {
        Diagnostic::new(format!("--rename {rename} does not give a TLA+ name"))
            .help("write --rename '\\mathcal{A}=Acceptors'")
    })?;
    let is_meant = |name: &&String| {
        let (letters, decoration) = parts(name);
        [name.as_str(), name.trim_start_matches('\\'), &letters, &format!("{letters}_{decoration}")]
            .contains(&old)
    };
    match decorated.iter().filter(is_meant).collect::<Vec<_>>()[..] {
        [only] => Ok((only, new)),
        _ => {
            let known: Vec<&str> = decorated.iter().map(String::as_str).collect();
            let known = if known.is_empty() {
                "none".to_owned()
            } else {
                known.join(", ")
            };
            Err(Diagnostic::new(format!(
                "--rename: `{old}` is not one decorated name of this document"
            ))
            .help(format!("it has {known}")))
        }
    }
}

/// Where a name is declared, defined or bound. One that is only used is free to be given a meaning.
fn declaration<'a>(pieces: &'a [Piece], name: &str) -> Option<&'a Piece> {
    let is_listed =
        |piece: &&Piece| matches!(piece.kind, Kind::Name | Kind::Comment) || piece.text == ",";
    let declares = |index: usize| {
        let before = pieces[..index]
            .iter()
            .rev()
            .find(|piece| !is_listed(piece))
            .map_or("", |piece| &piece.text);
        let in_head = |piece: &&Piece| {
            piece.breaks == 0 && (is_listed(piece) || "(_)".contains(piece.text.as_str()))
        };
        let after = pieces[index + 1..]
            .iter()
            .find(|piece| !in_head(piece))
            .map_or("", |piece| &piece.text);
        let next = pieces.get(index + 1).map_or("", |piece| &piece.text);
        "CONSTANT CONSTANTS VARIABLE VARIABLES \\A \\E \\AA \\EE CHOOSE NEW PICK LAMBDA"
            .split(' ')
            .any(|word| word == before)
            || after == "=="
            || next.starts_with("\\in")
    };
    (0..pieces.len())
        .find(|&index| pieces[index].text == name && declares(index))
        .map(|index| &pieces[index])
}
