//! Reads modules and what they hold: declarations, definitions, instances and assumptions.

use super::ast::{Body, Definition, Instance, Module, Signature, Unit, UnitKind};
use super::grammar::{Pair, Parts, Rule, out_of_step};
use super::reader::{Parsed, Reader};
use crate::base::diagnostic::Diagnostic;

impl<'t> Reader<'t> {
    pub fn module(&mut self, pair: Pair<'t>) -> Parsed<Module> {
        let span = self.span(&pair);
        let mut parts = Parts::of(pair);
        let name = self.name(&parts.seek(Rule::name)?);
        parts.accept(Rule::dashes);
        let extends = parts
            .accept(Rule::extends)
            .into_iter()
            .flat_map(|extends| extends.into_inner().skip(1));
        let extends = extends.map(|name| self.name(&name)).collect();
        Ok(Module { name, extends, units: self.units(parts)?, span })
    }

    pub fn units(&mut self, parts: Parts<'t>) -> Parsed<Vec<Unit>> {
        parts
            .filter(|pair| {
                !matches!(pair.as_rule(), Rule::dashes | Rule::module_end | Rule::IN | Rule::DEFINE)
            })
            .map(|pair| {
                Ok(Unit {
                    span: self.trimmed_span(&pair),
                    kind: self.unit(pair, false)?,
                })
            })
            .collect()
    }

    fn unit(&mut self, pair: Pair<'t>, local: bool) -> Parsed<UnitKind> {
        let rule = pair.as_rule();
        match rule {
            Rule::definition => {
                return Ok(UnitKind::Definition { local, definition: self.definition(pair)? });
            }
            Rule::instance => {
                return Ok(UnitKind::Instance { local, instance: self.instance(pair)? });
            }
            Rule::module => return Ok(UnitKind::Module(self.module(pair)?)),
            _ => {}
        }

        let mut parts = Parts::of(pair);
        let keyword = parts.demand()?.as_rule();
        Ok(match rule {
            Rule::local => self.unit(parts.demand()?, true)?,
            Rule::variables => UnitKind::Variables(self.names(&mut parts)),
            Rule::constants => UnitKind::Constants(self.signatures(parts)?),
            Rule::recursive => UnitKind::Recursive(self.signatures(parts)?),
            Rule::assumption => UnitKind::Assume {
                name: self.names(&mut parts).pop(),
                body: self.next_expr(&mut parts)?,
            },
            Rule::theorem => UnitKind::Theorem {
                name: self.names(&mut parts).pop(),
                statement: self.statement(parts.demand()?)?,
                proof: self.proof(parts)?,
            },
            Rule::usage => UnitKind::Use {
                hide: keyword == Rule::HIDE,
                facts: self.facts(parts.demand()?)?,
            },
            _ => return Err(out_of_step()),
        })
    }

    fn definition(&mut self, pair: Pair<'t>) -> Parsed<Definition> {
        let span = self.trimmed_span(&pair);
        let mut parts = Parts::of(pair);
        let head = parts.demand()?;
        let rule = head.as_rule();
        let mut head = Parts::of(head);
        let (name, parameters, bounds) = match rule {
            Rule::operator_head => (self.name(&head.demand()?), self.signatures(head)?, None),
            Rule::function_head => {
                (self.name(&head.demand()?), Vec::new(), Some(self.bounds_with_sets(&mut head)?))
            }
            _ => {
                let (operands, symbol): (Vec<_>, Vec<_>) =
                    head.partition(|part| part.as_rule() == Rule::name);
                let parameters =
                    operands.iter().map(|operand| Signature { name: self.name(operand), arity: 0 });
                (self.name(symbol.first().ok_or_else(out_of_step)?), parameters.collect(), None)
            }
        };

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

    pub fn instance(&mut self, pair: Pair<'t>) -> Parsed<Instance> {
        let span = self.trimmed_span(&pair);
        let mut parts = Parts::of(pair);
        let module = self.name(&parts.seek(Rule::name)?);
        parts.accept(Rule::WITH);
        let substitutions = parts
            .map(Parts::of)
            .map(|mut sides| Ok((self.name(&sides.demand()?), self.argument(sides.demand()?)?)))
            .collect::<Parsed<_>>()?;
        Ok(Instance { module, substitutions, span })
    }

    fn signatures(&self, parts: Parts) -> Parsed<Vec<Signature>> {
        parts.map(|pair| self.signature(pair)).collect()
    }

    pub fn signature(&self, pair: Pair) -> Parsed<Signature> {
        let parts = pair.into_inner();
        let name = parts
            .clone()
            .find(|part| part.as_rule() != Rule::hole)
            .ok_or_else(out_of_step)?;
        Ok(Signature { name: self.name(&name), arity: parts.len() - 1 })
    }
}
