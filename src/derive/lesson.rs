//! What the three steps found for one type of message, as TLA+ text.

use super::analyze::facts;
use super::formula::Formula;
use super::increment::Increment;
use super::integrate::{Rule, Subject};
use super::normal::{conjunction, disjunction};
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
    /// It says only that some messages exist, and none is ever taken out.
    Existential,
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
    }
}

/// The distinct guesses that come from the facts of each sender.
fn candidates(subject: &Subject, facts: &[Vec<Formula>], writer: &Writer) -> Vec<Candidate> {
    let mut sources: Vec<(Option<usize>, Formula)> = (1..).map(Some).zip(facts.concat()).collect();

    // Of a message from any of several senders, it is known that the facts of one of them held.
    if facts.len() > 1 {
        let of_each_sender = facts.iter().map(|facts| conjunction(facts.iter().cloned()));
        sources.push((None, disjunction(of_each_sender)));
    }

    let mut candidates = Vec::<Candidate>::new();
    for (fact, formula) in sources {
        for (rule, guess) in subject.guesses(&formula) {
            let method = match rule {
                _ if !guess.has_state() => Method::Fields,
                Rule::Existential { .. } => Method::Existential,
                Rule::Unchanged => Method::Unchanged,
                Rule::Clock(clock) => Method::Clock(writer.selector(&clock.own)),
                Rule::Unique { .. } => Method::Unique,
            };

            let text = writer.block(&for_all_messages(subject, guess));
            if candidates.iter().all(|other| other.text != text) {
                candidates.push(Candidate { fact, method, text, status: GuessStatus::Unchecked });
            }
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
