//! The parts of a tree, for passes that treat most forms alike.

use super::ast::{
    Body, Bound, Definition, Expr, ExprKind, Hypothesis, Junction, Key, Module, Name, Proof,
    ProofKind, SelectorKind, Statement, StepKind, Unit, UnitKind,
};

impl Expr {
    /// The expressions directly inside this one, in the order of the text.
    pub fn children(&self) -> Vec<&Expr> {
        use ExprKind::*;
        let mut children: Vec<&Expr> = match &self.kind {
            Integer(_) | Decimal(_) | String(_) | At => Vec::new(),
            Apply(_, items)
            | Operator(_, items)
            | Junction(_, items)
            | Set(items)
            | Tuple(items) => items.iter().collect(),
            Path(selectors) => selectors
                .iter()
                .flat_map(|selector| match &selector.kind {
                    SelectorKind::Name(_, arguments) | SelectorKind::Arguments(arguments) => {
                        &arguments[..]
                    }
                    _ => &[],
                })
                .collect(),
            Parenthesised(body) | Field(body, _) | Lambda(_, body) | Label(_, _, body) => {
                vec![body]
            }
            Quantified(_, _, body)
            | Choose(_, body)
            | Filter(_, body)
            | Map(body, _)
            | Function(_, body) => sets(self.bounds()).chain([&**body]).collect(),
            FunctionSet(first, second) | Subscripted { action: first, subscript: second, .. } => {
                vec![first, second]
            }
            Record(fields) | RecordSet(fields) => fields.iter().map(|field| &field.1).collect(),
            Index(function, arguments) => arguments.iter().chain([&**function]).collect(),
            Except(function, updates) => {
                let keys = updates.iter().flat_map(|update| &update.0).flat_map(|key| match key {
                    Key::Index(arguments) => &arguments[..],
                    Key::Field(_) => &[],
                });
                keys.chain(updates.iter().map(|update| &update.1))
                    .chain([&**function])
                    .collect()
            }
            If(condition, then, otherwise) => vec![condition, then, otherwise],
            Case(arms, other) => {
                arms.iter().flat_map(|arm| [&arm.0, &arm.1]).chain(other.as_deref()).collect()
            }
            Let(units, body) => units
                .iter()
                .filter_map(Unit::definition)
                .flat_map(Definition::children)
                .chain([&**body])
                .collect(),
        };

        children.sort_by_key(|child| child.span.start);
        children
    }

    /// The bounds of a quantifier, a CHOOSE, or a set or function constructor.
    pub fn bounds(&self) -> &[Bound] {
        match &self.kind {
            ExprKind::Quantified(_, bounds, _)
            | ExprKind::Map(_, bounds)
            | ExprKind::Function(bounds, _) => bounds,
            ExprKind::Choose(bound, _) | ExprKind::Filter(bound, _) => std::slice::from_ref(bound),
            _ => &[],
        }
    }

    /// This expression and all those inside it, each before its parts.
    pub fn descendants(&self) -> impl Iterator<Item = &Expr> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            pending.pop().inspect(|expr| pending.extend(expr.children().into_iter().rev()))
        })
    }

    /// Without the parentheses around it.
    pub fn bare(&self) -> &Expr {
        match &self.kind {
            ExprKind::Parenthesised(inner) => inner.bare(),
            _ => self,
        }
    }

    /// The name that is all of this expression.
    pub fn as_name(&self) -> Option<&str> {
        match &self.bare().kind {
            ExprKind::Apply(Name { text, .. }, arguments) if arguments.is_empty() => Some(text),
            _ => None,
        }
    }

    /// Which junction this is, if it is a bulleted list or an infix `/\` or `\/`.
    pub fn junction(&self) -> Option<Junction> {
        match &self.kind {
            ExprKind::Junction(junction, _) => Some(*junction),
            ExprKind::Operator(name, _) if name.text == "/\\" => Some(Junction::And),
            ExprKind::Operator(name, _) if name.text == "\\/" => Some(Junction::Or),
            _ => None,
        }
    }

    /// The symbol and operands of a prefix, infix or postfix operator.
    pub fn as_operator(&self) -> Option<(&str, &[Expr])> {
        match &self.bare().kind {
            ExprKind::Operator(name, operands) => Some((&name.text, operands)),
            _ => None,
        }
    }
}

impl Unit {
    pub fn definition(&self) -> Option<&Definition> {
        match &self.kind {
            UnitKind::Definition { definition, .. } => Some(definition),
            _ => None,
        }
    }
}

impl Definition {
    /// The expressions directly inside this definition.
    pub fn children(&self) -> Vec<&Expr> {
        match &self.body {
            Body::Operator(body) => vec![body],
            Body::Function(bounds, body) => sets(bounds).chain([body]).collect(),
            Body::Instance(instance) => {
                instance.substitutions.iter().map(|substitution| &substitution.1).collect()
            }
        }
    }
}

impl Statement {
    fn formulas(&self) -> Vec<&Expr> {
        let sequent = match self {
            Statement::Formula(formula) => return vec![formula],
            Statement::AssumeProve(sequent) => sequent,
        };
        let assumed = sequent.assumptions.iter().flat_map(|hypothesis| match hypothesis {
            Hypothesis::Statement(inner) => inner.formulas(),
            Hypothesis::New { .. } => Vec::new(),
        });
        assumed.chain([&sequent.goal]).collect()
    }
}

impl Proof {
    fn formulas(&self) -> Vec<&Expr> {
        let ProofKind::Steps(steps) = &self.kind else { return Vec::new() };
        let mut found = Vec::new();
        for step in steps {
            match &step.kind {
                StepKind::Assert { statement, .. } => found.extend(statement.formulas()),
                StepKind::Have(formula) | StepKind::Case(formula) | StepKind::Pick(_, formula) => {
                    found.push(formula)
                }
                StepKind::Define(units) => {
                    found.extend(
                        units.iter().filter_map(Unit::definition).flat_map(Definition::children),
                    );
                }
                _ => {}
            }
            found.extend(step.proof.iter().flat_map(Proof::formulas));
        }
        found
    }
}

impl Module {
    /// The outermost expressions of its definitions, instances, assumptions, theorems and proof
    /// steps.
    pub fn formulas(&self) -> Vec<&Expr> {
        let mut found = Vec::new();
        for unit in &self.units {
            match &unit.kind {
                UnitKind::Definition { definition, .. } => found.extend(definition.children()),
                UnitKind::Instance { instance, .. } => {
                    found.extend(instance.substitutions.iter().map(|pair| &pair.1))
                }
                UnitKind::Assume { body, .. } => found.push(body),
                UnitKind::Theorem { statement, proof, .. } => {
                    found.extend(statement.formulas());
                    found.extend(proof.iter().flat_map(Proof::formulas));
                }
                UnitKind::Module(inner) => found.extend(inner.formulas()),
                _ => {}
            }
        }
        found
    }

    /// The tree without its positions. Two modules have the same shape if they differ only in
    /// layout and spelling.
    pub fn shape(&self) -> String {
        let text = format!("{self:?}");
        text.split("Span { file: ")
            .map(|part| part.split_once('}').map_or(part, |(_, rest)| rest))
            .collect()
    }
}

fn sets(bounds: &[Bound]) -> impl Iterator<Item = &Expr> {
    bounds.iter().filter_map(|bound| bound.set.as_ref())
}
