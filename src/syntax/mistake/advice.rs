//! Guesses the cause of a syntax error, from the slips that people commonly make.

use pest::Parser;

use super::{Mistake, is_word, token_at};
use crate::base::diagnostic::closest;
use crate::syntax::grammar::{Grammar, Pair, Rule};
use crate::syntax::misspelt_keyword;

/// The more particular guesses come first.
pub(super) fn guess(mistake: &Mistake) -> Option<String> {
    foreign_notation(mistake)
        .map(str::to_owned)
        .or_else(|| misspelt_symbol(mistake))
        .or_else(|| misspelt_section(mistake))
        .or_else(|| misused_keyword(mistake))
        .or_else(|| from_context(mistake).map(str::to_owned))
}

/// Habits from other languages and from word processors.
fn foreign_notation(mistake: &Mistake) -> Option<&'static str> {
    let after = |ending: &str| mistake.before.ends_with(ending);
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
        "//" | "/*" | "#" if mistake.rule != Rule::no_defines => COMMENTS,
        _ if last_line(mistake.before).contains("//")
            || after("/*")
            || (after("/") && mistake.found == "*") =>
        {
            COMMENTS
        }
        "<-" if mistake.rest[2..].starts_with(is_word) && mistake.rule != Rule::no_expression => {
            "`<-` is one symbol: to compare with a negative number, write `< -`"
        }
        _ => return None,
    })
}

const COMMENTS: &str = "a comment starts with `\\*`, or stands between `(*` and `*)`";

/// `\subsetq T` reads as `\subset q T`, so the word at fault may come earlier in the line.
fn misspelt_symbol(mistake: &Mistake) -> Option<String> {
    const COMMON: &str = r"\in \notin \subseteq \cup \cap \union \intersect \div \times \leq
        \geq \land \lor \lnot \neg \equiv \circ \forall \exists";
    let line = last_line(mistake.before);
    let earlier = line.rfind('\\').map(|start| token_at(line, start));
    let word = earlier.filter(|_| !mistake.found.starts_with('\\')).unwrap_or(mistake.found);
    if !word.starts_with('\\')
        || word.len() < 3
        || [Rule::infix, Rule::prefix, Rule::quantifier]
            .iter()
            .any(|&rule| matches(rule, word))
    {
        return None;
    }

    closest(word, COMMON.split_whitespace())
        .map(|symbol| format!("`{word}` is not an operator: did you mean `{symbol}`?"))
}

/// A misspelt keyword passes for an entry of the section before it, so the error may come a word or
/// two later.
fn misspelt_section(mistake: &Mistake) -> Option<String> {
    if mistake.within.last()?.as_rule() != Rule::config_file {
        return None;
    }

    let earlier = mistake.before.split_whitespace().rev();
    let words: Vec<_> = match mistake.rule {
        Rule::no_section if mistake.found.starts_with(is_word) => vec![mistake.found],
        Rule::no_section | Rule::no_replacement => earlier.take(2).collect(),
        _ => return None,
    };
    let is_keyword = |word: &str| {
        [Rule::CONSTANT, Rule::list_keyword, Rule::single_keyword]
            .iter()
            .any(|&rule| matches(rule, word))
    };
    words.into_iter().take_while(|word| !is_keyword(word)).find_map(|word| {
        misspelt_keyword(word)
            .map(|keyword| format!("`{word}` is not a keyword: did you mean {keyword}?"))
    })
}

fn misused_keyword(mistake: &Mistake) -> Option<String> {
    const COMMON: &str = "EXTENDS CONSTANT CONSTANTS VARIABLE VARIABLES ASSUME THEOREM INSTANCE LOCAL \
         RECURSIVE IF THEN ELSE LET IN CASE OTHER CHOOSE EXCEPT UNCHANGED ENABLED SUBSET \
         UNION DOMAIN LAMBDA WITH";
    let found = mistake.found;
    if matches!(mistake.rule, Rule::no_name | Rule::no_field) && matches(Rule::reserved, found) {
        return Some(match mistake.before.ends_with(',') {
            true => "remove the comma after the last name".to_owned(),
            false => format!("{found} is a keyword, so it cannot be a name"),
        });
    }

    let previous = &mistake.before[mistake.before.trim_end_matches(is_word).len()..];
    let head = mistake.within.first().filter(|_| mistake.rule == Rule::no_defines);
    let earlier =
        head.and_then(|head| mistake.text[..head.as_span().start()].split_whitespace().next_back());
    [found, previous, earlier.unwrap_or("")]
        .into_iter()
        .filter(|word| !matches(Rule::reserved, word))
        .find_map(|word| {
            let keyword = match word {
                "and" | "AND" => return Some("\"and\" is written `/\\`".to_owned()),
                "or" | "OR" => return Some("\"or\" is written `\\/`".to_owned()),
                "not" | "NOT" => return Some("\"not\" is written `~`".to_owned()),
                "in" if mistake.rule != Rule::no_defines => "`\\in` or IN",
                _ if word.contains(|next: char| next.is_ascii_lowercase()) => {
                    COMMON.split(' ').find(|keyword| keyword.eq_ignore_ascii_case(word))?
                }
                _ => closest(word, COMMON.split(' '))?,
            };
            Some(format!("`{word}` is not a keyword: did you mean {keyword}?"))
        })
}

const SQUARE_FORMS: &str =
    "a function is `[x \\in S |-> e]`, a record `[a |-> 1]`, and a sequence `<<a, b>>`";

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
        (Rule::no_equals, _) | (Rule::no_bang | Rule::no_key, _) => {
            "write `[f EXCEPT ![key] = e, !.field = e]`"
        }
        (Rule::no_gets, _) => "a substitution is written `WITH name <- expression`",
        _ if starts_definition && opens_its_line(mistake.before) => {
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
        (Rule::no_name, _) if enclosing(1) == Some(Rule::function) => SQUARE_FORMS,
        (Rule::no_maps_to, _) => SQUARE_FORMS,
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
        (Rule::no_unit, _) if continues_expression(mistake.rest) => {
            "an operator may be missing before this"
        }
        (Rule::no_angle | Rule::no_brace | Rule::no_bracket | Rule::no_parenthesis, _) => {
            "close the bracket, or add the comma or operator that is missing before this"
        }
        _ => return None,
    })
}

/// Is the last line of `before` no more than the head of a definition?
fn opens_its_line(before: &str) -> bool {
    matches(Rule::operator_head, last_line(before).trim_start())
}

fn last_line(text: &str) -> &str {
    text.rsplit('\n').next().unwrap_or(text)
}

fn continues_expression(rest: &str) -> bool {
    let token = token_at(rest, 0);
    token.starts_with(['(', '{', '"', '\\', '~', '<'])
        || matches(Rule::number, token)
        || matches(Rule::prefix, token)
}

fn matches(rule: Rule, text: &str) -> bool {
    Grammar::parse(rule, text).is_ok_and(|pairs| pairs.as_str().len() == text.len())
}
