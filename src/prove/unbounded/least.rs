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
    /// which they differ. With none of the latter, they are those for which the goal fails.
    pub same: Vec<String>,
    pub different: Vec<String>,
    /// Whether they are instead all those that come after one for which the goal fails.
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
    let mut successors = Vec::new();
    for (number, kind) in kinds.iter().enumerate() {
        for (column, field) in kind.fields.iter().enumerate() {
            if kind.relation.parameters[column] != Sort::Integer {
                continue;
            }
            let is_mentioned = mentions.iter().any(|mention| mention.kind == number);
            found.extend(
                contradicting(denial, kind, column, &mentions).map(|it| (!is_mentioned, it)),
            );

            let own = mentions.iter().filter(|mention| mention.kind == number);
            let mut constants: Vec<Variable> = own.filter_map(|it| it.constant(field)).collect();
            constants.retain(|constant| constant.sort == Sort::Integer);
            constants.sort_by_key(|constant| constant.number);
            constants.dedup();
            successors.extend(next_after(kind, column, &constants));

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
    found.into_iter().map(|(_, counterexample)| counterexample).chain(successors).collect()
}

/// For each of several constants: of the messages of `kind` that come after it by `column`, there
/// is a least, or none.
fn next_after(
    kind: &MessageKind,
    column: usize,
    constants: &[Variable],
) -> Option<(Least, Formula)> {
    if constants.len() < 2 {
        return None;
    }
    let later = Rivals::all(kind, column);
    let has_next = |it: &Variable| later.have_least_from(&it.term().shifted(1));
    let least = Least { are_later: true, ..later.described() };
    Some((least, Formula::all(constants.iter().map(has_next))))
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

/// For each message that a denial says differs from another: of the messages of `kind` that
/// contradict it and come no earlier by `column`, there is a least, or none.
fn contradicting(
    denial: &Formula,
    kind: &MessageKind,
    column: usize,
    mentions: &[Mention],
) -> Option<(Least, Formula)> {
    let is_disputed = |constant: Variable| {
        denial.conjuncts().iter().any(|conjunct| match conjunct.kind() {
            Kind::Equal(left, right) if conjunct.is_negated() => {
                [left, right].contains(&&constant.term())
            }
            _ => false,
        })
    };
    let is_shared = |field: &str, constant: Variable| {
        mentions.iter().filter(|it| it.constant(field) == Some(constant)).count() > 1
    };

    let mut least = None;
    let mut formulas = Vec::new();
    for mention in mentions {
        let mut rivals = Rivals::all(kind, column);
        for (at, field) in kind.fields.iter().enumerate() {
            let has_sort = |it: &Variable| it.sort == kind.relation.parameters[at];
            match mention.constant(field).filter(has_sort) {
                Some(constant) if at == column => rivals.start = Some(constant),
                Some(constant) if is_disputed(constant) => rivals.different.push((at, constant)),
                Some(constant) if is_shared(field, constant) => rivals.same.push((at, constant)),
                _ => {}
            }
        }

        let is_fixed = rivals.start.is_some_and(|start| is_shared(&kind.fields[column], start));
        if !rivals.different.is_empty() && !is_fixed {
            formulas.push(rivals.have_least());
            least = Some(rivals.described());
        }
    }
    Some((least?, Formula::all(formulas)))
}

/// The messages of one kind that agree with some constants, differ from others, and are no earlier
/// than a start.
struct Rivals<'a> {
    kind: &'a MessageKind,
    /// The column that orders them.
    column: usize,
    /// With none, each message that has all the constants gives one.
    start: Option<Variable>,
    same: Vec<(usize, Variable)>,
    different: Vec<(usize, Variable)>,
}

impl<'a> Rivals<'a> {
    fn all(kind: &'a MessageKind, column: usize) -> Rivals<'a> {
        Rivals { kind, column, start: None, same: Vec::new(), different: Vec::new() }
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
