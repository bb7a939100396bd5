//! Plain names for decorated ones such as `\mathcal{A}`, the same in all the modules of a document.

use std::collections::{BTreeMap, BTreeSet};

use super::draft::{Document, Draft};
use crate::base::diagnostic::Diagnostic;
use crate::syntax::tokens::{Kind, first_token, is_word_character};
use crate::typeset::piece::Piece;

const DECORATIONS: &str =
    "mathcal mathds mathbb mathscr mathfrak mathbf boldsymbol hat widehat bar overline tilde vec";

/// Names that every module has, or that the notation is translated to.
const BUILT_IN: [&str; 7] = ["TRUE", "FALSE", "BOOLEAN", "STRING", "Nat", "Int", "Real"];

/// The tokens after which a list of names is declared or bound.
const DECLARERS: &str =
    r"CONSTANT CONSTANTS VARIABLE VARIABLES \A \E \AA \EE CHOOSE NEW PICK LAMBDA";

/// The plain name for a decorated one.
struct Choice {
    plain: String,
    /// Whether the user asked for it.
    is_requested: bool,
}

/// Gives each decorated name in the modules a plain one. Each of `renames` is `OLD=NEW`, and the
/// other names get a default.
pub fn choose(
    drafts: &mut [Draft],
    renames: &[String],
    document: &Document,
) -> Result<(), Diagnostic> {
    let names = all_pieces(drafts).filter(|piece| piece.kind == Kind::Name);
    let (decorated, mut taken): (BTreeSet<String>, _) =
        names.map(|piece| piece.text.clone()).partition(|name| name.contains('{'));
    taken.extend(BUILT_IN.map(str::to_owned));

    let mut chosen = BTreeMap::<String, Choice>::new();
    for rename in renames {
        let (old, new) = requested(rename, &decorated)?;
        let declaration = drafts.iter().find_map(|draft| declaration(&draft.pieces, new));
        let is_chosen = chosen.values().any(|other| other.plain == new);
        if declaration.is_some() || BUILT_IN.contains(&new) || is_chosen {
            let mut error =
                Diagnostic::new(format!("cannot rename `{old}` to `{new}`: that name is taken"));
            if let Some(piece) = declaration {
                error = error.label(document.span(&piece.origin), "declared here");
            }
            return Err(error.help("choose another name"));
        }

        taken.insert(new.to_owned());
        chosen.insert(old.clone(), Choice { plain: new.to_owned(), is_requested: true });
    }

    for name in decorated {
        if chosen.contains_key(&name) {
            continue;
        }
        let Some(plain) = default_name(&name, &taken) else {
            let mut error = Diagnostic::new(format!("`{name}` has no plain name"));
            if let Some(piece) = all_pieces(drafts).find(|piece| piece.text == name) {
                error = error.label(document.span(&piece.origin), "");
            }
            return Err(error.help("give it one with --rename"));
        };

        taken.insert(plain.clone());
        chosen.insert(name, Choice { plain, is_requested: false });
    }

    for draft in drafts.iter_mut().filter(|draft| draft.measured) {
        rename_all(draft, &chosen, document);
    }
    Ok(())
}

/// Whether a macro, named without its backslash, makes a decorated name of its argument.
pub fn is_decoration(name: &str) -> bool {
    DECORATIONS.split(' ').any(|decoration| decoration == name)
}

fn all_pieces(drafts: &[Draft]) -> impl Iterator<Item = &Piece> {
    drafts.iter().flat_map(|draft| &draft.pieces)
}

/// Puts in the plain names, in comments too, with a warning for each that the user did not ask for.
fn rename_all(draft: &mut Draft, chosen: &BTreeMap<String, Choice>, document: &Document) {
    let mut pieces = std::mem::take(&mut draft.pieces);
    for piece in &mut pieces {
        if piece.kind == Kind::Comment {
            for (old, choice) in chosen {
                piece.text = piece.text.replace(old, &choice.plain);
            }
        } else if let Some(Choice { plain, is_requested }) = chosen.get(&piece.text) {
            let old = std::mem::replace(&mut piece.text, plain.clone());
            if !is_requested {
                let message =
                    format!("`{old}` is named `{plain}`; --rename '{old}=NAME' sets another name");
                draft.note("decorated-name", message, document.span(&piece.origin));
            }
        }
    }
    draft.pieces = pieces;
}

/// The first of `A`, `A_cal`, `A_cal_` and so on that is a name and is not taken.
fn default_name(decorated: &str, taken: &BTreeSet<String>) -> Option<String> {
    let (letters, decoration) = parts(decorated);
    let suffixed = |count| format!("{letters}_{decoration}{}", "_".repeat(count));
    std::iter::once(letters.clone())
        .chain((0..=taken.len()).map(suffixed))
        .find(|candidate| is_name(candidate) && !taken.contains(candidate))
}

/// The letters of a decorated name, and a word for its decoration: `A` and `cal` for `\mathcal{A}`.
fn parts(name: &str) -> (String, &str) {
    let by_macro = name.strip_prefix('\\').and_then(|name| name.split_once('{'));
    let (decoration, rest) = by_macro.unwrap_or(("sub", name));
    let letters = rest.chars().filter(|&character| is_word_character(character)).collect();
    (letters, decoration.trim_start_matches("math"))
}

fn is_name(text: &str) -> bool {
    text.is_ascii() && first_token(text) == (Kind::Name, text.len())
}

/// The decorated name and the plain one that `OLD=NEW` means. OLD is a decorated name as it is
/// typed, or just its letters if those tell it from the others.
fn requested<'a>(
    rename: &'a str,
    decorated: &'a BTreeSet<String>,
) -> Result<(&'a String, &'a str), Diagnostic> {
    let (old, new) = match rename.split_once('=') {
        Some((old, new)) if is_name(new.trim()) => (old.trim(), new.trim()),
        _ => {
            let error = Diagnostic::new(format!("--rename {rename} does not give a TLA+ name"));
            return Err(error.help("write --rename '\\mathcal{A}=Acceptors'"));
        }
    };

    let is_meant = |name: &&String| {
        let (letters, decoration) = parts(name);
        let suffixed = format!("{letters}_{decoration}");
        [name.as_str(), name.trim_start_matches('\\'), &letters, &suffixed].contains(&old)
    };
    let meant: Vec<&String> = decorated.iter().filter(is_meant).collect();
    if let [only] = meant[..] {
        return Ok((only, new));
    }

    let known = if decorated.is_empty() {
        "none".to_owned()
    } else {
        Vec::from_iter(decorated.iter().map(String::as_str)).join(", ")
    };
    let message = format!("--rename: `{old}` is not one decorated name of this document");
    Err(Diagnostic::new(message).help(format!("it has {known}")))
}

/// Where a name is declared, defined or bound. One that is only used is free to be given a meaning.
fn declaration<'a>(pieces: &'a [Piece], name: &str) -> Option<&'a Piece> {
    let index =
        (0..pieces.len()).find(|&index| pieces[index].text == name && declares(pieces, index))?;
    Some(&pieces[index])
}

/// Whether the name at `index` is in the list after a keyword that declares, in the head of a
/// definition, or before `\in`.
fn declares(pieces: &[Piece], index: usize) -> bool {
    let in_list =
        |piece: &Piece| matches!(piece.kind, Kind::Name | Kind::Comment) || piece.text == ",";
    let in_head = |piece: &Piece| {
        piece.breaks == 0 && (in_list(piece) || "(_)".contains(piece.text.as_str()))
    };

    let before_list = pieces[..index].iter().rfind(|piece| !in_list(piece));
    let after_head = pieces[index + 1..].iter().find(|piece| !in_head(piece));
    before_list.is_some_and(|piece| DECLARERS.split(' ').any(|word| word == piece.text))
        || after_head.is_some_and(|piece| piece.text == "==")
        || pieces.get(index + 1).is_some_and(|next| next.text.starts_with("\\in"))
}
