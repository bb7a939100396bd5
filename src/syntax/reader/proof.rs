//! Reads theorems' statements and proofs, and nests a flat run of steps by their levels.

use super::Reader;
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::syntax::ast::{
    AssumeProve, Fact, Facts, Hypothesis, Name, NewKind, Proof, ProofKind, Statement, Step,
    StepKind,
};
use crate::syntax::grammar::{Pair, Parsed, Parts, Rule, grammar_mismatch};
use crate::syntax::limits::{MAX_NESTING, too_deep};

/// What the start of a step says about its place in the proof.
struct Heading {
    level: Level,
    after_proof_keyword: bool,
    name: Name,
    /// A span that starts where the step does: at its PROOF, if it has one.
    start: Span,
}

/// What a step has between its `<` and `>`.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Level {
    Number(u64),
    /// `<*>`
    Same,
    /// `<+>`
    Deeper,
}

impl<'t> Reader<'t> {
    /// The proof of a theorem, from the parts after its statement.
    pub fn proof(&mut self, mut run: Parts<'t>) -> Parsed<Option<Proof>> {
        if let Some(leaf) = run.accept(Rule::leaf_proof) {
            return self.leaf_proof(leaf).map(Some);
        }

        let proof = self.steps(&mut run, None, 1)?;
        if let Some(extra) = self.heading(&run)? {
            let message = "this step comes after the QED that ends the proof";
            return Err(Diagnostic::new(message).at(extra.name.span));
        }
        Ok(proof)
    }

    /// The steps that prove a step of level `parent`, or the theorem if there is none, if `run`
    /// goes on with any. `depth` counts the proofs that are open, this one included.
    fn steps(
        &mut self,
        run: &mut Parts<'t>,
        parent: Option<u64>,
        depth: usize,
    ) -> Parsed<Option<Proof>> {
        let Some(first) = self.heading(run)? else { return Ok(None) };
        let Some(level) = first.level_below(parent) else { return Ok(None) };
        let opening = first.name.span;
        if depth > MAX_NESTING {
            return Err(too_deep(opening));
        }

        let mut steps = Vec::new();
        let mut name = first.name;
        loop {
            let step = self.step(name, run, level, depth)?;
            if matches!(step.kind, StepKind::Qed) {
                let span = first.start.to(step.span);
                steps.push(step);
                return Ok(Some(Proof { kind: ProofKind::Steps(steps), span }));
            }

            name = match self.heading(run)? {
                Some(next) if next.continues(level) => next.name,
                next => return Err(unfinished(level, opening, step.name.span, next)),
            };
            steps.push(step);
        }
    }

    /// The heading of the step that `run` is at, which is left unread.
    fn heading(&self, run: &Parts) -> Parsed<Option<Heading>> {
        let Some(step) = run.peek() else { return Ok(None) };
        let start = self.span(step);
        let mut parts = Parts::of(step.clone());
        let after_proof_keyword = parts.accept(Rule::PROOF).is_some();

        // The dots of `<1>a.` are no part of its name.
        let pair = parts.demand()?;
        let text = pair.as_str().trim_end_matches('.');
        let mut span = self.span(&pair);
        span.end = span.start + text.len() as u32;

        let between_angles = text[1..].split('>').next().unwrap_or_default();
        let level = match between_angles {
            "*" => Level::Same,
            "+" => Level::Deeper,
            digits => match digits.parse::<u32>() {
                Ok(level) => Level::Number(level.into()),
                Err(_) => return Err(Diagnostic::new("this step's level is too large").at(span)),
            },
        };

        let name = Name { text: text.to_owned(), span };
        Ok(Some(Heading { level, after_proof_keyword, name, start }))
    }

    /// The step that `run` is at, with its proof.
    fn step(&mut self, name: Name, run: &mut Parts<'t>, level: u64, depth: usize) -> Parsed<Step> {
        let pair = run.demand()?;
        let mut span = name.span.to(self.trimmed_span(&pair));
        let mut parts = Parts::of(pair);
        parts.seek(Rule::step_name)?;
        let kind = self.step_kind(&mut parts)?;

        let proof = match parts.next() {
            Some(leaf) => Some(self.leaf_proof(leaf)?),
            None => self.steps(run, Some(level), depth + 1)?,
        };
        if let Some(proof) = &proof {
            if matches!(kind, StepKind::Use { .. } | StepKind::Define(_) | StepKind::Instance(_)) {
                let message = "this step asserts nothing, so it takes no proof";
                return Err(Diagnostic::new(message).at(name.span));
            }
            span = span.to(proof.span);
        }
        Ok(Step { name, kind, proof, span })
    }

    fn step_kind(&mut self, step: &mut Parts<'t>) -> Parsed<StepKind> {
        let suffices = step.accept(Rule::SUFFICES).is_some();
        let pair = step.demand()?;
        Ok(match pair.as_rule() {
            Rule::QED => StepKind::Qed,
            Rule::expr | Rule::assume_prove => {
                StepKind::Assert { suffices, statement: self.statement(pair)? }
            }
            Rule::instance => StepKind::Instance(self.instance(pair)?),
            Rule::define => StepKind::Define(self.units(Parts::of(pair))?),
            _ => self.keyword_step(pair)?,
        })
    }

    /// A step that is a keyword and what follows it, such as `PICK x : P`.
    fn keyword_step(&mut self, pair: Pair<'t>) -> Parsed<StepKind> {
        let rule = pair.as_rule();
        let mut parts = Parts::of(pair);
        let keyword = parts.demand()?.as_rule();

        Ok(match rule {
            Rule::usage => StepKind::Use {
                hide: keyword == Rule::HIDE,
                facts: self.facts(parts.demand()?)?,
            },
            Rule::have => StepKind::Have(self.next_expr(&mut parts)?),
            Rule::take => StepKind::Take(self.bounds(&mut parts)?),
            Rule::witness => StepKind::Witness(self.exprs(&mut parts)?),
            Rule::case_step => StepKind::Case(self.next_expr(&mut parts)?),
            Rule::pick => StepKind::Pick(self.bounds(&mut parts)?, self.next_expr(&mut parts)?),
            _ => return Err(grammar_mismatch()),
        })
    }

    /// OBVIOUS, OMITTED or BY.
    fn leaf_proof(&mut self, pair: Pair<'t>) -> Parsed<Proof> {
        let span = self.trimmed_span(&pair);
        let mut parts = Parts::of(pair);
        parts.accept(Rule::PROOF);
        let kind = match parts.demand()?.as_rule() {
            Rule::OBVIOUS => ProofKind::Obvious,
            Rule::OMITTED => ProofKind::Omitted,
            _ => ProofKind::By(self.facts(parts.demand()?)?),
        };
        Ok(Proof { kind, span })
    }

    /// What follows BY, USE or HIDE.
    pub fn facts(&mut self, pair: Pair<'t>) -> Parsed<Facts> {
        let mut facts = Facts::default();
        let mut list = &mut facts.facts;
        for part in pair.into_inner() {
            match part.as_rule() {
                Rule::ONLY => facts.only = true,
                Rule::DEF => list = &mut facts.definitions,
                Rule::MODULE => {}
                Rule::name => list.push(Fact::Module(self.name(&part))),
                _ => list.push(Fact::Expr(self.argument(part)?)),
            }
        }
        Ok(facts)
    }

    /// A formula, or an ASSUME ... PROVE.
    pub fn statement(&mut self, pair: Pair<'t>) -> Parsed<Statement> {
        if pair.as_rule() == Rule::expr {
            return self.expr(pair).map(Statement::Formula);
        }

        let span = self.trimmed_span(&pair);
        let mut parts = Parts::of(pair);
        let label = self.optional_name(&mut parts);
        parts.seek(Rule::ASSUME)?;

        let mut assumptions = Vec::new();
        while !parts.is_at(Rule::PROVE) {
            assumptions.push(self.hypothesis(parts.demand()?)?);
        }

        let goal = self.next_expr(&mut parts)?;
        Ok(Statement::AssumeProve(AssumeProve { label, assumptions, goal, span }))
    }

    fn hypothesis(&mut self, pair: Pair<'t>) -> Parsed<Hypothesis> {
        if pair.as_rule() != Rule::new {
            return self.statement(pair).map(Hypothesis::Statement);
        }

        let mut parts = Parts::of(pair);
        parts.accept(Rule::NEW);
        let kind = match parts.peek().map(Pair::as_rule) {
            Some(Rule::VARIABLE) => NewKind::Variable,
            Some(Rule::STATE) => NewKind::State,
            Some(Rule::ACTION) => NewKind::Action,
            Some(Rule::TEMPORAL) => NewKind::Temporal,
            _ => NewKind::Constant,
        };

        let signature = self.signature(parts.seek(Rule::signature)?)?;
        let set = self.optional_expr(&mut parts)?;
        Ok(Hypothesis::New { kind, signature, set })
    }
}

impl Heading {
    /// The level of the proof that this step starts, or nothing if the step is no part of a proof
    /// of the step at level `parent`.
    fn level_below(&self, parent: Option<u64>) -> Option<u64> {
        match self.level {
            Level::Number(level) if parent.is_none_or(|parent| level > parent) => Some(level),
            Level::Number(_) => None,
            Level::Same if parent.is_some() && !self.after_proof_keyword => None,
            Level::Same | Level::Deeper => Some(parent.map_or(0, |parent| parent + 1)),
        }
    }

    /// Is this a further step of a proof at `level`?
    fn continues(&self, level: u64) -> bool {
        self.level == Level::Same || self.level == Level::Number(level)
    }
}

/// The error for a proof, from the step `opening` to the step `last`, that stops before its QED.
fn unfinished(level: u64, opening: Span, last: Span, next: Option<Heading>) -> Diagnostic {
    let diagnostic = match next {
        Some(next) => {
            Diagnostic::new(format!("expected another step of level {level}")).at(next.name.span)
        }
        None => Diagnostic::new("this proof has no QED step").at(last),
    };
    diagnostic
        .label(opening, "the proof starts here")
        .help(format!("end the proof with `<{level}> QED`"))
}
