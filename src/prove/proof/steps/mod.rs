//! The meaning of the proof language: from a theorem's proof to its obligations.
//!
//! Each fact has a [`Reach`]. A theorem holds of every behaviour. An assumption holds of others
//! than the present one only as far as its form shows. A step holds wherever all the facts from
//! outside it that its proof uses do, since the same proof is valid there.

mod citations;
mod context;
mod goals;
mod instances;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::elaborate::Elaborator;
use super::expression::Expression;
use super::obligation::{Expanded, Fact, Goal, Obligation, Pragmas, Purpose, Reach};
use crate::base::source::Span;
use crate::resolve::core::{DefinitionId, Expr, Program};
use crate::resolve::tree::{Hypothesis, Proof, Sequent, StatementKind, Step, StepKind, Unit};
use crate::value::deep;
use context::{Context, Source, Visibility};

/// Reads the proofs of one program.
pub struct Reader<'a> {
    program: &'a Program,
    elaborator: Elaborator<'a>,
    /// The number of the statement that each name stands for.
    numbers: FxHashMap<DefinitionId, usize>,
    facts: FxHashMap<usize, Arc<Fact>>,
    /// The theorems that have been read, by the numbers of their statements.
    pub theorems: BTreeMap<usize, Theorem>,
    /// The one that is being read.
    theorem: Theorem,
    /// The position of a fact in its context, each time that an obligation has used it.
    uses: Vec<usize>,
}

/// What it takes for a theorem to be true.
#[derive(Default)]
pub struct Theorem {
    /// What it says.
    pub formula: Option<Expression>,
    pub obligations: Vec<Obligation>,
    /// The theorems that it cites, but for those that come with tlars.
    pub cited: BTreeSet<usize>,
    /// The ASSUMEs and AXIOMs that it rests on, directly or not.
    pub premises: BTreeSet<usize>,
    /// Those that it may rest on through a proof that is left out.
    possible_premises: BTreeSet<usize>,
    /// The steps that have no proof, or the theorem itself, each with the place of its claim.
    pub gaps: Vec<(String, Span)>,
}

impl<'a> Reader<'a> {
    pub fn new(program: &'a Program) -> Reader<'a> {
        let statements = program.statements.iter().enumerate();
        Reader {
            program,
            elaborator: Elaborator::new(program),
            numbers: statements.filter_map(|(at, it)| Some((it.name?, at))).collect(),
            facts: FxHashMap::default(),
            theorems: BTreeMap::new(),
            theorem: Theorem::default(),
            uses: Vec::new(),
        }
    }

    /// Reads the theorem with some number, and those that it cites.
    pub fn read(&mut self, number: usize) -> &Theorem {
        if !self.theorems.contains_key(&number) {
            let citing = std::mem::take(&mut self.theorem);
            let its_uses = std::mem::take(&mut self.uses);
            deep(|| self.read_theorem(number));

            self.uses = its_uses;
            let theorem = std::mem::replace(&mut self.theorem, citing);
            self.theorems.insert(number, theorem);
        }
        &self.theorems[&number]
    }

    fn read_theorem(&mut self, number: usize) {
        let statement = &self.program.statements[number];
        let mut context = self.context_before(number);
        let label = statement.name.map(|name| self.program[name].name.clone());
        let source = Source {
            name: statement.name,
            label,
            visibility: Visibility::Usable,
        };

        self.enter(&mut context, &statement.sequent, &source);
        self.proof(context, statement.proof.as_ref());
        self.theorem.formula = Some(self.fact(number).formula.clone());
    }

    /// What the top level of a module has set up for one of its theorems.
    fn context_before(&mut self, number: usize) -> Context {
        let statement = &self.program.statements[number];
        let goal = statement.sequent.goal.span;
        let mut context = Context {
            entries: Vec::new(),
            statements: Arc::default(),
            expanded: imbl::HashSet::new(),
            defined: imbl::HashMap::new(),
            goal: Goal::new(Expression::boolean(false), goal),
            step: (title(self.program, number), Span { end: goal.end, ..statement.span }),
            pragmas: Pragmas::default(),
        };

        for unit in &self.program[statement.module].units {
            match unit {
                Unit::Statement(other) if *other == number => break,
                Unit::Statement(other) => Arc::make_mut(&mut context.statements).push(*other),
                Unit::Use(citations) => self.cite(&mut context, citations),
                Unit::Hide(citations) => self.hide(&mut context, citations),
            }
        }
        context
    }

    /// Assumes the hypotheses of a sequent, and makes its goal the goal.
    fn enter(&mut self, context: &mut Context, sequent: &Sequent, source: &Source) {
        for hypothesis in &sequent.hypotheses {
            match hypothesis {
                Hypothesis::New(new) => {
                    let name = self.elaborator.declare(new);
                    if let Some(set) = &new.set {
                        let fact = Expression::name(name).is_in(&self.elaborator.expression(set));
                        let span = self.program[new.local].span.to(set.span);
                        context.assume(fact, span, &Source::unnamed(Visibility::Domain));
                    }
                }
                Hypothesis::Fact(premise) => {
                    context.assume(self.elaborator.sequent(premise), self.span_of(premise), source);
                }
            }
        }
        context.goal = self.goal(&sequent.goal);
    }

    fn goal(&mut self, formula: &Expr) -> Goal {
        Goal::new(self.elaborator.expression(formula), formula.span)
    }

    /// The text of a sequent, from its first hypothesis to its goal.
    fn span_of(&self, sequent: &Sequent) -> Span {
        let first = match sequent.hypotheses.first() {
            Some(Hypothesis::New(new)) => self.program[new.local].span,
            Some(Hypothesis::Fact(premise)) => deep(|| self.span_of(premise)),
            None => sequent.goal.span,
        };
        first.to(sequent.goal.span)
    }

    /// Reads the proof of a context's goal.
    fn proof(&mut self, mut context: Context, proof: Option<&Proof>) {
        match proof {
            Some(Proof::Steps(steps)) => deep(|| self.steps(context, steps)),
            Some(Proof::By(citations)) => {
                self.cite(&mut context, citations);
                self.oblige(&context, Purpose::Claim, context.goal.clone(), context.step.1);
            }

            // A proof that is left out might use anything.
            Some(Proof::Omitted) | None => {
                self.theorem.gaps.push(context.step.clone());
                self.uses.extend(0..context.entries.len());
                let statements = &self.program.statements;
                let is_premise = |&&it: &&usize| statements[it].kind != StatementKind::Theorem;
                self.theorem
                    .possible_premises
                    .extend(context.statements.iter().filter(is_premise));
            }
        }
    }

    fn steps(&mut self, mut context: Context, steps: &[Step]) {
        for (at, step) in steps.iter().enumerate() {
            context.step = (format!("step {}", step.label), step.claim);
            let source = source_of(step);
            let proof = step.proof.as_ref();
            match &step.kind {
                StepKind::Assert(sequent) => {
                    let mut own = context.clone();
                    self.enter(&mut own, sequent, &source);
                    let reach = self.reach(&context, |reader| reader.proof(own, proof));
                    context.add(self.elaborator.sequent(sequent), reach, step.claim, &source);
                }
                StepKind::Case(condition) => {
                    let formula = self.elaborator.expression(condition);
                    let mut own = context.clone();
                    own.assume(formula.clone(), condition.span, &source);
                    let reach = self.reach(&context, |reader| reader.proof(own, proof));
                    context.add(formula.implies(&context.goal.formula), reach, step.claim, &source);
                }

                // The steps that follow are the proof of what suffices.
                StepKind::Suffices(sequent) => {
                    let mut rest = context.clone();
                    self.enter(&mut rest, sequent, &source);
                    let reach =
                        self.reach(&context, |it| deep(|| it.steps(rest, &steps[at + 1..])));
                    let formula = self.elaborator.sequent(sequent);
                    context.add(formula, reach, step.claim, &source.usable());
                    return self.proof(context, proof);
                }
                StepKind::Pick(existence) => self.pick(&mut context, existence, proof, &source),
                StepKind::Have(premise) => self.have(&mut context, premise, proof, &source),
                StepKind::Take(bounds) => self.take(&mut context, bounds, proof),
                StepKind::Witness(values) => self.witness(&mut context, values, proof, &source),
                StepKind::Use(citations) => self.cite(&mut context, citations),
                StepKind::Hide(citations) => self.hide(&mut context, citations),
                StepKind::Define(definitions) => {
                    context.defined.extend(step.name.map(|name| (name, definitions.clone())));
                    let keys = self.keys(&context, definitions);
                    context.expanded.extend(keys);
                }
                StepKind::Qed => {
                    context.step.0 = format!("step {} QED", step.label);
                    return self.proof(context, proof);
                }
            }
        }
    }

    /// Reads a proof with `prove`, and says where all the facts of the context that it uses hold.
    fn reach(&mut self, context: &Context, prove: impl FnOnce(&mut Self)) -> Reach {
        let uses_before = self.uses.len();
        prove(self);
        let used = self.uses[uses_before..].iter().filter_map(|&at| context.entries.get(at));
        used.fold(Reach::EVERYWHERE, |reach, entry| reach.and(entry.fact.reach))
    }

    /// Adds the obligation to prove a goal from what a context has in use.
    fn oblige(&mut self, context: &Context, purpose: Purpose, goal: Goal, span: Span) {
        let mut facts = Vec::new();
        let mut uncited = Vec::new();
        for &number in context.statements.iter() {
            if !self.program[self.program.statements[number].module].bundled {
                uncited.push(self.fact(number));
            }
        }
        for (at, entry) in context.entries.iter().enumerate() {
            if entry.visibility == Visibility::Hidden {
                uncited.push(entry.fact.clone());
                continue;
            }
            facts.push(entry.fact.clone());
            self.uses.push(at);
        }
        uncited.retain(|it| facts.iter().all(|fact| fact.formula != it.formula));
        uncited.reverse();

        let expanded = match purpose {
            Purpose::Assumption { .. } => Expanded::All,
            _ => Expanded::These(context.expanded.clone()),
        };
        self.theorem.obligations.push(Obligation {
            step: context.step.0.clone(),
            span,
            purpose,
            goal,
            facts,
            uncited,
            expanded,
            pragmas: context.pragmas,
        });
    }

    /// What the statement with some number says, in its own module.
    fn fact(&mut self, number: usize) -> Arc<Fact> {
        if let Some(known) = self.facts.get(&number) {
            return known.clone();
        }
        let statement = &self.program.statements[number];
        let fact = Arc::new(Fact {
            formula: self.elaborator.sequent(&statement.sequent),
            reach: Reach::EVERYWHERE,
            label: statement.name.map(|name| self.program[name].name.clone()),
            span: Span {
                end: statement.sequent.goal.span.end,
                ..statement.span
            },
        });
        self.facts.insert(number, fact.clone());
        fact
    }
}

/// What a step with no name states is in use from there on. Any other must be cited.
fn source_of(step: &Step) -> Source {
    match step.name {
        None => Source::unnamed(Visibility::Usable),
        name => Source {
            name,
            label: Some(step.label.clone()),
            visibility: Visibility::Hidden,
        },
    }
}

/// The name of a statement, or if it has none, words that say where it is.
pub fn title(program: &Program, number: usize) -> String {
    let statement = &program.statements[number];
    if let Some(name) = statement.name {
        return program[name].name.clone();
    }
    let kind = match statement.kind {
        StatementKind::Assumption => "assumption",
        StatementKind::Axiom => "axiom",
        StatementKind::Theorem => "theorem",
    };
    format!("the {kind} on line {}", program.sources.position(statement.span).0)
}

/// Words such as `step <2>3 of Invariant`, or the name of the theorem if that is the step.
pub fn in_theorem(program: &Program, step: &str, theorem: usize) -> String {
    match title(program, theorem) {
        whole if whole == step => whole,
        whole => format!("{step} of {whole}"),
    }
}
