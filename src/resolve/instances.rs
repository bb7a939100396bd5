//! INSTANCE: the substitutions, and a definition here for each definition there.

use std::sync::Arc;

use super::context::Context;
use super::core::{
    DeclarationId, DefinitionId, Expr, ExprKind, Form, Instance, InstanceId, LocalId, ModuleId,
};
use super::imports::Import;
use super::nodes::{invalid, node};
use super::outline::Outline;
use super::recursion::Instantiation;
use super::scope::{Meaning, Visibility};
use super::usage::Usage;
use crate::base::diagnostic::{Diagnostic, closest};
use crate::syntax::ast::{self, Name};

/// An INSTANCE whose definitions are being made.
struct Instancing<'a> {
    instance: InstanceId,
    /// The module that it instantiates.
    module: ModuleId,
    /// The `I` of `I(p) == INSTANCE M`, if it has a name.
    name: Option<&'a Name>,
    /// The `p` of `I(p) == INSTANCE M`.
    parameters: Vec<LocalId>,
    visibility: Visibility,
    /// The definitions that it has added to the program.
    made: Vec<DefinitionId>,
}

impl Context<'_> {
    /// Reads `INSTANCE M`, or with `named`, `I(p) == INSTANCE M`. Gives the definitions that it
    /// adds to the program.
    pub fn instance(
        &mut self,
        named: Option<&ast::Definition>,
        tree: &ast::Instance,
        visibility: Visibility,
    ) -> Vec<DefinitionId> {
        let name = named.map(|named| &named.name);
        let Some(module) = self.find_module(&tree.module) else {
            match name {
                Some(name) => self.introduce(name, Meaning::Broken, visibility),
                None => self.mark_incomplete(),
            }
            return Vec::new();
        };

        // The parameters of the instance are in scope for its substitutions alone.
        let (parameters, substitutions) = self.scoped(|context| {
            let parameters = match named {
                Some(named) => context.parameters(&named.parameters),
                None => Vec::new(),
            };
            (parameters, context.substitutions(module, tree))
        });
        let instance = self.add_instance(module, substitutions, visibility);

        let made = Vec::new();
        let mut instancing = Instancing {
            instance,
            module,
            name,
            parameters,
            visibility,
            made,
        };
        let names = self.instance_names(&mut instancing);
        self.import(names, Import::Instance(visibility), tree.span);
        instancing.made
    }

    /// Adds an instance of `module` to the program, and has its levels checked.
    fn add_instance(
        &mut self,
        module: ModuleId,
        substitutions: Vec<(DeclarationId, Expr)>,
        visibility: Visibility,
    ) -> InstanceId {
        let instances = &mut self.resolver.program.instances;
        let instance = InstanceId(instances.len() as u32);
        instances.push(Instance { substitutions });

        let is_constant = self.resolver.is_constant(module);
        self.resolver.levels.is_constant_instance.push(is_constant);

        let host = (visibility != Visibility::Nested).then_some(self.module);
        self.check_instance(Instantiation { instance, module, host });
        instance
    }

    /// The names that an instance brings in, with their meanings here.
    fn instance_names(&mut self, instancing: &mut Instancing) -> Vec<(Arc<str>, Meaning)> {
        let scope = self.resolver.scope(instancing.module).clone();
        if scope.incomplete {
            self.mark_incomplete();
        }

        let mut names = Vec::new();
        let own_arity = instancing.parameters.len();
        if let Some(name) = instancing.name {
            let meaning = Meaning::Instance { arity: own_arity, span: name.span };
            match self.meaning(&name.text) {
                // A second instance of one name falls under the milder rules for imports.
                Some(Meaning::Instance { .. }) => names.push((name.text.as_str().into(), meaning)),
                _ => self.introduce(name, meaning, instancing.visibility),
            }
        }

        for (name, meaning) in scope.exports() {
            let name: Arc<str> = match instancing.name {
                Some(prefix) => format!("{}!{name}", prefix.text).into(),
                None => name.clone(),
            };
            let meaning = match meaning {
                Meaning::Definition(original) => {
                    Meaning::Definition(self.counterpart(original, &name, instancing))
                }
                Meaning::Instance { arity, span } if instancing.name.is_some() => {
                    Meaning::Instance { arity: own_arity + arity, span }
                }
                Meaning::Broken => meaning,
                _ => continue,
            };
            names.push((name, meaning));
        }
        names
    }

    /// The definition that stands here, as `name`, for one of the instantiated module. If the
    /// instance changes nothing in it, that is the original or an alias of it.
    fn counterpart(
        &mut self,
        original: DefinitionId,
        name: &str,
        instancing: &mut Instancing,
    ) -> DefinitionId {
        let is_unchanged =
            instancing.parameters.is_empty() && !self.depends_on(original, instancing.module);
        if is_unchanged && self.is_imported_as_is(original, instancing.name.is_some()) {
            return original;
        }

        let id = self.instantiate(original, name, instancing);
        if is_unchanged {
            self.resolver.program.aliases.insert(id, original);
        }
        instancing.made.push(id);
        id
    }

    /// Whether an instance gives the definition itself, and not an alias that a configuration can
    /// replace on its own.
    fn is_imported_as_is(&self, id: DefinitionId, is_named: bool) -> bool {
        let home = &self.program()[self.program()[id].module];
        home.bundled || (!is_named && home.declarations.is_empty())
    }

    /// Whether a definition mentions a constant or a variable of a module.
    fn depends_on(&self, id: DefinitionId, module: ModuleId) -> bool {
        let mentions = &self.resolver.levels.definitions[id.0 as usize].summary.mentions;
        self.program()[module]
            .declarations
            .iter()
            .any(|declaration| mentions.binary_search(declaration).is_ok())
    }

    /// Makes the definition `name`, which calls `original` within the instance.
    fn instantiate(
        &mut self,
        original: DefinitionId,
        name: &str,
        instancing: &Instancing,
    ) -> DefinitionId {
        let span = self.program()[original].span;

        // It takes the instance's parameters, and then a copy of each of the original's.
        let mut parameters = instancing.parameters.clone();
        let mut arguments = Vec::new();
        for parameter in self.program()[original].parameters.clone() {
            let local = self.program()[parameter].clone();
            let copy = self.fresh(&local.name, local.arity, local.span);
            parameters.push(copy);
            arguments.push(self.local_argument(copy, span));
        }
        let call = node(ExprKind::Defined(original, arguments), span);
        let body = node(ExprKind::Within(instancing.instance, call), span);

        let id = self.reserve(name, span, Form::Instantiated, instancing.visibility);
        self.definition_mut(id).is_fact = self.is_fact(original);
        self.complete(id, parameters, body, Outline::default());
        id
    }

    /// What replaces each constant and variable of `module`: what WITH gives for it, or else what
    /// its name means here.
    fn substitutions(
        &mut self,
        module: ModuleId,
        tree: &ast::Instance,
    ) -> Vec<(DeclarationId, Expr)> {
        let declarations = self.program()[module].declarations.clone();
        let has_unknown_name = self.check_substituted_names(module, tree);

        let mut substitutions = Vec::new();
        for id in declarations {
            let declaration = self.program()[id].clone();
            let explicit =
                tree.substitutions.iter().find(|(name, _)| name.text == declaration.name);
            let value = if let Some((_, value)) = explicit {
                self.argument(value, declaration.arity)
            } else if let Some(meaning) = self.meaning(&declaration.name) {
                let name = Name { text: declaration.name, span: tree.module.span };
                self.apply(meaning, &name, &[], Usage::Arity(declaration.arity), name.span)
            } else if has_unknown_name {
                // The unknown name may be this one misspelt, so one error is enough.
                invalid(tree.span)
            } else {
                self.no_substitute(id, tree)
            };
            substitutions.push((id, value));
        }
        substitutions
    }

    /// Reports the names after WITH that are repeated, or that `module` does not declare. Says
    /// whether there is one of the latter.
    fn check_substituted_names(&mut self, module: ModuleId, tree: &ast::Instance) -> bool {
        let mut has_unknown_name = false;
        for (index, (name, _)) in tree.substitutions.iter().enumerate() {
            let earlier = &tree.substitutions[..index];
            if let Some((first, _)) = earlier.iter().find(|(other, _)| other.text == name.text) {
                let error = Diagnostic::new(format!("`{}` is substituted for twice", name.text))
                    .at(name.span)
                    .label(first.span, "first here")
                    .help("remove one of them");
                self.report(error);
                continue;
            }

            let program = self.program();
            if !program[module].declarations.iter().any(|&id| program[id].name == name.text) {
                has_unknown_name = true;
                self.not_a_parameter(name, module);
            }
        }
        has_unknown_name
    }

    /// Reports a name after WITH that `module` does not declare.
    fn not_a_parameter(&mut self, name: &Name, module: ModuleId) {
        if self.resolver.scope(module).incomplete {
            return;
        }

        let program = self.program();
        let text = &name.text;
        let declared = program[module].declarations.iter().map(|&id| program[id].name.as_str());
        let help = match closest(text, declared) {
            Some(other) => format!("did you mean `{other}`?"),
            None => {
                "WITH can replace only what the module declares with CONSTANT or VARIABLE".into()
            }
        };
        let message = format!(
            "`{text}` is not a constant or variable of the module `{}`",
            program[module].name
        );
        self.report(Diagnostic::new(message).at(name.span).help(help));
    }

    /// Reports a constant or a variable that nothing replaces.
    fn no_substitute(&mut self, id: DeclarationId, tree: &ast::Instance) -> Expr {
        if self.top.incomplete {
            return invalid(tree.span);
        }

        let declaration = &self.program()[id];
        let name = &declaration.name;
        let message = format!("this instance of `{}` has nothing for `{name}`", tree.module.text);
        let help =
            format!("add `WITH {name} <- ...`, or declare or define `{name}` before the INSTANCE");
        let error = Diagnostic::new(message)
            .at(tree.span)
            .label(declaration.span, "declared here")
            .help(help);
        self.fail(error, tree.span)
    }
}
