//! Guesses the cause of a syntax error, from the slips that people commonly make.

use pest::Parser;

use super::context::Mistake;
use crate::base::diagnostic::closest;
use crate::syntax::config::misspelt_keyword;
use crate::syntax::grammar::{Grammar, Pair, Rule};
use crate::syntax::lexical::{is_word_character, token_at};

const COMMENT_HELP: &str = "a comment starts with `\\*`, or stands between `(*` and `*)`";

const SQUARE_FORMS_HELP: &str =
    "a function is `[x \\in S |-> e]`, a record `[a |-> 1]`, and a sequence `<<a, b>>`";

/// The symbols to suggest for a misspelt one.
const COMMON_SYMBOLS: &str = r"\in \notin \subseteq \cup \cap \union \intersect \div \times \leq
    \geq \land \lor \lnot \neg \equiv \circ \forall \exists";

/// The keywords to suggest for a misspelt one.
const COMMON_KEYWORDS: &str = "EXTENDS CONSTANT CONSTANTS VARIABLE VARIABLES ASSUME THEOREM \
    INSTANCE LOCAL RECURSIVE IF THEN ELSE LET IN CASE OTHER CHOOSE EXCEPT UNCHANGED ENABLED \
    SUBSET UNION DOMAIN LAMBDA WITH";

/// The help for a mistake, if a guess fits it. The more particular guesses come first.
pub fn guess(mistake: &Mistake) -> Option<String> {
    foreign_notation(mistake)
        .map(str::to_owned)
        .or_else(|| misspelt_symbol(mistake))
        .or_else(|| misspelt_section(mistake))
        .or_else(|| misused_keyword(mistake))
        .or_else(|| from_context(mistake).map(str::to_owned))
}

/// Habits from other languages and from word processors.
fn foreign_notation(mistake: &Mistake) -> Option<&'static str> {
    Some(match mistake.found {
        "“" | "”" | "„" => {
            "this is a curly quote: write strings with straight quotes, as in `\"text\"`"
        }
        "‘" | "’" | "′" => {
            "this is a curly quote: write a prime as `'`, and strings with `\"`"
        }
        "'" if mistake.rule == Rule::no_expression => "strings take double quotes: `\"text\"`",
        "–" | "—" | "−" => "this is a typographic dash: write `-`",
        "!=" => "\"not equal\" is written `#` or `/=`",
        "!" if mistake.rule == Rule::no_expression => "\"not\" is written `~`",
        ";" => {
            "TLA+ has no semicolons: join formulas with `/\\`, and put nothing between definitions"
        }
        "*)" => "no comment is open here",
        "//" | "/*" | "#" if mistake.rule != Rule::no_defines => COMMENT_HELP,
        _ if follows_foreign_comment(mistake) => COMMENT_HELP,
        "<-" if mistake.rest[2..].starts_with(is_word_character)
            && mistake.rule != Rule::no_expression =>
        {
            "`<-` is one symbol: to compare with a negative number, write `< -`"
        }
        _ => return None,
    })
}

/// Has a `//` or a `/*` just been read as operators?
fn follows_foreign_comment(mistake: &Mistake) -> bool {
    let Mistake { before, found, .. } = *mistake;
    last_line(before).contains("//")
        || before.ends_with("/*")
        || (before.ends_with('/') && found == "*")
}

/// A word after a backslash that is close to the name of an operator.
fn misspelt_symbol(mistake: &Mistake) -> Option<String> {
    // `\subsetq T` reads as `\subset q T`, so the word at fault may come earlier in the line.
    let word = if mistake.found.starts_with('\\') {
        mistake.found
    } else {
        let line = last_line(mistake.before);
        token_at(line, line.rfind('\\')?)
    };

    let symbol_rules = [Rule::infix, Rule::prefix, Rule::quantifier];
    if !word.starts_with('\\') || word.len() < 3 || matches_any(&symbol_rules, word) {
        return None;
    }

    let symbol = closest(word, COMMON_SYMBOLS.split_whitespace())?;
    Some(format!("`{word}` is not an operator: did you mean `{symbol}`?"))
}

/// A word in a configuration that is close to the keyword of a section.
fn misspelt_section(mistake: &Mistake) -> Option<String> {
    if mistake.within.last()?.as_rule() != Rule::config_file {
        return None;
    }

    // A misspelt keyword passes for an entry of the section before it, so the error may come a word
    // or two later.
    let earlier = mistake.before.split_whitespace().rev();
    let suspects: Vec<_> = match mistake.rule {
        Rule::no_section if mistake.found.starts_with(is_word_character) => vec![mistake.found],
        Rule::no_section | Rule::no_replacement => earlier.take(2).collect(),
        _ => return None,
    };

    for word in suspects {
        if matches_any(&[Rule::CONSTANT, Rule::list_keyword, Rule::single_keyword], word) {
            break;
        }
        if let Some(keyword) = misspelt_keyword(word) {
            return Some(format!("`{word}` is not a keyword: did you mean {keyword}?"));
        }
    }
    None
}

/// A keyword where a name belongs, or a name that was meant as a keyword.
fn misused_keyword(mistake: &Mistake) -> Option<String> {
    let Mistake { rule, found, before, .. } = *mistake;
    if matches!(rule, Rule::no_name | Rule::no_field) && matches(Rule::reserved, found) {
        return Some(if before.ends_with(',') {
            "remove the comma after the last name".to_owned()
        } else {
            format!("{found} is a keyword, so it cannot be a name")
        });
    }

    let previous = &before[before.trim_end_matches(is_word_character).len()..];
    let before_definition = word_before_definition(mistake).unwrap_or("");
    [found, previous, before_definition]
        .into_iter()
        .filter(|word| !matches(Rule::reserved, word))
        .find_map(|word| intended_keyword(word, rule))
}

/// The word before what was taken for a definition and has no `==`.
fn word_before_definition<'t>(mistake: &Mistake<'t>) -> Option<&'t str> {
    if mistake.rule != Rule::no_defines {
        return None;
    }
    let start = mistake.within.first()?.as_span().start();
    mistake.text[..start].split_whitespace().next_back()
}

/// The help for a word that may have been meant as a keyword or as an operator of logic.
fn intended_keyword(word: &str, marker: Rule) -> Option<String> {
    let keyword = match word {
        "and" | "AND" => return Some("\"and\" is written `/\\`".to_owned()),
        "or" | "OR" => return Some("\"or\" is written `\\/`".to_owned()),
        "not" | "NOT" => return Some("\"not\" is written `~`".to_owned()),
        "in" if marker != Rule::no_defines => "`\\in` or IN",
        // A word with small letters is most likely a name, unless only its case is wrong.
        _ if word.contains(|next: char| next.is_ascii_lowercase()) => {
            COMMON_KEYWORDS.split(' ').find(|keyword| keyword.eq_ignore_ascii_case(word))?
        }
        _ => closest(word, COMMON_KEYWORDS.split(' '))?,
    };
    Some(format!("`{word}` is not a keyword: did you mean {keyword}?"))
}

/// Advice that follows from what was expected, what was found, and the construct around them.
fn from_context(mistake: &Mistake) -> Option<&'static str> {
    let enclosing = |level: usize| mistake.within.get(level).map(Pair::as_rule);
    let starts_definition = mistake.found == "==" || mistake.found == "≜";

    Some(match (mistake.rule, mistake.found) {
        (Rule::no_defines, "=" | ":=") => {
            "a definition is written with two equals signs: `Name == ...`"
        }
        (Rule::no_defines, "(") => "the parameters of a definition are names: `Op(x, y) == ...`",
        (Rule::no_defines, _) if enclosing(1) == Some(Rule::let_in) => {
            "if the body of the LET starts here, put IN before it; otherwise an operator may be \
             missing"
        }
        (Rule::no_defines, _) => {
            "if this is not a new definition, an operator or a comma is missing before it"
        }
        (Rule::no_replacement, _) => {
            "give a constant a value with `N = 3`, or replace a definition with `Op <- Other`"
        }
        (Rule::no_equals | Rule::no_bang | Rule::no_key, _) => {
            "write `[f EXCEPT ![key] = e, !.field = e]`"
        }
        (Rule::no_gets, _) => "a substitution is written `WITH name <- expression`",
        _ if starts_definition && ends_with_definition_head(mistake.before) => {
            "if a new definition starts on this line, the one before it is unfinished; to \
             compare values, write `=`"
        }
        _ if starts_definition => "`==` only defines a name: to compare values, write `=`",
        (Rule::no_else, _) => {
            "every IF needs an ELSE; where nothing should happen, try `ELSE TRUE` or `ELSE \
             UNCHANGED vars`"
        }
        (Rule::no_then, _) => "write `IF condition THEN a ELSE b`",
        (Rule::no_in, _) => "write `LET name == ... IN expression`",
        (Rule::no_arrow, _) => {
            "write `CASE p -> a [] q -> b [] OTHER -> c`; before `[]P`, an operator may be missing"
        }
        (Rule::no_colon, _) if enclosing(0) == Some(Rule::record_set) => {
            "a set of records is `[a : S, b : T]`"
        }
        (Rule::no_colon, _) => {
            "a colon separates the bound names from the body, as in `\\A x \\in S : P`"
        }
        (Rule::no_form, "]") => {
            "a sequence is written `<<a, b>>`, a record `[a |-> 1]`, and a step `[Next]_vars`"
        }
        (Rule::no_name, _) if enclosing(1) == Some(Rule::function) => SQUARE_FORMS_HELP,
        (Rule::no_maps_to, _) => SQUARE_FORMS_HELP,
        (Rule::no_dashes, _) => {
            "the first line is `---- MODULE Name ----`, and a name has only letters, digits and \
             `_`"
        }
        (Rule::no_expression, _) if mistake.before.ends_with(',') => {
            "remove the comma after the last item"
        }
        (Rule::no_expression, ")") if mistake.before.ends_with('(') => {
            "an operator with no arguments takes no parentheses"
        }
        (Rule::no_unit, "EXTENDS") => {
            "a module has one EXTENDS, right after its first line: `EXTENDS Naturals, Sequences`"
        }
        (Rule::no_unit, "===") => "a module ends with at least four equals signs",
        (Rule::no_unit | Rule::no_end_of_text, ")" | "]" | "}" | ">>") => "no bracket is open here",
        (Rule::no_unit, "THEN" | "ELSE") => "no IF is waiting for this",
        (Rule::no_unit, "IN") => "no LET is waiting for this; membership is written `\\in`",
        (Rule::no_unit, "->") => "implication is written `=>`",
        (Rule::no_unit, _) if starts_expression(mistake.rest) => {
            "an operator may be missing before this"
        }
        (Rule::no_angle | Rule::no_brace | Rule::no_bracket | Rule::no_parenthesis, _) => {
            "close the bracket, or add the comma or operator that is missing before this"
        }
        _ => return None,
    })
}

/// Is the last line of `before` no more than the head of a definition?
fn ends_with_definition_head(before: &str) -> bool {
    matches(Rule::operator_head, last_line(before).trim_start())
}

fn last_line(text: &str) -> &str {
    text.rsplit('\n').next().unwrap_or(text)
}

/// Does `rest` start with a token that an expression may start with, other than a name?
fn starts_expression(rest: &str) -> bool {
    let token = token_at(rest, 0);
    token.starts_with(['(', '{', '"', '\\', '~', '<'])
        || matches(Rule::number, token)
        || matches(Rule::prefix, token)
}

fn matches_any(rules: &[Rule], text: &str) -> bool {
    rules.iter().any(|&rule| matches(rule, text))
}

/// Does `rule` match all of `text`?
fn matches(rule: Rule, text: &str) -> bool {
    Grammar::parse(rule, text).is_ok_and(|pairs| pairs.as_str().len() == text.len())
}
