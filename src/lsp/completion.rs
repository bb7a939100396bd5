//! The words that can stand at a place. The editor narrows them by what has been typed.

use lsp_types::{CompletionItem, CompletionItemKind as ItemKind};
use rustc_hash::FxHashSet;

use super::analysis::Analysis;
use super::hover::describe;
use super::repair::{module_tokens, unit_starts};
use crate::base::source::Span;
use crate::resolve::{Role, Target};
use crate::syntax::SECTION_KEYWORDS;
use crate::syntax::tokens::{Kind, Token, is_word_character};

const KEYWORDS: &str = "ASSUME BOOLEAN BY CASE CHOOSE CONSTANT CONSTANTS DEF DOMAIN ELSE ENABLED \
    EXCEPT EXTENDS FALSE IF IN INSTANCE LAMBDA LEMMA LET LOCAL NEW OBVIOUS OTHER PICK PROVE QED \
    RECURSIVE STRING SUBSET SUFFICES THEN THEOREM TRUE UNCHANGED UNION VARIABLE VARIABLES WITH";

/// The completions at an offset. There are none inside a comment or a string.
pub fn at(analysis: &Analysis, offset: usize) -> Vec<CompletionItem> {
    let text = &*analysis.lines.text;
    let mut before = module_tokens(&text[..offset]);
    if let Some(last) = before.last()
        && last.range.end == offset
        && is_unfinished(&text[last.range.clone()], last.kind)
    {
        return Vec::new();
    }

    // The code before the word that is being typed tells what kind of word it is.
    let word_start = text[..offset].trim_end_matches(is_word_character).len();
    before.retain(|token| token.range.end <= word_start && token.kind != Kind::Comment);

    let path = instance_path(text, &before);
    let mut items = if !path.is_empty() {
        names(analysis, &path, offset)
    } else if expects_module(text, &before) {
        analysis.modules.iter().map(|name| item(name, ItemKind::MODULE)).collect()
    } else {
        let keywords = if analysis.is_config { SECTION_KEYWORDS } else { KEYWORDS };
        let mut items = names(analysis, "", offset);
        items.extend(keywords.split(' ').map(|keyword| item(keyword, ItemKind::KEYWORD)));
        items.extend(words_of_unit(text, &before, word_start));
        items
    };

    let mut seen = FxHashSet::default();
    items.retain(|item| seen.insert(item.label.clone()));
    items
}

/// Whether a token is the start of a comment or a string that goes on.
fn is_unfinished(token: &str, kind: Kind) -> bool {
    match kind {
        Kind::Comment => token.starts_with('\\') || !token.ends_with("*)"),
        Kind::String => token.len() == 1 || !token.ends_with('"'),
        _ => false,
    }
}

/// Whether the name of a module comes after these tokens.
fn expects_module(text: &str, tokens: &[Token]) -> bool {
    let mut earlier = tokens.iter().rev().map(|token| &text[token.range.clone()]);
    let mut last = earlier.next();
    if last == Some("INSTANCE") {
        return true;
    }

    // Each comma of a list has a name before it.
    while last == Some(",") {
        last = earlier.nth(1);
    }
    last == Some("EXTENDS")
}

/// The `I!J!` that some tokens end with, without the arguments of the instances.
fn instance_path(text: &str, tokens: &[Token]) -> String {
    let mut path = String::new();
    let mut earlier = tokens.iter().rev().map(|token| (token.kind, &text[token.range.clone()]));
    while let Some((_, "!")) = earlier.next() {
        // The instance is the first token back that is outside all parentheses.
        let mut depth = 0;
        let instance = earlier.find(|&(_, token)| {
            match token {
                ")" => depth += 1,
                "(" => depth -= 1,
                _ => {}
            }
            depth <= 0 && token != "("
        });
        let Some((Kind::Name, name)) = instance else { break };
        path = format!("{name}!{path}");
    }
    path
}

/// The names in the unit that is being typed, up to the word at `word_start`. That unit has no tree
/// yet, so these stand for its parameters and bound names.
fn words_of_unit(text: &str, before: &[Token], word_start: usize) -> Vec<CompletionItem> {
    let unit = unit_starts(text).into_iter().rfind(|&start| start <= word_start).unwrap_or(0);
    before
        .iter()
        .filter(|token| token.range.start > unit && token.kind == Kind::Name)
        .map(|token| item(&text[token.range.clone()], ItemKind::TEXT))
        .collect()
}

/// The names that follow `path`, except those that the document introduces after `offset`.
fn names(analysis: &Analysis, path: &str, offset: usize) -> Vec<CompletionItem> {
    let mut items = Vec::new();
    for (full_name, target) in &analysis.index.names {
        if let Some(name) = full_name.strip_prefix(path)
            && name.chars().all(is_word_character)
            && is_in_scope(analysis, target.span, offset)
        {
            items.push(name_item(analysis, name, *target));
        }
    }
    items
}

/// Whether the name that is introduced at `name` can be used at `offset`. One that is defined
/// further down can, after its RECURSIVE declaration.
fn is_in_scope(analysis: &Analysis, name: Span, offset: usize) -> bool {
    if name.file != analysis.file || name.start as usize <= offset {
        return true;
    }
    let mut announced = analysis.index.announced.iter();
    announced.any(|(declared, defined)| *defined == name && (declared.start as usize) < offset)
}

fn name_item(analysis: &Analysis, name: &str, Target { span, role }: Target) -> CompletionItem {
    let kind = match role {
        Role::Constant => ItemKind::CONSTANT,
        Role::Variable | Role::Bound => ItemKind::VARIABLE,
        Role::Definition => ItemKind::FUNCTION,
        Role::Instance | Role::Module => ItemKind::MODULE,
    };

    // The left side of a definition shows its parameters. A bare name would add nothing.
    let definition = analysis.sources.text(analysis.extent(span));
    let left_side = definition.split(['=', '≜', '\n']).next().unwrap_or("").trim();
    let detail = if left_side == name { describe(role) } else { left_side };

    CompletionItem {
        detail: Some(detail.to_owned()),
        ..item(name, kind)
    }
}

fn item(label: &str, kind: ItemKind) -> CompletionItem {
    CompletionItem {
        label: label.to_owned(),
        kind: Some(kind),
        ..CompletionItem::default()
    }
}
