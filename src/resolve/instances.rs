//! INSTANCE: the substitutions, and a definition here for each definition there.

use std::sync::Arc;

use super::calls::Usage;
use super::core::{
    DeclarationId, DefinitionId, Expr, ExprKind, Form, Instance, InstanceId, LocalId, ModuleId,
};
use super::expressions::{invalid, node};
use super::labels::Outline;
use super::levels::Instantiation;
use super::scope::{Context, Meaning, Visibility};
use super::units::Import;
use crate::base::diagnostic::{Diagnostic, closest};
use crate::syntax::ast::{self, Name};

impl Context<'_> {
    /// `INSTANCE M`, or with `named`, `I(p) == INSTANCE M`. Gives the definitions that it adds to
    /// the program.
    pub fn instance(
        &mut self,
        named: Option<&ast::Definition>,
        tree: &ast::Instance,
        visibility: Visibility,
    ) -> Vec<DefinitionId> {
        let Some(module) = self.find_module(&tree.module) else {
            match named {
                Some(named) => self.introduce(&named.name, Meaning::Broken, visibility),
                None => Arc::make_mut(&mut self.top).incomplete = true,
            }
            return Vec::new();
        };

        let (parameters, substitutions) = self.scoped(|context| {
            let parameters =
                named.map(|named| context.parameters(&named.parameters)).unwrap_or_default();
            (parameters, context.substitutions(module, tree))
        });
        let instances = &mut self.resolver.program.instances;
        let instance = InstanceId(instances.len() as u32);
        instances.push(Instance { substitutions });

        let is_constant = self.resolver.is_constant(module);
        self.resolver.levels.is_constant_instance.push(is_constant);
        let host = (visibility != Visibility::Nested).then_some(self.module);
        self.check_instance(Instantiation { instance, module, host });

        let scope = self.resolver.scope(module).clone();
        if scope.incomplete {
            Arc::make_mut(&mut self.top).incomplete = true;
        }

        let mut names = Vec::new();
        let mut made = Vec::new();
        if let Some(ast::Definition { name, .. }) = named {
            let meaning = Meaning::Instance { arity: parameters.len(), span: name.span };
            match self.meaning(&name.text) {
                Some(Meaning::Instance { .. }) => names.push((name.text.as_str().into(), meaning)),
                _ => self.introduce(name, meaning, visibility),
            }
        }

        for (name, meaning) in scope.exports() {
            let name = named
                .map_or_else(|| name.clone(), |named| format!("{}!{name}", named.name.text).into());
            let meaning = match meaning {
                Meaning::Definition(original) => {
                    let is_same = parameters.is_empty() && !self.depends_on(original, module);
                    if is_same && self.is_imported_as_is(original, named.is_some()) {
                        names.push((name, meaning));
                        continue;
                    }
                    let id = self.instantiate(original, &name, instance, &parameters, visibility);
                    if is_same {
                        self.resolver.program.aliases.insert(id, original);
                    }
                    made.push(id);
                    Meaning::Definition(id)
                }
                Meaning::Instance { arity, span } if named.is_some() => {
                    Meaning::Instance { arity: parameters.len() + arity, span }
                }
                Meaning::Broken => meaning,
                _ => continue,
            };
            names.push((name, meaning));
        }

        self.import(names, Import::Instance(visibility), tree.span);
        made
    }

    /// The definition as written, behind any number of instances.
    pub fn original(&self, mut id: DefinitionId) -> DefinitionId {
        while let Some((_, inner, _)) = self.instantiated(id) {
            id = inner;
        }
        id
    }

    /// Of a definition that an INSTANCE made: the instance, and the definition that it calls with
    /// which arguments.
    pub fn instantiated(&self, id: DefinitionId) -> Option<(InstanceId, DefinitionId, &[Expr])> {
        let definition = &self.program()[id];
        let (Form::Instantiated, ExprKind::Within(instance, call)) =
            (definition.form, &*definition.body.kind)
        else {
            return None;
        };
        let ExprKind::Defined(inner, arguments) = &*call.kind else { return None };
        Some((*instance, *inner, arguments))
    }

    /// Whether an instance gives the definition itself, and not an alias that a configuration can
    /// replace on its own.
    fn is_imported_as_is(&self, id: DefinitionId, is_named: bool) -> bool {
        let home = &self.program()[self.program()[id].module];
        home.bundled || !is_named && home.declarations.is_empty()
    }

    fn depends_on(&self, id: DefinitionId, module: ModuleId) -> bool {
        let mentions = &self.resolver.levels.definitions[id.0 as usize].summary.mentions;
        self.program()[module]
            .declarations
            .iter()
            .any(|declaration| mentions.binary_search(declaration).is_ok())
    }

    fn instantiate(
        &mut self,
        original: DefinitionId,
        name: &str,
        instance: InstanceId,
        outer: &[LocalId],
        visibility: Visibility,
    ) -> DefinitionId {
        let span = self.program()[original].span;
        let mut parameters = outer.to_vec();
        let mut arguments = Vec::new();
        for parameter in self.program()[original].parameters.clone() {
            let local = self.program()[parameter].clone();
            let copy = self.fresh(&local.name, local.arity, local.span);
            parameters.push(copy);
            arguments.push(self.local_argument(copy, span));
        }

        let call = node(ExprKind::Defined(original, arguments), span);
        let id = self.reserve(name, span, Form::Instantiated, visibility);
        if self.is_fact(original) {
            self.resolver.facts.insert(id);
        }

        self.complete(
            id,
            parameters,
            node(ExprKind::Within(instance, call), span),
            Outline::default(),
        );
        id
    }

    fn substitutions(
        &mut self,
        module: ModuleId,
        tree: &ast::Instance,
    ) -> Vec<(DeclarationId, Expr)> {
        let declarations = self.program()[module].declarations.clone();
        let mut unmatched = false;
        for (index, (name, _)) in tree.substitutions.iter().enumerate() {
            if let Some((first, _)) =
                tree.substitutions[..index].iter().find(|other| other.0.text == name.text)
            {
                let error = Diagnostic::new(format!("`{}` is substituted for twice", name.text));
                self.report(
                    error.at(name.span).label(first.span, "first here").help("remove one of them"),
                );
            } else if !declarations.iter().any(|&id| self.program()[id].name == name.text) {
                unmatched = true;
                self.not_a_parameter(name, module);
            }
        }

        let substitute = |id: DeclarationId| {
            let declaration = self.program()[id].clone();
            let explicit =
                tree.substitutions.iter().find(|(name, _)| name.text == declaration.name);
            let value = match (explicit, self.meaning(&declaration.name)) {
                (Some((_, value)), _) => self.argument(value, declaration.arity),
                (None, Some(meaning)) => {
                    let name = Name {
                        text: declaration.name.clone(),
                        span: tree.module.span,
                    };
                    self.apply(meaning, &name, &[], Usage::Arity(declaration.arity), name.span)
                }
                (None, None) if unmatched => invalid(tree.span),
                (None, None) => self.no_substitute(id, tree),
            };
            (id, value)
        };
        declarations.into_iter().map(substitute).collect()
    }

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

    fn no_substitute(&mut self, id: DeclarationId, tree: &ast::Instance) -> Expr {
        if !self.top.incomplete {
            let name = &self.program()[id].name;
            let span = self.program()[id].span;
            let error = Diagnostic::new(format!(
                "this instance of `{}` has nothing for `{name}`",
                tree.module.text
            ))
            .at(tree.span)
            .label(span, "declared here")
            .help(format!(
                "add `WITH {name} <- ...`, or declare or define `{name}` before the INSTANCE"
            ));
            self.report(error);
        }
        invalid(tree.span)
    }
}
