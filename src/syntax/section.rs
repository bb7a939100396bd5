//! Reads the sections of a TLC configuration.

use super::ast::Name;
use super::config::{Config, Replacement, Setting};
use super::grammar::{Pair, Parts, Rule};
use super::reader::{Parsed, Reader};
use crate::base::diagnostic::{Diagnostic, closest};

pub const SECTION_KEYWORDS: &str = "CONSTANT CONSTANTS SPECIFICATION INIT NEXT INVARIANT INVARIANTS PROPERTY PROPERTIES \
     CONSTRAINT CONSTRAINTS ACTION_CONSTRAINT ACTION_CONSTRAINTS SYMMETRY VIEW ALIAS \
     POSTCONDITION POSTCONDITIONS CHECK_DEADLOCK";

/// The section keyword that `word` resembles. In a list of invariants a misspelt keyword is just
/// one more name, so whoever finds that name undefined can ask here.
pub fn misspelt_keyword(word: &str) -> Option<&'static str> {
    let abbreviated =
        |keyword: &&str| word.len() >= 3 && keyword.starts_with(word) && *keyword != word;
    closest(word, SECTION_KEYWORDS.split(' '))
        .or_else(|| SECTION_KEYWORDS.split(' ').find(abbreviated))
}

impl<'t> Reader<'t> {
    pub fn config(&mut self, sections: Parts<'t>) -> Parsed<Config> {
        let mut config = Config::default();
        let mut check_deadlock = None;
        for mut parts in sections.map(Parts::of) {
            let Some(keyword) = parts.next() else { continue };
            match keyword.as_str().replace('-', "_").as_str() {
                _ if keyword.as_rule() == Rule::CONSTANT => {
                    for setting in parts {
                        config.constants.push(self.setting(setting)?);
                    }
                }
                "INVARIANT" | "INVARIANTS" => config.invariants.extend(self.entries(parts)),
                "PROPERTY" | "PROPERTIES" => config.properties.extend(self.entries(parts)),
                "CONSTRAINT" | "CONSTRAINTS" => config.constraints.extend(self.entries(parts)),
                "ACTION_CONSTRAINT" | "ACTION_CONSTRAINTS" => {
                    config.action_constraints.extend(self.entries(parts))
                }
                "POSTCONDITION" | "POSTCONDITIONS" => {
                    config.postconditions.extend(self.entries(parts))
                }
                "_POSSIBLE" => config.possibilities.extend(self.entries(parts)),
                _ => self.single(&keyword, parts, &mut config, &mut check_deadlock)?,
            }
        }

        config.check_deadlock = check_deadlock.map(truth).transpose()?;
        Ok(config)
    }

    fn single(
        &self,
        keyword: &Pair,
        mut parts: Parts,
        config: &mut Config,
        deadlock: &mut Option<Name>,
    ) -> Parsed<()> {
        let Some(name) = parts.next().map(|entry| self.entry(entry)) else { return Ok(()) };
        let slot = match keyword.as_str() {
            "SPECIFICATION" => &mut config.specification,
            "INIT" => &mut config.init,
            "NEXT" => &mut config.next,
            "VIEW" => &mut config.view,
            "SYMMETRY" => &mut config.symmetry,
            "ALIAS" => &mut config.alias,
            "CHECK_DEADLOCK" => deadlock,
            "_PERIODIC" => &mut config.periodic,
            // `_RL_REWARD` only steers TLC's random simulation, so no answer depends on it.
            _ => return Ok(()),
        };

        let span = name.span;
        match slot.replace(name) {
            None => Ok(()),
            Some(earlier) => Err(Diagnostic::new(format!("{} is given twice", keyword.as_str()))
                .at(span)
                .label(earlier.span, "it is first given here")
                .help("keep one of the two")),
        }
    }

    pub fn setting(&mut self, pair: Pair<'t>) -> Parsed<Setting> {
        let mut parts = Parts::of(pair);
        let name = self.entry(parts.demand()?);
        let arguments = self.optional_arguments(&mut parts)?;
        let module = parts
            .accept(Rule::scope)
            .and_then(|scope| self.names(&mut Parts::of(scope)).pop());
        let replacement = match parts.accept(Rule::entry) {
            None => Replacement::Value(self.next_expr(&mut parts)?),
            Some(entry) if arguments.is_empty() => Replacement::Definition(self.entry(entry)),
            Some(entry) => {
                return Err(Diagnostic::new(
                    "`<-` replaces a whole operator, so it takes no arguments",
                )
                .at(name.span)
                .help(format!(
                    "write `{} <- {}`",
                    name.text,
                    self.entry(entry).text
                )));
            }
        };
        Ok(Setting { name, arguments, module, replacement })
    }

    fn entries(&self, parts: Parts) -> Vec<Name> {
        parts.map(|entry| self.entry(entry)).collect()
    }

    /// A name in an instance keeps its path: `Inner!Op`.
    fn entry(&self, pair: Pair) -> Name {
        let span = self.trimmed_span(&pair);
        let path: Vec<_> = pair.into_inner().map(|part| self.name(&part).text).collect();
        Name { text: path.join("!"), span }
    }
}

fn truth(word: Name) -> Parsed<bool> {
    match word.text.as_str() {
        "TRUE" => Ok(true),
        "FALSE" => Ok(false),
        other => Err(Diagnostic::new(format!("CHECK_DEADLOCK takes TRUE or FALSE, not `{other}`"))
            .at(word.span)),
    }
}
