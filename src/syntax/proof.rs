//! Reads theorems' statements and proofs, and nests a flat run of steps by their levels.

use super::ast::{
    AssumeProve, Fact, Facts, Hypothesis, Name, NewKind, Proof, ProofKind, Statement, Step,
    StepKind,
};
use super::grammar::{Pair, Parts, Rule, out_of_step};
use super::reader::{MAX_NESTING, Parsed, Reader, too_deep};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;

/// What the start of a step says about its place in the proof.
struct Heading {
    level: Level,
    after_proof_keyword: bool,
    name: Name,
}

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
        match self.heading(&run)? {
            None => Ok(proof),
            Some(extra) => {
                Err(Diagnostic::new("this step comes after the QED that ends the proof")
                    .at(extra.name.span))
            }
        }
    }

    /// The steps that prove a step of level `parent`, if `run` goes on with any.
    fn steps(
        &mut self,
        run: &mut Parts<'t>,
        parent: Option<u64>,
        depth: usize,
    ) -> Parsed<Option<Proof>> {
        let (Some(first), Some(mut span)) =
            (self.heading(run)?, run.peek().map(|pair| self.span(pair)))
        else {
            return Ok(None);
        };
        let level = match first.level {
            Level::Number(level) if Some(level) > parent => level,
            Level::Number(_) => return Ok(None),
            Level::Same if parent.is_some() && !first.after_proof_keyword => return Ok(None),
            Level::Same | Level::Deeper => parent.map_or(0, |parent| parent + 1),
        };
        if depth > MAX_NESTING {
            return Err(too_deep(first.name.span));
        }

        let mut steps = Vec::new();
        let opening = first.name.span;
        let mut name = first.name;
        loop {
            let step = self.step(name, run, level, depth)?;
            let finished = matches!(step.kind, StepKind::Qed);
            let last = step.name.span;
            span = span.to(step.span);
            steps.push(step);
            if finished {
                return Ok(Some(Proof { kind: ProofKind::Steps(steps), span }));
            }

            name = match self.heading(run)? {
                Some(next) if next.level == Level::Same || next.level == Level::Number(level) => {
                    next.name
                }
                next => return Err(unfinished(level, opening, last, next)),
            };
        }
    }

    fn heading(&self, run: &Parts) -> Parsed<Option<Heading>> {
        let Some(mut parts) = run.peek().cloned().map(Parts::of) else { return Ok(None) };
        let after_proof_keyword = parts.accept(Rule::PROOF).is_some();
        let pair = parts.demand()?;
        let text = pair.as_str().trim_end_matches('.');
        let span = self.span(&pair);
        let span = Span { end: span.start + text.len() as u32, ..span };
        let level = match text[1..].split('>').next().unwrap_or_default() {
            "*" => Level::Same,
            "+" => Level::Deeper,
            digits => match digits.parse::<u32>() {
                Ok(level) => Level::Number(level.into()),
                Err(_) => return Err(Diagnostic::new("this step's level is too large").at(span)),
            },
        };

        Ok(Some(Heading {
            level,
            after_proof_keyword,
            name: Name { text: text.to_owned(), span },
        }))
    }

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
            span = span.to(proof.span);
            if matches!(kind, StepKind::Use { .. } | StepKind::Define(_) | StepKind::Instance(_)) {
                return Err(Diagnostic::new("this step asserts nothing, so it takes no proof")
                    .at(name.span));
            }
        }
        Ok(Step { name, kind, proof, span })
    }

    fn step_kind(&mut self, step: &mut Parts<'t>) -> Parsed<StepKind> {
        let suffices = step.accept(Rule::SUFFICES).is_some();
        let pair = step.demand()?;
        let rule = pair.as_rule();
        match rule {
            Rule::QED => return Ok(StepKind::Qed),
            Rule::expr | Rule::assume_prove => {
                return Ok(StepKind::Assert { suffices, statement: self.statement(pair)? });
            }
            Rule::instance => return Ok(StepKind::Instance(self.instance(pair)?)),
            Rule::define => return Ok(StepKind::Define(self.units(Parts::of(pair))?)),
            _ => {}
        }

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
            _ => return Err(out_of_step()),
        })
    }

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

    pub fn statement(&mut self, pair: Pair<'t>) -> Parsed<Statement> {
        if pair.as_rule() == Rule::expr {
            return self.expr(pair).map(Statement::Formula);
        }

        let span = self.trimmed_span(&pair);
        let mut parts = Parts::of(pair);
        let label = self.names(&mut parts).pop();
        parts.seek(Rule::ASSUME)?;
        let mut assumptions = Vec::new();
        while !parts.is_at(Rule::PROVE) {
            assumptions.push(self.hypothesis(parts.demand()?)?);
        }

        Ok(Statement::AssumeProve(AssumeProve {
            label,
            assumptions,
            goal: self.next_expr(&mut parts)?,
            span,
        }))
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
        Ok(Hypothesis::New {
            kind,
            signature,
            set: parts.next().map(|set| self.expr(set)).transpose()?,
        })
    }
}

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
