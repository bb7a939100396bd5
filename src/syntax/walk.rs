//! The parts of a tree, for passes that treat most forms alike.

use super::ast::{
    Body, Bound, Definition, Expr, ExprKind, Hypothesis, Junction, Key, Module, Name, Proof,
    ProofKind, Selector, SelectorKind, Statement, StepKind, Unit, UnitKind,
};

impl Expr {
    /// The expressions directly inside this one, in the order of the text.
    pub fn children(&self) -> Vec<&Expr> {
        use ExprKind::*;

        let mut children: Vec<&Expr> = Vec::new();
        match &self.kind {
            Integer(_) | Decimal(_) | String(_) | At => {}
            Apply(_, items)
            | Operator(_, items)
            | Junction(_, items)
            | Set(items)
            | Tuple(items) => children.extend(items),
            Path(selectors) => children.extend(selectors.iter().flat_map(selector_arguments)),
            Parenthesised(body) | Field(body, _) | Lambda(_, body) | Label(_, _, body) => {
                children.push(body);
            }
            Quantified(_, _, body)
            | Choose(_, body)
            | Filter(_, body)
            | Map(body, _)
            | Function(_, body) => {
                children.extend(sets(self.bounds()));
                children.push(body);
            }
            FunctionSet(first, second) | Subscripted { action: first, subscript: second, .. } => {
                children = vec![first, second];
            }
            Record(fields) | RecordSet(fields) => children.extend(right_sides(fields)),
            Index(function, arguments) => {
                children.extend(arguments);
                children.push(function);
            }
            Except(function, updates) => {
                for (path, _) in updates {
                    children.extend(path.iter().flat_map(key_arguments));
                }
                children.extend(right_sides(updates));
                children.push(function);
            }
            If(condition, then, otherwise) => children = vec![condition, then, otherwise],
            Case(arms, other) => {
                for (guard, value) in arms {
                    children.extend([guard, value]);
                }
                if let Some(other) = other {
                    children.push(other);
                }
            }
            Let(units, body) => {
                children.extend(definition_children(units));
                children.push(body);
            }
        }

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
            let expr = pending.pop()?;
            pending.extend(expr.children().into_iter().rev());
            Some(expr)
        })
    }

    /// This expression without the parentheses around it.
    pub fn bare(&self) -> &Expr {
        match &self.kind {
            ExprKind::Parenthesised(inner) => inner.bare(),
            _ => self,
        }
    }

    /// The name that is all of this expression, parentheses aside.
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

    /// The symbol and operands, if this applies a prefix, infix or postfix operator, parentheses
    /// aside.
    pub fn as_operator(&self) -> Option<(&str, &[Expr])> {
        match &self.bare().kind {
            ExprKind::Operator(name, operands) => Some((&name.text, operands)),
            _ => None,
        }
    }
}

impl Unit {
    /// The definition, if this unit is one.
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
            Body::Instance(instance) => right_sides(&instance.substitutions).collect(),
        }
    }
}

impl Statement {
    /// What it assumes and what it proves, without the sets of its declarations.
    fn formulas(&self) -> Vec<&Expr> {
        let sequent = match self {
            Statement::Formula(formula) => return vec![formula],
            Statement::AssumeProve(sequent) => sequent,
        };

        let mut found = Vec::new();
        for hypothesis in &sequent.assumptions {
            if let Hypothesis::Statement(assumed) = hypothesis {
                found.extend(assumed.formulas());
            }
        }
        found.push(&sequent.goal);
        found
    }
}

impl Proof {
    /// The formulas that its steps state or define, at every level.
    fn formulas(&self) -> Vec<&Expr> {
        let ProofKind::Steps(steps) = &self.kind else { return Vec::new() };

        let mut found = Vec::new();
        for step in steps {
            match &step.kind {
                StepKind::Assert { statement, .. } => found.extend(statement.formulas()),
                StepKind::Have(formula) | StepKind::Case(formula) | StepKind::Pick(_, formula) => {
                    found.push(formula)
                }
                StepKind::Define(units) => found.extend(definition_children(units)),
                _ => {}
            }
            if let Some(proof) = &step.proof {
                found.extend(proof.formulas());
            }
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
                    found.extend(right_sides(&instance.substitutions));
                }
                UnitKind::Assume { body, .. } => found.push(body),
                UnitKind::Theorem { statement, proof, .. } => {
                    found.extend(statement.formulas());
                    if let Some(proof) = proof {
                        found.extend(proof.formulas());
                    }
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
        // Cut each `Span { file: ... }` out of the debug form.
        let text = format!("{self:?}");
        text.split("Span { file: ")
            .map(|part| part.split_once('}').map_or(part, |(_, rest)| rest))
            .collect()
    }

    /// Whether it has a VARIABLES declaration of its own.
    pub(super) fn declares_variables(&self) -> bool {
        self.units.iter().any(|unit| matches!(unit.kind, UnitKind::Variables(_)))
    }
}

/// The expressions directly inside the definitions of a LET or a DEFINE.
pub(super) fn definition_children(units: &[Unit]) -> impl Iterator<Item = &Expr> {
    units.iter().filter_map(Unit::definition).flat_map(Definition::children)
}

fn sets(bounds: &[Bound]) -> impl Iterator<Item = &Expr> {
    bounds.iter().filter_map(|bound| bound.set.as_ref())
}

/// The expression of each field, substitution or update.
fn right_sides<T>(pairs: &[(T, Expr)]) -> impl Iterator<Item = &Expr> {
    pairs.iter().map(|(_, expr)| expr)
}

fn selector_arguments(selector: &Selector) -> &[Expr] {
    match &selector.kind {
        SelectorKind::Name(_, arguments) | SelectorKind::Arguments(arguments) => arguments,
        _ => &[],
    }
}

fn key_arguments(key: &Key) -> &[Expr] {
    match key {
        Key::Index(arguments) => arguments,
        Key::Field(_) => &[],
    }
}
