//! The formulas that a configuration and the options name: the behaviour, and what to check of it.

use std::sync::Arc;

use super::settings::refuse_varying_constants;
use super::{ErrorKind, Loaded, Loader};
use crate::base::diagnostic::Diagnostic;
use crate::model::{Behaviour, Named, Plan};
use crate::resolve::core::{Expr, ExprKind, Level, Symbol};
use crate::syntax::ast::Name;
use crate::syntax::config::Config;

impl Loader {
    /// With `needs_behaviour`, a configuration that names none does not mean "only check the
    /// assumptions".
    pub fn plan(&mut self, needs_behaviour: bool) -> Loaded<Plan> {
        let plan = self
            .formulas(needs_behaviour)
            .map_err(|refusal| self.blame_algorithm(refusal))?;
        match plan.behaviour.is_none().then(|| self.untranslated()).flatten() {
            Some(error) => Err(ErrorKind::Module.of(error)),
            None => Ok(plan),
        }
    }

    fn formulas(&mut self, needs_behaviour: bool) -> Loaded<Plan> {
        let mut config = self.config.clone().unwrap_or_default();
        let options = self.options.clone();
        if !options.invariants.is_empty() {
            config.invariants =
                options.invariants.iter().map(|text| self.option_name("--inv", text)).collect();
        }

        if !options.properties.is_empty() {
            config.properties =
                options.properties.iter().map(|text| self.option_name("--prop", text)).collect();
        }

        let formulas = Plan {
            invariants: self.all_named(&config.invariants, "the invariant", Level::State)?,
            properties: self.all_named(&config.properties, "the property", Level::Temporal)?,
            constraints: self.all_named(&config.constraints, "the constraint", Level::State)?,
            action_constraints: self.all_named(
                &config.action_constraints,
                "the action constraint",
                Level::Action,
            )?,
            postconditions: self.all_named(
                &config.postconditions,
                "the postcondition",
                Level::State,
            )?,
            possibilities: self.all_named(
                &config.possibilities,
                "the possibility",
                Level::Action,
            )?,
            periodic: self
                .all_named(config.periodic.as_slice(), "the periodic check", Level::Constant)?
                .pop(),
            view: self.all_named(config.view.as_slice(), "the view", Level::State)?.pop(),
            symmetry: self
                .all_named(config.symmetry.as_slice(), "the symmetry", Level::Constant)?
                .pop(),
            alias: self.all_named(config.alias.as_slice(), "the alias", Level::Action)?.pop(),
            behaviour: self.behaviour(&config, needs_behaviour)?,
            check_deadlock: config.check_deadlock.unwrap_or(true) && !options.no_deadlock,
            ..Plan::default()
        };

        self.apply_unused()?;
        self.require_constants()?;
        let Plan { program, bindings, folder, .. } = self.bare_plan();
        let assumptions = self.scope.map_or(Vec::new(), |scope| program[scope].assumptions.clone());
        let theorems = self.scope.map_or(Vec::new(), |scope| program[scope].theorems.clone());
        let mut plan = Plan {
            program,
            bindings,
            folder,
            assumptions,
            theorems,
            ..formulas
        };

        refuse_varying_constants(&plan)?;

        // With no variables there is one state at most, and no step to miss.
        if plan.bindings.variables.is_empty() {
            plan.check_deadlock = false;
            let is_asked =
                needs_behaviour || !plan.invariants.is_empty() || !plan.properties.is_empty();
            plan.behaviour.take_if(|_| !is_asked && plan.possibilities.is_empty());
        }
        Ok(plan)
    }

    /// Without looking in the modules beside the spec.
    pub fn is_in_scope(&self, name: &str) -> bool {
        self.scope.is_some_and(|scope| self.resolver.lookup(scope, name).is_some())
    }

    /// The state predicate that an option names.
    pub fn invariant(&mut self, option: &str, text: &str) -> Loaded<Named> {
        let name = self.option_name(option, text);
        self.named(&name, "the invariant", Level::State)
    }

    /// A plan with the behaviour and its constraints, and nothing to check.
    pub fn behaviour_alone(&mut self) -> Loaded<Plan> {
        let Config {
            specification,
            init,
            next,
            constraints,
            action_constraints,
            ..
        } = self.config.take().unwrap_or_default();

        self.config = Some(Config {
            specification,
            init,
            next,
            constraints,
            action_constraints,
            check_deadlock: Some(false),
            ..Config::default()
        });

        (self.options.invariants, self.options.properties) = Default::default();
        self.plan(true)
    }

    pub fn behaviour_if_any(&mut self) -> Option<Behaviour> {
        self.behaviour(&self.config.clone().unwrap_or_default(), true).ok().flatten()
    }

    fn option_name(&mut self, option: &str, text: &str) -> Name {
        Name {
            text: text.to_owned(),
            span: self.option_span(option, text),
        }
    }

    fn behaviour(&mut self, config: &Config, needed: bool) -> Loaded<Option<Behaviour>> {
        let refuse = |message: &str, name: &Name| {
            Err(ErrorKind::Configuration.of(Diagnostic::new(message).at(name.span)))
        };
        let own = |text: &str| {
            self.scope
                .and_then(|scope| self.resolver.lookup(scope, text))
                .map(|symbol| Name {
                    text: text.to_owned(),
                    span: self.defined_at(symbol),
                })
        };
        let names = match (&config.specification, &config.init, &config.next) {
            (None, None, None) => {
                let needed =
                    needed || !config.invariants.is_empty() || !config.properties.is_empty();
                let has_variables = self.scope.is_some_and(|scope| {
                    self.resolver.program[scope]
                        .declarations
                        .iter()
                        .any(|&id| self.resolver.program[id].variable)
                });
                if !needed && (self.config.is_some() || !has_variables) {
                    let warning = Diagnostic::warning(
                        "no-behaviour",
                        "the configuration has no SPECIFICATION, INIT or NEXT, so only the \
                         assumptions were checked",
                    );
                    self.warnings.extend(has_variables.then_some(warning));
                    return Ok(None);
                }
                (own("Spec"), own("Init"), own("Next"))
            }
            (Some(_), Some(name), _) | (Some(_), _, Some(name)) => {
                return refuse(
                    "a configuration has SPECIFICATION, or INIT and NEXT, but not both",
                    name,
                );
            }
            (None, Some(name), None) => {
                return refuse("the configuration has INIT but no NEXT", name);
            }
            (None, None, Some(name)) => {
                return refuse("the configuration has NEXT but no INIT", name);
            }
            (spec, init, next) => (spec.clone(), init.clone(), next.clone()),
        };

        Ok(Some(match names {
            (Some(spec), ..) => {
                Behaviour::Specification(self.named(&spec, "the specification", Level::Temporal)?)
            }
            (None, Some(init), Some(next)) => Behaviour::Parts {
                init: self.named(&init, "the initial predicate", Level::State)?,
                next: self.named(&next, "the next-state relation", Level::Action)?,
            },
            _ => {
                let error = Diagnostic::new(format!(
                    "{} defines neither Spec, nor Init and Next",
                    self.path.display()
                ));
                return Err(ErrorKind::Configuration.of(error.help(
                    "name the behaviour in a configuration, with SPECIFICATION \
                                 or with INIT and NEXT",
                )));
            }
        }))
    }

    fn defined_at(&self, symbol: Symbol) -> crate::base::source::Span {
        match symbol {
            Symbol::Declaration(id) => self.resolver.program[id].span,
            Symbol::Definition(id) => self.resolver.program[id].span,
        }
    }

    fn all_named(&mut self, names: &[Name], role: &str, highest: Level) -> Loaded<Vec<Named>> {
        names.iter().map(|name| self.named(name, role, highest)).collect()
    }

    fn named(&mut self, name: &Name, role: &str, highest: Level) -> Loaded<Named> {
        let symbol = self.require(&name.text, name.span, role)?;
        let (kind, level) = match symbol {
            Symbol::Declaration(id) => (ExprKind::Declared(id, Vec::new()), Level::Constant),
            Symbol::Definition(id) => {
                (ExprKind::Defined(id, Vec::new()), self.resolver.program[id].level)
            }
        };
        let span = self.defined_at(symbol);
        let error = |fault: &str| Diagnostic::new(format!("{role} {} {fault}", name.text)).at(span);
        let error = match level {
            _ if self.arity(symbol) > 0 => error("takes arguments")
                .help("define one that has none, such as `All == \\A x \\in S : Op(x)`"),
            Level::Action if highest != Level::Action => error("has a prime in it")
                .help("what holds of every step is a property: `[][A]_vars`"),
            Level::Temporal if highest < level => error("is a temporal formula")
                .help("a temporal formula is checked as a property: --prop, or PROPERTY"),
            Level::State if highest < level => error("mentions a variable"),
            _ => {
                return Ok(Named {
                    name: name.text.clone(),
                    expr: Expr { kind: Arc::new(kind), span },
                });
            }
        };
        Err(ErrorKind::Configuration.of(error))
    }

    /// A formula that describes a state. Its unknown names are model values, as in the states that
    /// are printed.
    pub fn state(&mut self, text: &str) -> Loaded<Expr> {
        let parsed = crate::syntax::parse_expression(text, self.add_source("--state", text))
            .map_err(|error| ErrorKind::Module.of(error))?;
        Ok(self.resolve(&parsed, true, ErrorKind::Module)?.0)
    }

    /// A state predicate that the option `origin` gave.
    pub fn predicate(&mut self, origin: &str, text: &str) -> Loaded<Expr> {
        match self.typed(origin, text)? {
            (expr, Level::Constant | Level::State) => Ok(expr),
            (expr, _) => Err(ErrorKind::Configuration
                .of(Diagnostic::new(format!("{origin} takes a formula about one state"))
                    .at(expr.span))),
        }
    }
}
