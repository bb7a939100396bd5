//! The words that can stand at a place. The editor narrows them by what has been typed.

use lsp_types::{CompletionItem, CompletionItemKind as Sort};
use rustc_hash::FxHashSet;

use super::analysis::Analysis;
use super::hover::describe;
use super::repair::{module_tokens, unit_starts};
use crate::resolve::{Role, Target};
use crate::syntax::SECTION_KEYWORDS;
use crate::syntax::tokens::{Kind, Token, is_word_character};

const KEYWORDS: &str = "ASSUME BOOLEAN BY CASE CHOOSE CONSTANT CONSTANTS DEF DOMAIN ELSE ENABLED EXCEPT \
     EXTENDS FALSE IF IN INSTANCE LAMBDA LEMMA LET LOCAL NEW OBVIOUS OTHER PICK PROVE QED \
     RECURSIVE STRING SUBSET SUFFICES THEN THEOREM TRUE UNCHANGED UNION VARIABLE VARIABLES \
     WITH";

pub fn at(analysis: &Analysis, offset: usize) -> Vec<CompletionItem> {
    let text = &*analysis.lines.text;
    let word = text[..offset].trim_end_matches(is_word_character).len();
    let mut before = module_tokens(&text[..offset]);
    if before.last().is_some_and(|last| {
        last.range.end == offset && is_open(&text[last.range.clone()], last.kind)
    }) {
        return Vec::new();
    }

    before.retain(|token| token.range.end <= word && token.kind != Kind::Comment);
    let mut earlier = before.iter().rev().map(|token| &text[token.range.clone()]);
    let mut items = match instance_path(text, &before) {
        path if !path.is_empty() => names(analysis, &path, offset),
        _ if expects_module(&mut earlier) => {
            analysis.modules.iter().map(|name| item(name, Sort::MODULE)).collect()
        }
        _ => {
            let keywords = if analysis.is_config { SECTION_KEYWORDS } else { KEYWORDS };
            let keywords = keywords.split(' ').map(|keyword| item(keyword, Sort::KEYWORD));
            // The unit being typed has no tree yet, so its own words stand for its parameters and
            // bound names.
            let unit = unit_starts(text).into_iter().rfind(|&start| start <= word).unwrap_or(0);
            let own = before
                .iter()
                .filter(|token| token.range.start > unit && token.kind == Kind::Name);
            let own = own.map(|token| item(&text[token.range.clone()], Sort::TEXT));
            names(analysis, "", offset).into_iter().chain(keywords).chain(own).collect()
        }
    };

    let mut seen = FxHashSet::default();
    items.retain(|item| seen.insert(item.label.clone()));
    items
}

/// Is this the start of a comment or a string that goes on?
fn is_open(token: &str, kind: Kind) -> bool {
    match kind {
        Kind::Comment => token.starts_with('\\') || !token.ends_with("*)"),
        Kind::String => token.len() == 1 || !token.ends_with('"'),
        _ => false,
    }
}

/// Given the tokens before a place, the nearest first.
fn expects_module<'t>(earlier: &mut impl Iterator<Item = &'t str>) -> bool {
    let mut last = earlier.next();
    if last == Some("INSTANCE") {
        return true;
    }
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
        let mut depth = 0;
        let name = earlier.find(|&(_, token)| {
            depth += i32::from(token == ")") - i32::from(token == "(");
            depth <= 0 && token != "("
        });
        let Some((Kind::Name, name)) = name else { break };
        path = format!("{name}!{path}");
    }
    path
}

/// The names that follow `path`, except those that the document introduces after `offset`.
fn names(analysis: &Analysis, path: &str, offset: usize) -> Vec<CompletionItem> {
    let offer = |(name, Target { span, role }): &(String, Target)| {
        let name = name.strip_prefix(path).filter(|name| name.chars().all(is_word_character))?;
        let is_announced = || {
            analysis
                .index
                .announced
                .iter()
                .any(|(at, to)| to == span && (at.start as usize) < offset)
        };
        if span.file == analysis.file && span.start as usize > offset && !is_announced() {
            return None;
        }

        let sort = match role {
            Role::Constant => Sort::CONSTANT,
            Role::Variable | Role::Bound => Sort::VARIABLE,
            Role::Definition => Sort::FUNCTION,
            Role::Instance | Role::Module => Sort::MODULE,
        };
        let head = analysis
            .sources
            .text(analysis.extent(*span))
            .split(['=', '≜', '\n'])
            .next()
            .unwrap_or("")
            .trim();

        let detail = if head == name { describe(*role) } else { head };
        Some(CompletionItem {
            detail: Some(detail.to_owned()),
            ..item(name, sort)
        })
    };
    analysis.index.names.iter().filter_map(offer).collect()
}

fn item(label: &str, kind: Sort) -> CompletionItem {
    CompletionItem {
        label: label.to_owned(),
        kind: Some(kind),
        ..CompletionItem::default()
    }
}
