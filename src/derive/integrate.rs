//! Integrate: from what was true when a message was sent, guesses at what stays true while more
//! are.

use std::rc::Rc;

use super::formula::{Formula, Name};
use super::normal::{junction, operands, premises};
use crate::resolve::core::{Binder, Builtin};

/// The messages of one type in one variable.
pub struct Subject<'a> {
    pub variable: Rc<str>,
    pub message: Name,
    /// The field that tells types apart, and its value.
    pub tag: Option<(Formula, Formula)>,
    pub growing: &'a [Rc<str>],
    /// The fields that the spec compares by size, and those of them that these messages have.
    pub clocks: &'a [Formula],
    pub own_clocks: Vec<Formula>,
}

/// What to do about a claim that is made of all messages, which a later one could falsify.
#[derive(Clone)]
pub enum Rule {
    /// Leave it out, with or without all else that may change.
    Existential { strictly: bool },
    /// Keep it, in the hope that the actions do.
    Unchanged,
    /// Limit it to the messages whose field is below, or not above, one of this message; perhaps
    /// limit each `\E` too.
    Clock { theirs: Formula, own: Formula, order: &'static str, everywhere: bool },
    /// Exempt this message; perhaps limit the claim to its type, and to those that are not later.
    Unique { own_type: bool, clock: Option<Formula> },
}

impl Subject<'_> {
    /// Each formula that a rule makes of a fact, the simplest first.
    pub fn guesses(&self, fact: &Formula) -> Vec<(Rule, Formula)> {
        let mut rules = vec![
            Rule::Existential { strictly: true },
            Rule::Existential { strictly: false },
            Rule::Unchanged,
        ];
        if fact.has(&|part| matches!(part, Formula::Bind(Binder::Forall, _, parts) if self.grows(&parts[0]))) {
            rules.extend([false, true].map(|own_type| Rule::Unique { own_type, clock: None }));
            let shared = self.own_clocks.iter().map(|own| (own, own));
            let unshared = self.clocks.iter().filter(|theirs| !self.own_clocks.iter().any(|own| own.alike(theirs)));
            let pairs = shared.chain(unshared.flat_map(|theirs| self.own_clocks.iter().map(move |own| (theirs, own))));
            for (theirs, own) in pairs {
                let clock =
                    |(order, everywhere)| Rule::Clock { theirs: theirs.clone(), own: own.clone(), order, everywhere };
                rules.extend([("<", false), ("<", true), ("=<", false)].map(clock));
            }
            rules.extend(self.own_clocks.iter().map(|own| Rule::Unique { own_type: true, clock: Some(own.clone()) }));
        }

        let mut guesses: Vec<(Rule, Formula)> = Vec::new();
        for rule in rules {
            let guess = self.integrated(fact, &rule);
            if !guess.is(true) && !guesses.iter().any(|other| other.1.alike(&guess)) {
                guesses.push((rule, guess));
            }
        }
        guesses
    }

    fn grows(&self, set: &Formula) -> bool {
        matches!(set, Formula::Variable(name) if self.growing.contains(name))
    }

    fn integrated(&self, fact: &Formula, rule: &Rule) -> Formula {
        let doubtful = || match rule {
            _ if fact.has(&|part| matches!(part, Formula::Unknown)) => Formula::truth(true),
            Rule::Existential { strictly: true } => Formula::truth(true),
            Rule::Unchanged => fact.clone(),
            _ if fact.has(&|part| matches!(part, Formula::Variable(_)) && !self.grows(part)) => {
                Formula::truth(true)
            }
            Rule::Existential { .. } if matches!(fact, Formula::Op(Builtin::Not, _)) => {
                Formula::truth(true)
            }
            _ => fact.clone(),
        };
        match fact {
            _ if !fact.has_state() => fact.clone(),
            Formula::Op(builtin @ (Builtin::And | Builtin::Or), parts) => junction(
                *builtin == Builtin::And,
                parts.iter().map(|part| self.integrated(part, rule)),
            ),
            Formula::Op(Builtin::In, sides) if self.grows(&sides[1]) && !sides[0].has_state() => {
                fact.clone()
            }
            Formula::Bind(binder @ (Binder::Forall | Binder::Exists), name, parts) => {
                let set = &parts[0];
                let body = self.integrated(&parts[1], rule);
                let body = match binder {
                    _ if !set.has_state() => body,
                    _ if !self.grows(set) => return doubtful(),
                    Binder::Forall => self.universal(name, set, &body, rule),
                    _ => match rule {
                        Rule::Clock { theirs, own, order, everywhere: true } => {
                            junction(true, [body, self.earlier(name, theirs, order, own)])
                        }
                        _ => body,
                    },
                };

                let trivial = body.is(true) && (*binder == Binder::Forall || !set.has_state());
                if trivial {
                    body
                } else {
                    Formula::bind(*binder, name.clone(), set.clone(), body)
                }
            }
            _ => doubtful(),
        }
    }

    fn universal(&self, other: &Name, set: &Formula, body: &Formula, rule: &Rule) -> Formula {
        let mut disjuncts = operands(body, Builtin::Or);
        let after_premises = premises(&disjuncts);
        match rule {
            Rule::Existential { .. } => return Formula::truth(true),
            Rule::Clock { theirs, own, order, .. } => {
                disjuncts.insert(after_premises, self.earlier(other, theirs, order, own).negated());
            }
            Rule::Unique { own_type, clock } if matches!(set, Formula::Variable(name) if *name == self.variable) =>
            {
                let not_later =
                    clock.iter().map(|clock| self.earlier(other, clock, "=<", clock).negated());
                disjuncts.splice(after_premises..after_premises, not_later);
                let tag = self.tag.iter().filter(|_| *own_type);
                disjuncts.splice(
                    ..0,
                    tag.map(|(key, value)| other.used().at(key).equals(value.clone()).negated()),
                );
                disjuncts.push(other.used().equals(self.message.used()));
            }
            _ => {}
        }
        junction(false, disjuncts)
    }

    fn earlier(&self, other: &Name, theirs: &Formula, order: &str, own: &Formula) -> Formula {
        Formula::Call(order.into(), vec![other.used().at(theirs), self.message.used().at(own)])
    }
}
