//! Reads modules and what they hold: declarations, definitions, instances and assumptions.

use super::Reader;
use crate::base::diagnostic::Diagnostic;
use crate::syntax::ast::{
    Body, Bound, Definition, Instance, Module, Name, Signature, Unit, UnitKind,
};
use crate::syntax::grammar::{Pair, Parsed, Parts, Rule, grammar_mismatch};

/// What stands before the `==` of a definition.
struct Head {
    name: Name,
    parameters: Vec<Signature>,
    /// The bounds of `f[x \in S]`, if it defines a function.
    bounds: Option<Vec<Bound>>,
}

impl<'t> Reader<'t> {
    /// A module, from its header to its `====`.
    pub fn module(&mut self, pair: Pair<'t>) -> Parsed<Module> {
        let span = self.span(&pair);
        let mut parts = Parts::of(pair);
        let name = self.name(&parts.seek(Rule::name)?);
        parts.accept(Rule::dashes);

        let mut extends = Vec::new();
        if let Some(line) = parts.accept(Rule::extends) {
            let mut line = Parts::of(line);
            line.accept(Rule::EXTENDS);
            extends = self.names(&mut line);
        }

        let units = self.units(parts)?;
        Ok(Module { name, extends, units, span })
    }

    /// The units of a module, a LET or a DEFINE step.
    pub fn units(&mut self, parts: Parts<'t>) -> Parsed<Vec<Unit>> {
        let mut units = Vec::new();
        for pair in parts {
            let rule = pair.as_rule();
            if matches!(rule, Rule::dashes | Rule::module_end | Rule::IN | Rule::DEFINE) {
                continue;
            }
            let span = self.trimmed_span(&pair);
            units.push(Unit { kind: self.unit(pair)?, span });
        }
        Ok(units)
    }

    fn unit(&mut self, mut pair: Pair<'t>) -> Parsed<UnitKind> {
        let local = pair.as_rule() == Rule::local;
        if local {
            let mut parts = Parts::of(pair);
            parts.accept(Rule::LOCAL);
            pair = parts.demand()?;
        }

        Ok(match pair.as_rule() {
            Rule::definition => UnitKind::Definition { local, definition: self.definition(pair)? },
            Rule::instance => UnitKind::Instance { local, instance: self.instance(pair)? },
            Rule::module => UnitKind::Module(self.module(pair)?),
            _ => self.keyword_unit(pair)?,
        })
    }

    /// A declaration, an assumption, a theorem, a USE or a HIDE: a keyword and what follows it.
    fn keyword_unit(&mut self, pair: Pair<'t>) -> Parsed<UnitKind> {
        let rule = pair.as_rule();
        let mut parts = Parts::of(pair);
        let keyword = parts.demand()?.as_rule();

        Ok(match rule {
            Rule::variables => UnitKind::Variables(self.names(&mut parts)),
            Rule::constants => UnitKind::Constants(self.signatures(parts)?),
            Rule::recursive => UnitKind::Recursive(self.signatures(parts)?),
            Rule::assumption => UnitKind::Assume {
                name: self.optional_name(&mut parts),
                body: self.next_expr(&mut parts)?,
            },
            Rule::theorem => UnitKind::Theorem {
                name: self.optional_name(&mut parts),
                statement: self.statement(parts.demand()?)?,
                proof: self.proof(parts)?,
            },
            Rule::usage => UnitKind::Use {
                hide: keyword == Rule::HIDE,
                facts: self.facts(parts.demand()?)?,
            },
            _ => return Err(grammar_mismatch()),
        })
    }

    fn definition(&mut self, pair: Pair<'t>) -> Parsed<Definition> {
        let span = self.trimmed_span(&pair);
        let mut parts = Parts::of(pair);
        let Head { name, parameters, bounds } = self.head(parts.demand()?)?;

        let body = match (parts.accept(Rule::instance), bounds) {
            (None, None) => Body::Operator(self.next_expr(&mut parts)?),
            (None, Some(bounds)) => Body::Function(bounds, self.next_expr(&mut parts)?),
            (Some(instance), None) => Body::Instance(self.instance(instance)?),
            (Some(_), Some(_)) => {
                return Err(Diagnostic::new("an instance takes its parameters in parentheses")
                    .at(name.span)
                    .help(format!("write `{}(x) == INSTANCE ...`", name.text)));
            }
        };
        Ok(Definition { name, parameters, body, span })
    }

    fn head(&mut self, pair: Pair<'t>) -> Parsed<Head> {
        let rule = pair.as_rule();
        let mut parts = Parts::of(pair);
        match rule {
            Rule::operator_head => {
                let name = self.name(&parts.demand()?);
                let parameters = self.signatures(parts)?;
                Ok(Head { name, parameters, bounds: None })
            }
            Rule::function_head => {
                let name = self.name(&parts.demand()?);
                let bounds = self.bounds_with_sets(&mut parts)?;
                Ok(Head { name, parameters: Vec::new(), bounds: Some(bounds) })
            }
            _ => self.symbol_head(parts),
        }
    }

    /// `a + b`, `-. a` or `a^+`: the symbol is defined, and the names around it are its parameters.
    fn symbol_head(&self, parts: Parts) -> Parsed<Head> {
        let mut symbol = None;
        let mut parameters = Vec::new();
        for part in parts {
            let name = self.name(&part);
            if part.as_rule() == Rule::name {
                parameters.push(Signature { name, arity: 0 });
            } else {
                symbol = Some(name);
            }
        }

        let name = symbol.ok_or_else(grammar_mismatch)?;
        Ok(Head { name, parameters, bounds: None })
    }

    /// `INSTANCE M WITH a <- e`.
    pub fn instance(&mut self, pair: Pair<'t>) -> Parsed<Instance> {
        let span = self.trimmed_span(&pair);
        let mut parts = Parts::of(pair);
        let module = self.name(&parts.seek(Rule::name)?);
        parts.accept(Rule::WITH);

        let mut substitutions = Vec::new();
        for substitution in parts {
            let mut sides = Parts::of(substitution);
            let name = self.name(&sides.demand()?);
            let replacement = self.argument(sides.demand()?)?;
            substitutions.push((name, replacement));
        }
        Ok(Instance { module, substitutions, span })
    }

    fn signatures(&self, parts: Parts) -> Parsed<Vec<Signature>> {
        parts.map(|pair| self.signature(pair)).collect()
    }

    /// `x`, `F(_, _)` or `_ + _`: one name or symbol, and a `_` for each argument.
    pub fn signature(&self, pair: Pair) -> Parsed<Signature> {
        let mut parts = pair.into_inner();
        let count = parts.len();
        let name = parts.find(|part| part.as_rule() != Rule::hole).ok_or_else(grammar_mismatch)?;
        Ok(Signature { name: self.name(&name), arity: count - 1 })
    }
}
