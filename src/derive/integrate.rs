//! Integrate: from what was true when a message was sent, guesses at what stays true while more
//! are.

use std::rc::Rc;

use super::formula::{Field, Formula, Name, is_order};
use super::normal::{conjunction, disjunction, junction, normal, operands, premise_count};
use crate::resolve::core::{Binder, Builtin};

/// The messages of one type in one variable, about which guesses are made.
pub struct Subject<'a> {
    pub variable: Rc<str>,
    /// What the facts call one of them.
    pub message: Name,
    /// The field that tells types apart, with its value for this one.
    pub tag: Option<Field>,
    /// All the variables that only grow.
    pub growing: &'a [Rc<str>],
    /// The keys of the fields that the spec compares by size.
    pub clocks: &'a [Formula],
    /// Those of the clocks that these messages have.
    pub own_clocks: Vec<Formula>,
    pub purpose: Purpose,
}

/// How the guesses will be checked.
#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    FixedConstants,
    /// For all constants. That also gets guesses which come from no guard, and which at small
    /// constants would often pass by chance.
    AllSizes,
}

/// What to do about a claim that is made of all messages, which a later one could falsify.
pub enum Rule {
    /// Leave it out. If `strictly`, leave out all else that may change, too.
    Existential { strictly: bool },
    /// Keep it, in the hope that the actions do.
    Unchanged,
    /// Limit it to the earlier messages.
    Clock(Clock),
    /// Exempt this message. Perhaps limit the claim to its type, and to those that are not later by
    /// a clock.
    Unique { own_type: bool, clock: Option<Formula> },
}

/// A sense in which another message is earlier than this one: `other[theirs] order this[own]`.
pub struct Clock {
    theirs: Formula,
    order: &'static str,
    /// The key of the field of this message.
    pub own: Formula,
    /// Whether the messages that are said to exist are limited to the earlier ones, too.
    limits_exists: bool,
}

impl Subject<'_> {
    /// Each distinct formula that a rule makes of a fact, the simplest first.
    pub fn guesses(&self, fact: &Formula) -> Vec<(Rule, Formula)> {
        let mut rules = vec![
            Rule::Existential { strictly: true },
            Rule::Existential { strictly: false },
            Rule::Unchanged,
        ];
        if fact.contains(&|part| self.is_about_all_messages(part)) {
            rules.extend(self.limiting_rules(fact));
        } else if self.purpose == Purpose::AllSizes {
            rules.extend(self.dating_rules(fact));
        }

        let mut guesses = Vec::<(Rule, Formula)>::new();
        for rule in rules {
            let guess = self.integrated(fact, &rule);
            if !guess.is(true) && !guesses.iter().any(|(_, other)| other.same_as(&guess)) {
                guesses.push((rule, guess));
            }
        }
        guesses
    }

    /// The rules that keep a claim about all messages for some of them.
    fn limiting_rules(&self, fact: &Formula) -> Vec<Rule> {
        let mut rules = vec![
            Rule::Unique { own_type: false, clock: None },
            Rule::Unique { own_type: true, clock: None },
        ];

        // A field is compared with the same field first, and then with those of other types.
        let mut pairs: Vec<_> = self.own_clocks.iter().map(|own| (own, own)).collect();
        for theirs in self.clocks {
            if !self.is_own_clock(theirs) && fact.contains(&|part| self.lacks_own_clock(part)) {
                pairs.extend(self.own_clocks.iter().map(|own| (theirs, own)));
            }
        }
        for (theirs, own) in pairs {
            for (order, limits_exists) in [("<", false), ("<", true), ("=<", false)] {
                let clock = Clock {
                    theirs: theirs.clone(),
                    order,
                    own: own.clone(),
                    limits_exists,
                };
                rules.push(Rule::Clock(clock));
            }
        }

        for own in &self.own_clocks {
            rules.push(Rule::Unique { own_type: true, clock: Some(own.clone()) });
        }
        rules
    }

    /// The rules that guess that the messages which a fact says exist are earlier, by each clock of
    /// which it says nothing. Another guard may have seen to that.
    fn dating_rules(&self, fact: &Formula) -> Vec<Rule> {
        let is_read =
            |own: &Formula| fact.contains(&|part| part.same_as(&self.message.used().at(own)));
        let earlier = |own: &Formula| Clock {
            theirs: own.clone(),
            order: "<",
            own: own.clone(),
            limits_exists: true,
        };
        self.own_clocks
            .iter()
            .filter(|own| !is_read(own))
            .map(earlier)
            .map(Rule::Clock)
            .collect()
    }

    fn is_own_clock(&self, key: &Formula) -> bool {
        self.own_clocks.iter().any(|own| own.same_as(key))
    }

    /// Whether a formula is about all messages, and reads none of these messages' clocks in them.
    fn lacks_own_clock(&self, formula: &Formula) -> bool {
        let Formula::Bind(_, name, parts) = formula else { return self.absence(formula).is_some() };
        let reads = |own: &Formula| parts[1].contains(&|part| part.same_as(&name.used().at(own)));
        self.is_about_all_messages(formula) && !self.own_clocks.iter().any(reads)
    }

    fn grows(&self, set: &Formula) -> bool {
        match set {
            Formula::Variable(name) => self.growing.contains(name),
            Formula::Op(Builtin::Subset | Builtin::Cup, sets) => {
                set.has_state() && sets.iter().all(|it| self.grows(it) || !it.has_state())
            }
            Formula::Bind(Binder::Filter, _, parts) => {
                let is_base_kept = self.grows(&parts[0]) || !parts[0].has_state();
                set.has_state() && is_base_kept && self.lasts(&normal(&parts[1]))
            }
            Formula::Abbreviated(_, parts) => self.grows(&parts[0]),
            Formula::Bind(Binder::Map, _, parts) => self.grows(&parts[0]) && !parts[1].has_state(),
            _ => false,
        }
    }

    /// Whether, by its form, a fact in negation normal form stays true as the sets grow.
    pub fn lasts(&self, fact: &Formula) -> bool {
        match fact {
            _ if !fact.has_state() => true,
            Formula::Op(Builtin::And | Builtin::Or, parts) => parts.iter().all(|it| self.lasts(it)),
            Formula::Op(Builtin::In, sides) => !sides[0].has_state() && self.grows(&sides[1]),
            Formula::Bind(binder @ (Binder::Forall | Binder::Exists), _, parts) => {
                let is_set_kept = *binder == Binder::Exists && self.grows(&parts[0]);
                (is_set_kept || !parts[0].has_state()) && self.lasts(&parts[1])
            }
            Formula::Call(order, sides) if is_order(order) => {
                let large = usize::from(!order.starts_with('>'));
                self.rises(&sides[large]) && !sides[1 - large].has_state()
            }
            _ => false,
        }
    }

    /// Whether, by its form, a number never falls.
    fn rises(&self, number: &Formula) -> bool {
        match number {
            _ if !number.has_state() => true,
            Formula::Call(name, parts) => match (&**name, &parts[..]) {
                ("Cardinality", [set]) => self.grows(set),
                ("+", _) => parts.iter().all(|part| self.rises(part)),
                ("*", [one, other]) => {
                    (one.is_numeral() && self.rises(other))
                        || (other.is_numeral() && self.rises(one))
                }
                _ => false,
            },
            _ => false,
        }
    }

    /// The message and the set of a fact that a message is not in a growing set.
    fn absence<'f>(&self, fact: &'f Formula) -> Option<(&'f Formula, &'f Formula)> {
        let Formula::Op(Builtin::Not, negated) = fact else { return None };
        let Formula::Op(Builtin::In, sides) = &negated[0] else { return None };
        (self.grows(&sides[1]) && !sides[0].has_state()).then_some((&sides[0], &sides[1]))
    }

    fn is_about_all_messages(&self, formula: &Formula) -> bool {
        matches!(formula, Formula::Bind(Binder::Forall, _, parts) if self.grows(&parts[0]))
            || self.absence(formula).is_some()
    }

    /// What a rule keeps of a fact in negation normal form.
    fn integrated(&self, fact: &Formula, rule: &Rule) -> Formula {
        match fact {
            _ if !fact.has_state() => fact.clone(),
            Formula::Op(builtin @ (Builtin::And | Builtin::Or), parts) => {
                let parts = parts.iter().map(|part| self.integrated(part, rule));
                junction(*builtin == Builtin::And, parts)
            }
            // What is in a growing set stays in it.
            Formula::Op(Builtin::In, sides) if self.grows(&sides[1]) && !sides[0].has_state() => {
                match (&sides[0], rule) {
                    (element @ Formula::Bound(_), Rule::Clock(clock)) if clock.limits_exists => {
                        let is_earlier =
                            self.compared(element, &clock.theirs, clock.order, &clock.own);
                        conjunction([fact.clone(), is_earlier])
                    }
                    _ => fact.clone(),
                }
            }
            Formula::Bind(binder @ (Binder::Forall | Binder::Exists), name, parts)
                if !parts[0].has_state() || self.grows(&parts[0]) =>
            {
                self.quantifier(*binder, name, parts, rule)
            }
            // That a message is absent is a claim about all of them: that none is this one.
            _ if let Some((absent, set)) = self.absence(fact) => {
                self.limited(absent, set, fact, rule)
            }
            _ if self.lasts(fact) || self.keeps_unstable(fact, rule) => fact.clone(),
            _ => Formula::truth(true),
        }
    }

    /// Whether a rule keeps a part of a fact that a later step could falsify.
    fn keeps_unstable(&self, fact: &Formula, rule: &Rule) -> bool {
        let may_shrink = |part: &Formula| matches!(part, Formula::Variable(_)) && !self.grows(part);
        match rule {
            _ if fact.contains(&|part| matches!(part, Formula::Unknown)) => false,
            Rule::Existential { strictly: true } => false,
            Rule::Unchanged => true,
            _ if fact.contains(&may_shrink) => false,
            Rule::Existential { .. } => !matches!(fact, Formula::Op(Builtin::Not, _)),
            _ => true,
        }
    }

    /// What a rule keeps of a quantifier over a constant set or a growing one.
    fn quantifier(
        &self,
        binder: Binder,
        name: &Name,
        parts: &[Formula; 2],
        rule: &Rule,
    ) -> Formula {
        let [set, body] = parts;
        let body = self.integrated(body, rule);
        let body = match (binder, rule) {
            _ if !set.has_state() => body,
            (Binder::Forall, _) => self.limited(&name.used(), set, &body, rule),
            (_, Rule::Clock(clock)) if clock.limits_exists => conjunction([
                body,
                self.compared(&name.used(), &clock.theirs, clock.order, &clock.own),
            ]),
            _ => body,
        };

        let says_nothing = body.is(true) && (binder == Binder::Forall || !set.has_state());
        if says_nothing {
            body
        } else {
            Formula::bind(binder, name.clone(), set.clone(), body)
        }
    }

    /// The body of `\A other \in set`, with the premises and exemptions of a rule.
    fn limited(&self, other: &Formula, set: &Formula, body: &Formula, rule: &Rule) -> Formula {
        let is_own_set = matches!(set, Formula::Variable(name) if *name == self.variable);
        let mut disjuncts = operands(body, Builtin::Or);
        let after_premises = premise_count(&disjuncts);
        match rule {
            Rule::Existential { .. } => return Formula::truth(true),
            Rule::Clock(clock) => {
                let is_earlier = self.compared(other, &clock.theirs, clock.order, &clock.own);
                disjuncts.insert(after_premises, is_earlier.negated());
            }
            Rule::Unique { own_type, clock } if is_own_set => {
                if let Some(clock) = clock {
                    let is_not_later = self.compared(other, clock, "=<", clock);
                    disjuncts.insert(after_premises, is_not_later.negated());
                }
                if *own_type && let Some(tag) = &self.tag {
                    let has_tag = other.at(&tag.key).equals(tag.value.clone());
                    disjuncts.insert(0, normal(&has_tag.negated()));
                }
                disjuncts.push(other.clone().equals(self.message.used()));
            }
            _ => {}
        }
        disjunction(disjuncts)
    }

    /// `other[theirs] order message[own]`
    fn compared(&self, other: &Formula, theirs: &Formula, order: &str, own: &Formula) -> Formula {
        Formula::Call(order.into(), vec![other.at(theirs), self.message.used().at(own)])
    }
}
