//! Proof by a least counterexample, which is induction on a natural number.
//!
//! Each formula here may be added to the denial of a goal, without loss of generality. It rests on
//! the fact that some integers with a lower bound have a least, if there are any, and so is right
//! whichever set it is about. The choice of the set is only a guess.

use crate::prove::encode::MessageKind;
use crate::prove::logic::{Formula, Kind, Role, Sort, Substitution, Symbol, Term, Variable};

/// Which counterexample a proof takes, in the spec's words.
#[derive(Clone, PartialEq)]
pub struct Least {
    pub variable: String,
    /// The tags of the messages that the induction is over.
    pub tags: Vec<String>,
    /// The field that it is on.
    pub field: String,
    /// The fields in which those messages agree with the one that they contradict, and those in
    /// which they differ. If that is none, and they are not later, the goal fails for them.
    pub same: Vec<String>,
    pub different: Vec<String>,
    /// Whether they come strictly after one side of the conflict.
    pub are_later: bool,
}

/// A message that a denial speaks of: its kind, and the constants in its fields.
#[derive(Clone, PartialEq)]
struct Mention {
    kind: usize,
    fields: Vec<(String, Variable)>,
}

/// The least counterexamples that are worth a try for the denial of a goal, with their formulas.
pub fn counterexamples(denial: &Formula, kinds: &[MessageKind]) -> Vec<(Least, Formula)> {
    let mut mentions = Vec::new();
    collect_mentions(denial, &denial.variables(), kinds, &mut mentions);

    let mut found = Vec::new();
    let mut long_shots = Vec::new();
    for (number, kind) in kinds.iter().enumerate() {
        for (column, field) in kind.fields.iter().enumerate() {
            if kind.relation.parameters[column] != Sort::Integer {
                continue;
            }
            let is_mentioned = mentions.iter().any(|mention| mention.kind == number);
            let rivals = contradicting(denial, kind, column, &mentions);
            found.extend(each_has_least(&rivals).map(|it| (!is_mentioned, it)));

            // In a protocol of rounds, only the rounds after a decision must agree with it.
            let later: Vec<Rivals> = rivals.iter().cloned().map(Rivals::later).collect();
            long_shots.extend(each_has_least(&later));
            if rivals.is_empty() {
                long_shots.extend(contradicting_in_any_field(denial, kind, column));
            }

            let own = mentions.iter().filter(|mention| mention.kind == number);
            let mut constants: Vec<Variable> = own.filter_map(|it| it.constant(field)).collect();
            constants.retain(|constant| constant.sort == Sort::Integer);
            constants.sort_by_key(|constant| constant.number);
            constants.dedup();
            if constants.len() > 1 {
                let after = |&it| Rivals {
                    start: Some(it),
                    ..Rivals::all(kind, column).later()
                };
                long_shots.extend(each_has_least(&constants.iter().map(after).collect::<Vec<_>>()));
            }

            // Make them all as small as they can be together, and then each without the others.
            let mut choices = vec![constants.clone()];
            choices.extend(constants.iter().map(|&constant| vec![constant]));
            choices.dedup();
            for chosen in choices.iter().filter(|chosen| !chosen.is_empty()) {
                found.push((true, (Least::new(kind, field), has_no_smaller_case(denial, chosen))));
            }
        }
    }

    found.sort_by_key(|&(is_unlikely, _)| is_unlikely);
    found
        .into_iter()
        .map(|(_, counterexample)| counterexample)
        .chain(long_shots)
        .collect()
}

impl Mention {
    fn constant(&self, field: &str) -> Option<Variable> {
        self.fields
            .iter()
            .find(|(name, _)| name == field)
            .map(|&(_, constant)| constant)
    }
}

fn collect_mentions(
    formula: &Formula,
    constants: &[Variable],
    kinds: &[MessageKind],
    found: &mut Vec<Mention>,
) {
    match formula.kind() {
        Kind::All(parts) => {
            parts.iter().for_each(|it| collect_mentions(it, constants, kinds, found))
        }
        Kind::Exists(block, arguments) => {
            collect_mentions(&block.open(arguments).1, constants, kinds, found);
        }
        Kind::Holds(relation, arguments) => {
            let Some(kind) = kinds.iter().position(|kind| kind.relation == *relation) else {
                return;
            };
            let fields = kinds[kind].fields.iter().zip(arguments).filter_map(|(name, term)| {
                Some((name.clone(), term.as_variable().filter(|it| constants.contains(it))?))
            });
            let mention = Mention { kind, fields: fields.collect() };
            if !found.contains(&mention) {
                found.push(mention);
            }
        }
        _ => {}
    }
}

/// That no other case of the denial has natural numbers in place of `constants` of which none is
/// larger and one is smaller. If there is any case, there is such a one.
fn has_no_smaller_case(denial: &Formula, constants: &[Variable]) -> Formula {
    let own = denial.variables();
    let others: Vec<Variable> = own.iter().map(|it| Variable::fresh(it.sort)).collect();
    let renaming: Substitution = own.into_iter().zip(others.iter().map(|it| it.term())).collect();

    let mut conjuncts = vec![denial.substituted(&renaming)];
    let mut ways_to_be_smaller = Vec::new();
    for constant in constants.iter().map(|constant| constant.term()) {
        let other = constant.substituted(&renaming);
        conjuncts.push(Formula::at_most(&Term::numeral(0), &other));
        conjuncts.push(Formula::at_most(&other, &constant));
        ways_to_be_smaller.push(Formula::less(&other, &constant));
    }
    conjuncts.push(Formula::any(ways_to_be_smaller));
    !Formula::exists(&others, Formula::all(conjuncts))
}

/// That each of some sets of messages has a least, or is empty.
fn each_has_least(sets: &[Rivals]) -> Option<(Least, Formula)> {
    Some((sets.last()?.described(), Formula::all(sets.iter().map(Rivals::have_least))))
}

/// The constants that a denial says differ from something.
fn disputed(denial: &Formula) -> Vec<Variable> {
    let mut constants = Vec::new();
    for conjunct in denial.conjuncts().iter().filter(|it| it.is_negated()) {
        if let Kind::Equal(left, right) = conjunct.kind() {
            constants.extend([left, right].into_iter().filter_map(Term::as_variable));
        }
    }
    constants
}

/// For each field of `kind` that could hold the constants that a denial disputes: the least
/// message that has another value there than each of them. This needs no names to match.
fn contradicting_in_any_field(
    denial: &Formula,
    kind: &MessageKind,
    column: usize,
) -> Vec<(Least, Formula)> {
    let disputed = disputed(denial);
    let in_field = |(at, sort): (usize, &Sort)| {
        let differing = |&it| Rivals {
            different: vec![(at, it)],
            ..Rivals::all(kind, column)
        };
        let fitting = disputed.iter().filter(|it| it.sort == *sort && at != column);
        each_has_least(&fitting.map(differing).collect::<Vec<_>>())
    };
    kind.relation.parameters.iter().enumerate().filter_map(in_field).collect()
}

/// For each message that a denial says differs from another: the messages of `kind` that
/// contradict it and come no earlier by `column`.
fn contradicting<'a>(
    denial: &Formula,
    kind: &'a MessageKind,
    column: usize,
    mentions: &[Mention],
) -> Vec<Rivals<'a>> {
    let disputed = disputed(denial);
    let is_shared = |field: &str, constant: Variable| {
        mentions.iter().filter(|it| it.constant(field) == Some(constant)).count() > 1
    };

    let mut sets = Vec::new();
    for mention in mentions {
        let mut rivals = Rivals::all(kind, column);
        for (at, field) in kind.fields.iter().enumerate() {
            let has_sort = |it: &Variable| it.sort == kind.relation.parameters[at];
            match mention.constant(field).filter(has_sort) {
                Some(constant) if at == column => rivals.start = Some(constant),
                Some(constant) if disputed.contains(&constant) => {
                    rivals.different.push((at, constant))
                }
                Some(constant) if is_shared(field, constant) => rivals.same.push((at, constant)),
                _ => {}
            }
        }

        let is_fixed = rivals.start.is_some_and(|start| is_shared(&kind.fields[column], start));
        if !rivals.different.is_empty() && !is_fixed {
            sets.push(rivals);
        }
    }
    sets
}

/// The messages of one kind that agree with some constants, differ from others, and are no earlier
/// than a start.
#[derive(Clone)]
struct Rivals<'a> {
    kind: &'a MessageKind,
    /// The column that orders them.
    column: usize,
    /// With none, each message that has all the constants gives one.
    start: Option<Variable>,
    /// Whether those at the start itself are left out.
    are_later: bool,
    same: Vec<(usize, Variable)>,
    different: Vec<(usize, Variable)>,
}

impl<'a> Rivals<'a> {
    fn all(kind: &'a MessageKind, column: usize) -> Rivals<'a> {
        Rivals {
            kind,
            column,
            start: None,
            are_later: false,
            same: Vec::new(),
            different: Vec::new(),
        }
    }

    fn later(self) -> Rivals<'a> {
        Rivals { are_later: true, ..self }
    }

    fn have_least(&self) -> Formula {
        if let Some(start) = self.start {
            return self.have_least_from(&start.term());
        }
        let (row, is_sent) = self.message();
        let agrees =
            Formula::all(equations(&row, &self.same).chain(equations(&row, &self.different)));
        let claim = self.have_least_from(&row[self.column].term());
        Formula::forall(&row, is_sent.and(agrees).implies(claim))
    }

    fn have_least_from(&self, start: &Term) -> Formula {
        let start = &start.shifted(i64::from(self.are_later));
        let some = |condition: &dyn Fn(&Term) -> Formula| {
            let (row, is_sent) = self.message();
            let place = row[self.column].term();
            let mut parts = vec![is_sent, Formula::at_most(start, &place)];
            parts.extend(equations(&row, &self.same));
            parts.extend(equations(&row, &self.different).map(|equation| !equation));
            parts.push(condition(&place));
            Formula::exists(&row, Formula::all(parts))
        };

        // Every finite structure has a least, so a prover that goes by those would never ask for
        // one. This relation, which may be read as TRUE, makes it.
        let mark = Symbol::new("least", vec![Sort::Integer; 2], None, Role::Free);
        let is_least = |place: &Term| {
            let is_marked = Formula::holds(&mark, vec![start.clone(), place.clone()]);
            is_marked.and(!some(&|other| Formula::less(other, place)))
        };
        some(&|_| Formula::truth(true)).implies(some(&is_least))
    }

    /// New variables for the fields of a message, and the formula that it is in its set.
    fn message(&self) -> (Vec<Variable>, Formula) {
        let relation = &self.kind.relation;
        let row: Vec<Variable> = relation.parameters.iter().copied().map(Variable::fresh).collect();
        let is_sent = Formula::holds(relation, row.iter().map(|it| it.term()).collect());
        (row, is_sent)
    }

    fn described(&self) -> Least {
        let fields = &self.kind.fields;
        let names = |columns: &[(usize, Variable)]| {
            columns.iter().map(|&(at, _)| fields[at].clone()).collect()
        };
        Least {
            same: names(&self.same),
            different: names(&self.different),
            are_later: self.are_later,
            ..Least::new(self.kind, &fields[self.column])
        }
    }
}

/// That some columns of a row have these constants.
fn equations(row: &[Variable], constants: &[(usize, Variable)]) -> impl Iterator<Item = Formula> {
    constants
        .iter()
        .map(|&(at, constant)| Formula::equal(&row[at].term(), &constant.term()))
}

impl Least {
    fn new(kind: &MessageKind, field: &str) -> Least {
        Least {
            variable: kind.variable.clone(),
            tags: kind.tags.clone(),
            field: field.to_owned(),
            same: Vec::new(),
            different: Vec::new(),
            are_later: false,
        }
    }
}
