//! What the three steps found for one type of message, as TLA+ text.

use super::analyze::{facts, outdated_guards};
use super::formula::{Formula, Name};
use super::increment::Increment;
use super::integrate::{Purpose, Rule, Subject};
use super::normal::{chooses_subset, conjunction, disjunction, operands};
use super::range::{Range, field};
use super::write::Writer;
use crate::prove::finite::GuessStatus;
use crate::resolve::core::{Binder, Builtin};

/// The three steps for one type of message. The texts are TLA+, with later lines indented as if the
/// first were not.
pub struct Lesson {
    /// The set that the messages are added to.
    pub variable: String,
    /// The value of the field that tells this type from the others.
    pub tag: Option<String>,
    /// What the facts call a message of this type.
    pub message: String,
    pub senders: Vec<Sender>,
    pub candidates: Vec<Candidate>,
    /// The numbers of the facts that may give no candidate, each with the reason.
    pub left_out: Vec<(usize, Omission)>,
}

/// Why a fact gives no candidate.
#[derive(Clone, Copy, PartialEq)]
pub enum Omission {
    /// A part of it cannot be written.
    Unwritable,
    /// It chooses some messages and has a CHOOSE. At fixed constants that would build one witness
    /// into the invariant, and is slow to check.
    DependsOnWitness,
}

/// An action that adds a message of the type.
pub struct Sender {
    pub action: String,
    /// The message, as the action builds it.
    pub message: String,
    /// The names in the message whose values the action chooses.
    pub choices: Vec<String>,
    /// What is true of the message when it is sent.
    pub facts: Vec<String>,
    /// Its guards about a variable that it then sets, which say nothing of the state after it.
    pub outdated: Vec<String>,
}

/// A formula about all messages of the type, which may be invariant.
pub struct Candidate {
    /// The number of the fact that it comes from, counted from 1 through all senders. It has none
    /// if it is about all senders together.
    pub fact: Option<usize>,
    pub method: Method,
    pub text: String,
    /// What the solver made of it.
    pub status: GuessStatus,
}

/// Why a candidate may stay true once its message is sent.
#[derive(Clone, PartialEq)]
pub enum Method {
    /// It reads no variable.
    Fields,
    /// It says only that some messages exist, or enough of them, and none is ever taken out.
    Existential,
    /// It is one disjunct of a fact, which the others may come down to.
    Disjunct,
    /// It says that the field with this selector tells the elements of some set apart.
    Key(String),
    /// It is the fact as it stands, which no action may happen to falsify.
    Unchanged,
    /// It speaks only of messages that are earlier by the field with this selector, such as `.bal`.
    Clock(String),
    /// What was true of all messages stays true of all but this one.
    Unique,
}

impl Lesson {
    /// Analyzes and integrates the increments of one type.
    pub(super) fn new(subject: &Subject, increments: &[Increment], writer: &Writer) -> Lesson {
        let facts: Vec<Vec<Formula>> = increments
            .iter()
            .map(|increment| facts(increment, &subject.message, subject.tag.as_ref()))
            .collect();

        let inside = writer.binding(&subject.message);
        let senders = increments.iter().zip(&facts);
        Lesson {
            variable: subject.variable.to_string(),
            tag: subject.tag.as_ref().map(|tag| writer.line(&tag.value)),
            message: inside.name(&subject.message),
            left_out: (1..)
                .zip(facts.concat())
                .filter_map(|(number, it)| Some((number, omission(subject, &it)?)))
                .collect(),
            candidates: candidates(subject, &facts, writer),
            senders: senders.map(|(increment, facts)| sender(increment, facts, &inside)).collect(),
        }
    }
}

/// `writer` has the name of the message in scope.
fn sender(increment: &Increment, facts: &[Formula], writer: &Writer) -> Sender {
    let Increment { branch, message } = increment;

    let mut in_action = writer.clone();
    for choice in &branch.choices {
        in_action = in_action.binding(&choice.name);
    }

    let shown = branch.choices.iter().filter(|choice| message.mentions(&choice.name));
    Sender {
        action: branch.name().to_owned(),
        message: in_action.line(message),
        choices: shown.map(|choice| in_action.name(&choice.name)).collect(),
        facts: facts.iter().map(|fact| writer.block(fact)).collect(),
        outdated: outdated_guards(branch).iter().map(|guard| in_action.line(guard)).collect(),
    }
}

fn omission(subject: &Subject, fact: &Formula) -> Option<Omission> {
    let has_choose = fact.contains(&|part| matches!(part, Formula::Bind(Binder::Choose, ..)));
    if has_choose && chooses_subset(fact) && subject.purpose == Purpose::FixedConstants {
        return Some(Omission::DependsOnWitness);
    }
    fact.contains(&|part| matches!(part, Formula::Unknown))
        .then_some(Omission::Unwritable)
}

/// The distinct guesses that come from the facts of each sender.
fn candidates(subject: &Subject, facts: &[Vec<Formula>], writer: &Writer) -> Vec<Candidate> {
    let mut candidates = Vec::<Candidate>::new();
    let mut add = |fact: Option<usize>, method: Method, guess: Formula| {
        let text = writer.block(&for_all_messages(subject, guess));
        if candidates.iter().all(|other| other.text != text) {
            candidates.push(Candidate { fact, method, text, status: GuessStatus::Unchecked });
        }
    };

    let is_usable = |fact: &&Formula| omission(subject, fact) != Some(Omission::DependsOnWitness);

    let mut numbers = 1..;
    for (sender, own) in facts.iter().enumerate() {
        // A message that another action added is known only by what that says of its fields.
        let others = facts.iter().enumerate().filter(|&(other, _)| other != sender);
        let of_fields =
            |facts: &[Formula]| conjunction(facts.iter().filter(|it| !it.has_state()).cloned());
        let of_others: Vec<Formula> = others.map(|(_, facts)| of_fields(facts)).collect();

        // If that is true of this sender's messages too, it cannot tell them apart.
        let own_fields = operands(&of_fields(own), Builtin::And);
        let is_own = |part: &Formula| own_fields.iter().any(|it| it.same_as(part));
        let fits_own = |other: &Formula| operands(other, Builtin::And).iter().all(is_own);
        let is_of_another = match of_others.iter().any(fits_own) {
            true => Formula::truth(true),
            false => disjunction(of_others),
        };

        for (fact, number) in own.iter().zip(numbers.by_ref()).filter(|(fact, _)| is_usable(fact)) {
            let guesses = guesses(subject, fact, writer);
            for (method, guess) in &guesses {
                add(Some(number), method.clone(), guess.clone());
            }
            if fact.has_state() && !is_of_another.is(true) {
                for (method, guess) in guesses {
                    add(Some(number), method, disjunction([is_of_another.clone(), guess]));
                }
            }
        }
    }

    // Of a message from any of several senders, it is known that the facts of one of them held.
    if facts.len() > 1 {
        let together = disjunction(
            facts.iter().map(|facts| conjunction(facts.iter().filter(is_usable).cloned())),
        );
        for (rule, guess) in subject.guesses(&together) {
            add(None, method(subject, &rule, &guess, writer), guess);
        }
    }
    candidates
}

/// What may last of one fact, each with the reason.
fn guesses(subject: &Subject, fact: &Formula, writer: &Writer) -> Vec<(Method, Formula)> {
    let by_rule = |(rule, guess): (Rule, Formula)| (method(subject, &rule, &guess, writer), guess);
    let mut guesses: Vec<_> = subject.guesses(fact).into_iter().map(by_rule).collect();

    let disjuncts = operands(fact, Builtin::Or);
    if disjuncts.len() > 1 && subject.lasts(fact) {
        let about_state = disjuncts.into_iter().filter(Formula::has_state);
        guesses.extend(about_state.map(|disjunct| (Method::Disjunct, disjunct)));
    }
    guesses
}

fn method(subject: &Subject, rule: &Rule, guess: &Formula, writer: &Writer) -> Method {
    match rule {
        _ if !guess.has_state() => Method::Fields,
        _ if subject.lasts(guess) => Method::Existential,
        Rule::Existential { .. } | Rule::Unchanged => Method::Unchanged,
        Rule::Clock(clock) => Method::Clock(writer.selector(&clock.own)),
        Rule::Unique { .. } => Method::Unique,
    }
}

/// The guesses that one field of the records in a field of a message decides the others.
pub(super) fn keys(subject: &Subject, messages: &Range, writer: &Writer) -> Vec<Candidate> {
    let has_tag = |record: &&Vec<(Formula, Range)>| {
        let Some(tag) = &subject.tag else { return true };
        field(record, &tag.key)
            .and_then(Range::tag)
            .is_some_and(|own| own.same_as(&tag.value))
    };

    let mut candidates = Vec::new();
    for (set, range) in messages.records.iter().filter(has_tag).flatten() {
        let elements = range.subsets.iter().flat_map(|elements| &elements.records);
        for (key, _) in elements.filter(|record| record.len() > 1).flatten() {
            let [one, other] = ["x", "y"].map(Name::new);
            let same_key = one.used().at(key).equals(other.used().at(key));
            let claim =
                Formula::Op(Builtin::Implies, vec![same_key, one.used().equals(other.used())]);

            let set = subject.message.used().at(set);
            let each = |name, body| Formula::bind(Binder::Forall, name, set.clone(), body);
            candidates.push(Candidate {
                fact: None,
                method: Method::Key(writer.selector(key)),
                text: writer.block(&for_all_messages(subject, each(one, each(other, claim)))),
                status: GuessStatus::Unchecked,
            });
        }
    }
    candidates
}

/// `\A m \in variable : m.type = tag => claim`
fn for_all_messages(subject: &Subject, claim: Formula) -> Formula {
    let body = match &subject.tag {
        Some(tag) => Formula::Op(Builtin::Implies, vec![tag.holds_of(&subject.message), claim]),
        None => claim,
    };
    let set = Formula::Variable(subject.variable.clone());
    Formula::bind(Binder::Forall, subject.message.clone(), set, body)
}
