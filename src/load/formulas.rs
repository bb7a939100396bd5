//! Making the plan, from the formulas that a configuration and the options name.

use std::sync::Arc;

use super::constants::refuse_varying_constants;
use super::{ErrorKind, Loaded, Loader};
use crate::base::diagnostic::Diagnostic;
use crate::model::{Named, Plan};
use crate::resolve::core::{Expr, ExprKind, Level, Symbol};
use crate::syntax::ast::Name;
use crate::syntax::config::Config;

impl Loader {
    /// The behaviour of the open spec, and all that is to be checked of it. A configuration that
    /// names no behaviour means "only check the assumptions", unless the caller `needs_behaviour`.
    pub fn plan(&mut self, needs_behaviour: bool) -> Loaded<Plan> {
        let plan = self
            .build_plan(needs_behaviour)
            .map_err(|refusal| self.blame_algorithm(refusal))?;

        // An algorithm was meant to be the behaviour, so to check nothing of it would mislead.
        if plan.behaviour.is_none()
            && let Some(error) = self.take_untranslated()
        {
            return Err(ErrorKind::Module.of(error));
        }
        Ok(plan)
    }

    /// A plan with the behaviour and its constraints, and nothing to check. The loader forgets the
    /// other formulas.
    pub fn behaviour_alone(&mut self) -> Loaded<Plan> {
        let config = self.config.take().unwrap_or_default();
        self.config = Some(Config {
            specification: config.specification,
            init: config.init,
            next: config.next,
            constraints: config.constraints,
            action_constraints: config.action_constraints,
            check_deadlock: Some(false),
            ..Config::default()
        });
        self.options.invariants.clear();
        self.options.properties.clear();

        let needs_behaviour = true;
        self.plan(needs_behaviour)
    }

    /// The state predicate that `option` names as `text`.
    pub fn invariant(&mut self, option: &str, text: &str) -> Loaded<Named> {
        let name = self.option_name(option, text);
        self.named(&name, "the invariant", Level::State)
    }

    fn build_plan(&mut self, needs_behaviour: bool) -> Loaded<Plan> {
        // The formulas come first, since they may bring more modules into the scope.
        let config = self.config_with_options();
        let mut plan = self.checked_formulas(&config)?;
        plan.behaviour = self.behaviour(&config, needs_behaviour)?;
        plan.check_deadlock = config.check_deadlock.unwrap_or(true) && !self.options.no_deadlock;

        self.apply_unused()?;
        if !self.options.for_all_constants {
            self.require_constants()?;
        }

        let Plan { program, bindings, folder, .. } = self.bare_plan();
        let mut plan = Plan { program, bindings, folder, ..plan };
        plan.constants = self.declarations().filter(|&id| !plan.program[id].variable).collect();
        if let Some(scope) = self.scope {
            plan.assumptions = plan.program[scope].assumptions.clone();
            plan.theorems = plan.program[scope].theorems.clone();
        }
        refuse_varying_constants(&plan)?;

        // With no variables there is one state at most, and no step to miss.
        if plan.bindings.variables.is_empty() {
            plan.check_deadlock = false;
            let is_behaviour_used = needs_behaviour
                || !plan.invariants.is_empty()
                || !plan.properties.is_empty()
                || !plan.possibilities.is_empty();
            if !is_behaviour_used {
                plan.behaviour = None;
            }
        }
        Ok(plan)
    }

    /// The configuration, with any invariants and properties of the options in place of its own.
    fn config_with_options(&mut self) -> Config {
        let mut config = self.config.clone().unwrap_or_default();
        let options = self.options.clone();
        if !options.invariants.is_empty() {
            config.invariants = self.option_names("--inv", &options.invariants);
        }
        if !options.properties.is_empty() {
            config.properties = self.option_names("--prop", &options.properties);
        }
        config
    }

    /// A plan with only the formulas that a configuration names, other than the behaviour.
    fn checked_formulas(&mut self, config: &Config) -> Loaded<Plan> {
        use Level::{Action, Constant, State, Temporal};

        let mut all = |names: &[Name], role: &str, highest: Level| -> Loaded<Vec<Named>> {
            names.iter().map(|name| self.named(name, role, highest)).collect()
        };
        Ok(Plan {
            invariants: all(&config.invariants, "the invariant", State)?,
            properties: all(&config.properties, "the property", Temporal)?,
            constraints: all(&config.constraints, "the constraint", State)?,
            action_constraints: all(&config.action_constraints, "the action constraint", Action)?,
            postconditions: all(&config.postconditions, "the postcondition", State)?,
            possibilities: all(&config.possibilities, "the possibility", Action)?,
            periodic: all(config.periodic.as_slice(), "the periodic check", Constant)?.pop(),
            view: all(config.view.as_slice(), "the view", State)?.pop(),
            symmetry: all(config.symmetry.as_slice(), "the symmetry", Constant)?.pop(),
            alias: all(config.alias.as_slice(), "the alias", Action)?.pop(),
            ..Plan::default()
        })
    }

    fn option_names(&mut self, option: &str, texts: &[String]) -> Vec<Name> {
        texts.iter().map(|text| self.option_name(option, text)).collect()
    }

    fn option_name(&mut self, option: &str, text: &str) -> Name {
        Name {
            text: text.to_owned(),
            span: self.option_span(option, text),
        }
    }

    /// The formula of this name. It must take no arguments and have at most the level `highest`,
    /// and it may be an action only if that is the level. An error calls it `role`.
    pub(super) fn named(&mut self, name: &Name, role: &str, highest: Level) -> Loaded<Named> {
        let symbol = self.require(&name.text, name.span, role)?;
        let span = self.defined_at(symbol);
        let (kind, level) = match symbol {
            Symbol::Declaration(id) => (ExprKind::Declared(id, Vec::new()), Level::Constant),
            Symbol::Definition(id) => {
                (ExprKind::Defined(id, Vec::new()), self.resolver.program[id].level)
            }
        };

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
                let expr = Expr { kind: Arc::new(kind), span };
                return Ok(Named { name: name.text.clone(), expr });
            }
        };
        Err(ErrorKind::Configuration.of(error))
    }
}
