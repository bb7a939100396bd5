//! Reads the sections of a TLC configuration.

use super::Reader;
use crate::base::diagnostic::Diagnostic;
use crate::syntax::ast::Name;
use crate::syntax::config::{Config, Replacement, Setting};
use crate::syntax::grammar::{Pair, Parsed, Parts, Rule};

impl<'t> Reader<'t> {
    /// A whole configuration.
    pub fn config(&mut self, sections: Parts<'t>) -> Parsed<Config> {
        let mut config = Config::default();
        // It stays a name until the end, so that a second one can point at the first.
        let mut check_deadlock = None;

        for section in sections {
            let mut parts = Parts::of(section);
            let Some(keyword) = parts.next() else { continue };

            if keyword.as_rule() == Rule::CONSTANT {
                for setting in parts {
                    config.constants.push(self.setting(setting)?);
                }
            } else if let Some(list) = list_under(keyword.as_str(), &mut config) {
                list.extend(parts.map(|entry| self.entry(entry)));
            } else if let Some(slot) =
                slot_under(keyword.as_str(), &mut config, &mut check_deadlock)
                && let Some(entry) = parts.next()
            {
                set_once(slot, self.entry(entry), keyword.as_str())?;
            }
        }

        config.check_deadlock = check_deadlock.map(truth).transpose()?;
        Ok(config)
    }

    /// `Name = value` or `Name <- Other`.
    pub fn setting(&mut self, pair: Pair<'t>) -> Parsed<Setting> {
        let mut parts = Parts::of(pair);
        let name = self.entry(parts.demand()?);
        let arguments = self.optional_arguments(&mut parts)?;
        let scope = parts.accept(Rule::scope);
        let module = scope.and_then(|scope| self.optional_name(&mut Parts::of(scope)));

        let other = parts.accept(Rule::entry).map(|entry| self.entry(entry));
        let replacement = match other {
            None => Replacement::Value(self.next_expr(&mut parts)?),
            Some(other) if arguments.is_empty() => Replacement::Definition(other),
            Some(other) => {
                let message = "`<-` replaces a whole operator, so it takes no arguments";
                let help = format!("write `{} <- {}`", name.text, other.text);
                return Err(Diagnostic::new(message).at(name.span).help(help));
            }
        };
        Ok(Setting { name, arguments, module, replacement })
    }

    /// A name in a configuration. One in an instance keeps its path: `Inner!Op`.
    fn entry(&self, pair: Pair) -> Name {
        let span = self.trimmed_span(&pair);
        let path: Vec<_> = pair.into_inner().map(|part| self.name(&part).text).collect();
        Name { text: path.join("!"), span }
    }
}

/// Where the names go, if this keyword takes any number of them.
fn list_under<'c>(keyword: &str, config: &'c mut Config) -> Option<&'c mut Vec<Name>> {
    Some(match keyword.replace('-', "_").as_str() {
        "INVARIANT" | "INVARIANTS" => &mut config.invariants,
        "PROPERTY" | "PROPERTIES" => &mut config.properties,
        "CONSTRAINT" | "CONSTRAINTS" => &mut config.constraints,
        "ACTION_CONSTRAINT" | "ACTION_CONSTRAINTS" => &mut config.action_constraints,
        "POSTCONDITION" | "POSTCONDITIONS" => &mut config.postconditions,
        "_POSSIBLE" => &mut config.possibilities,
        _ => return None,
    })
}

/// Where the name goes, if this keyword takes one.
fn slot_under<'c>(
    keyword: &str,
    config: &'c mut Config,
    check_deadlock: &'c mut Option<Name>,
) -> Option<&'c mut Option<Name>> {
    Some(match keyword {
        "SPECIFICATION" => &mut config.specification,
        "INIT" => &mut config.init,
        "NEXT" => &mut config.next,
        "VIEW" => &mut config.view,
        "SYMMETRY" => &mut config.symmetry,
        "ALIAS" => &mut config.alias,
        "CHECK_DEADLOCK" => check_deadlock,
        "_PERIODIC" => &mut config.periodic,
        // `_RL_REWARD` only steers TLC's random simulation, so no answer depends on it.
        _ => return None,
    })
}

fn set_once(slot: &mut Option<Name>, name: Name, keyword: &str) -> Parsed<()> {
    if let Some(earlier) = slot {
        return Err(Diagnostic::new(format!("{keyword} is given twice"))
            .at(name.span)
            .label(earlier.span, "it is first given here")
            .help("keep one of the two"));
    }
    *slot = Some(name);
    Ok(())
}

/// The word after CHECK_DEADLOCK as a Boolean.
fn truth(word: Name) -> Parsed<bool> {
    match word.text.as_str() {
        "TRUE" => Ok(true),
        "FALSE" => Ok(false),
        other => {
            let message = format!("CHECK_DEADLOCK takes TRUE or FALSE, not `{other}`");
            Err(Diagnostic::new(message).at(word.span))
        }
    }
}
