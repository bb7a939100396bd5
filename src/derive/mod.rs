//! Message invariants, derived from the actions that send the messages. The steps here only guess;
//! a guess is kept if the solver shows it inductive together with the others.

mod formula;
mod increment;
mod integrate;
mod normal;
mod write;

use std::rc::Rc;

use rustc_hash::FxHashSet;

use crate::base::diagnostic::Diagnostic;
use crate::model::{Behaviour, Named, Plan};
pub use crate::prove::finite::Fate;
use crate::prove::finite::{Guess, Proved, Prover};
use crate::resolve::core::{Binder, Builtin, Expr};
use formula::{Formula, Name, Reading};
use increment::{Increment, Way};
use integrate::{Rule, Subject};
use normal::{junction, normal, operands};
use write::Writer;

/// The three steps for one type of message. The texts are TLA+, with later lines indented as if the
/// first were not.
pub struct Lesson {
    pub variable: String,
    /// The value of the field that tells it from other types.
    pub tag: Option<String>,
    /// What the facts call a message of this type.
    pub message: String,
    pub senders: Vec<Sender>,
    pub candidates: Vec<Candidate>,
}

pub struct Sender {
    pub action: String,
    pub message: String,
    pub choices: Vec<String>,
    /// What is true of the message when it is sent.
    pub facts: Vec<String>,
}

pub struct Candidate {
    /// The number of the fact that it comes from, through all senders; none if it is about them
    /// all.
    pub fact: Option<usize>,
    pub method: Method,
    pub text: String,
    pub fate: Fate,
}

#[derive(Clone, PartialEq)]
pub enum Method {
    /// It reads no variable.
    Fields,
    Existential,
    Unchanged,
    /// With the selector of the field, such as `.bal`.
    Clock(String),
    Unique,
}

/// The candidates for each type of message, none of them checked yet.
pub fn lessons(plan: &Plan, behaviour: &Behaviour) -> Result<Vec<Lesson>, Diagnostic> {
    let (Behaviour::Specification(named) | Behaviour::Parts { next: named, .. }) = behaviour;
    let whole = Reading::new(plan).formula(&named.expr);
    let ways = increment::ways(increment::relation(&whole).unwrap_or(&whole));
    let mut growing = Vec::<Rc<str>>::new();
    let mut increments = Vec::new();
    let help = "derive needs a variable that every action leaves unchanged or adds to, as in \
         `sent' = sent \\cup {m}`";
    let mut refusal = Diagnostic::new("no set variable of this spec only grows").help(help);
    for declared in plan.bindings.variables.iter().map(|&variable| &plan.program[variable]) {
        let added: Result<Vec<_>, &Way> =
            ways.iter().map(|way| way.increments(&declared.name).ok_or(way)).collect();
        match added.map(|added| added.concat()) {
            Ok(added) if added.is_empty() => {
                refusal = refusal.label(declared.span, "no action adds to it")
            }
            Ok(added) => {
                growing.push(declared.name.as_str().into());
                increments.push(added);
            }
            Err(way) => {
                refusal =
                    refusal.label(declared.span, format!("{} does more than add to it", way.name()))
            }
        }
    }

    if growing.is_empty() {
        return Err(refusal);
    }

    let definitions = plan
        .program
        .definitions
        .iter()
        .filter(|definition| !definition.nested)
        .map(|definition| &definition.name);
    let defined: FxHashSet<String> = definitions
        .chain(plan.program.declarations.iter().map(|declared| &declared.name))
        .cloned()
        .collect();
    let message = Name::new("m");
    let mut clocks = Vec::new();
    let types: Vec<_> = growing
        .iter()
        .zip(increments)
        .flat_map(|(variable, added)| {
            by_type(added).into_iter().map(move |group| (variable, group))
        })
        .collect();

    for increment in types.iter().flat_map(|(_, (_, added))| added) {
        facts(increment, &message, None)
            .iter()
            .for_each(|fact| ordered_fields(fact, false, &mut clocks));
    }

    let teach = |(variable, (tag, added)): (&Rc<str>, (Option<Tag>, Vec<Increment>))| {
        let has = |clock: &&Formula| {
            added
                .iter()
                .flat_map(|one| one.message.fields())
                .flatten()
                .any(|field| field.0.alike(clock))
        };
        let variable = variable.clone();
        let own_clocks = clocks.iter().filter(has).cloned().collect();
        let subject = Subject {
            variable,
            message: message.clone(),
            tag,
            growing: &growing,
            clocks: &clocks,
            own_clocks,
        };
        lesson(&subject, &added, &Writer::new(&defined))
    };
    Ok(types.into_iter().map(teach).collect())
}

/// Settles the fate of each candidate, given its formula if it has one. Returns the plan's own
/// invariants that are not inductive, each with the action that breaks it.
pub fn select(
    prover: &mut Prover,
    behaviour: &Behaviour,
    types: Option<&Named>,
    lessons: &mut [Lesson],
    formulas: &[Option<Expr>],
) -> Proved<Vec<(String, String)>> {
    let mut formulas = formulas.iter();
    let mut groups = Vec::new();
    for lesson in lessons {
        let mut group = Vec::new();
        for (candidate, formula) in lesson.candidates.iter_mut().zip(formulas.by_ref()) {
            let Some(formula) = formula else { continue };
            group.push(Guess {
                formula,
                // An inferred type is not written out, so what only it says of the fields must be.
                is_needed: types.is_none() && candidate.method == Method::Fields,
                fate: &mut candidate.fate,
            });
        }
        groups.push(group);
    }
    prover.select(behaviour, types, groups)
}

/// A field and its value.
type Tag = (Formula, Formula);

/// Groups messages by the field that is most often a constant, with the most values.
fn by_type(increments: Vec<Increment>) -> Vec<(Option<Tag>, Vec<Increment>)> {
    let tags = |increment: &Increment| -> Vec<Tag> {
        let is_word = |value: &Formula| matches!(value, Formula::Constant(text) if text.parse::<u64>().is_err());
        increment
            .message
            .fields()
            .into_iter()
            .flatten()
            .filter(|field| is_word(&field.1))
            .collect()
    };
    let all: Vec<Tag> = increments.iter().flat_map(tags).collect();
    let merit = |key: &&Formula| {
        let values: Vec<&Formula> =
            all.iter().filter(|tag| tag.0.alike(key)).map(|tag| &tag.1).collect();
        (
            values.len(),
            (0..values.len())
                .filter(|&at| !values[..at].iter().any(|other| other.alike(values[at])))
                .count(),
        )
    };
    let key = all.iter().rev().map(|tag| &tag.0).max_by_key(merit);
    let mut groups: Vec<(Option<Tag>, Vec<Increment>)> = Vec::new();
    for increment in increments {
        let tag = tags(&increment).into_iter().find(|tag| key.is_some_and(|key| tag.0.alike(key)));
        let is_own = |other: &Option<Tag>| {
            other
                .as_ref()
                .zip(tag.as_ref())
                .map_or(other.is_none() && tag.is_none(), |(a, b)| a.1.alike(&b.1))
        };
        match groups.iter_mut().find(|group| is_own(&group.0)) {
            Some(group) => group.1.push(increment),
            None => groups.push((tag, vec![increment])),
        }
    }
    groups
}

/// What an action's guard says about the message that it adds, and what the action leaves in the
/// other variables.
fn facts(increment: &Increment, message: &Name, tag: Option<&Tag>) -> Vec<Formula> {
    let Increment { way, message: sent } = increment;
    let equations = match sent.fields() {
        Some(fields) => fields
            .into_iter()
            .filter(|field| tag.is_none_or(|tag| !tag.0.alike(&field.0)))
            .map(|(key, value)| message.used().at(&key).equals(value))
            .collect(),
        None => vec![message.used().equals(sent.clone())],
    };

    let effects = way.updates.iter().filter_map(|(variable, value)| {
        let variable = Formula::Variable(variable.clone());
        let (target, value) = match value {
            Formula::Except(parts) => (
                parts[1..parts.len() - 1].iter().fold(variable, |part, key| part.at(key)),
                parts.last()?,
            ),
            _ => (variable, value),
        };
        (!value.has_state()).then(|| target.equals(value.clone()))
    });

    // What a guard says of a variable that the action then sets is no longer so once the message is
    // there.
    let is_set = |part: &Formula| {
        let sets = |value: &Formula| {
            !matches!(value, Formula::Variable(_) | Formula::Op(Builtin::Cup | Builtin::If, _))
        };
        matches!(part, Formula::Variable(name) if way.updates.iter().any(|update| update.0 == *name && sets(&update.1)))
    };
    let guards = way
        .guards
        .iter()
        .flat_map(|guard| operands(guard, Builtin::And))
        .filter(|guard| !guard.has(&is_set));
    let body = Formula::Op(
        Builtin::And,
        guards
            .chain(equations)
            .chain(effects)
            .filter(|part| !part.is_action())
            .collect(),
    );

    let whole = way.choices.iter().rfold(body, |body, (name, set)| {
        Formula::bind(Binder::Exists, name.clone(), set.clone(), body)
    });
    let (of_state, of_fields): (Vec<_>, Vec<_>) = operands(&normal(&whole, true), Builtin::And)
        .into_iter()
        .partition(Formula::has_state);
    of_state
        .into_iter()
        .chain(Some(junction(true, of_fields)).filter(|fact| !fact.is(true)))
        .collect()
}

fn is_order(operator: &str) -> bool {
    matches!(operator, "<" | ">" | "=<" | ">=")
}

/// Collects the fields of bound records that are compared by size, or counted with.
fn ordered_fields(formula: &Formula, compared: bool, fields: &mut Vec<Formula>) {
    match formula {
        Formula::Op(Builtin::Apply, args)
            if compared && matches!(args[..], [Formula::Bound(_), Formula::Constant(_)]) =>
        {
            fields.extend(
                (!fields.iter().any(|field| field.alike(&args[1]))).then(|| args[1].clone()),
            );
        }
        _ => {
            let compares = matches!(formula, Formula::Call(name, _) if is_order(name) || matches!(&**name, ".." | "+" | "-"));
            formula.parts().iter().for_each(|part| ordered_fields(part, compares, fields));
        }
    }
}

fn lesson(subject: &Subject, increments: &[Increment], writer: &Writer) -> Lesson {
    let message = &subject.message;
    let inside = writer.binding(&subject.message);
    let facts: Vec<Vec<Formula>> = increments
        .iter()
        .map(|increment| facts(increment, message, subject.tag.as_ref()))
        .collect();
    let sender = |(Increment { way, message }, facts): (&Increment, &Vec<Formula>)| {
        let writer = way
            .choices
            .iter()
            .fold(inside.clone(), |writer, choice| writer.binding(&choice.0));
        let shown = way.choices.iter().filter(|choice| message.mentions(&choice.0));
        Sender {
            action: way.name().to_owned(),
            message: writer.line(message),
            choices: shown.map(|choice| writer.line(&choice.0.used())).collect(),
            facts: facts.iter().map(|fact| inside.block(fact, 0)).collect(),
        }
    };
    let mut sources: Vec<(Option<usize>, Formula)> = (1..).map(Some).zip(facts.concat()).collect();
    if facts.len() > 1 {
        sources.push((
            None,
            junction(false, facts.iter().map(|facts| junction(true, facts.iter().cloned()))),
        ));
    }

    let mut candidates: Vec<Candidate> = Vec::new();
    for (fact, formula) in sources {
        for (rule, guess) in subject.guesses(&formula) {
            let method = match rule {
                _ if !guess.has_state() => Method::Fields,
                Rule::Existential { .. } => Method::Existential,
                Rule::Unchanged => Method::Unchanged,
                Rule::Clock { own, .. } => Method::Clock(writer.selector(&own)),
                Rule::Unique { .. } => Method::Unique,
            };

            let typed = subject
                .tag
                .iter()
                .map(|(key, value)| message.used().at(key).equals(value.clone()));
            let body =
                typed.fold(guess, |guess, typed| Formula::Op(Builtin::Implies, vec![typed, guess]));
            let text = writer.block(
                &Formula::bind(
                    Binder::Forall,
                    message.clone(),
                    Formula::Variable(subject.variable.clone()),
                    body,
                ),
                0,
            );

            if candidates.iter().all(|other| other.text != text) {
                candidates.push(Candidate { fact, method, text, fate: Fate::Unchecked });
            }
        }
    }

    Lesson {
        variable: subject.variable.to_string(),
        tag: subject.tag.as_ref().map(|tag| writer.line(&tag.1)),
        message: inside.line(&message.used()),
        senders: increments.iter().zip(&facts).map(sender).collect(),
        candidates,
    }
}
