//! Small modules, each with what its definition `It` resolves to or with the errors that it must
//! get.

mod levels;
mod proofs;

use super::core::{DefinitionId, Expr, ExprKind, Level, LocalId, ModuleId, Program, Symbol};
use super::{Finder, Resolver, Text};
use crate::base::diagnostic::Diagnostic;
use crate::syntax;

/// Modules by name, without their first and last lines.
struct Modules<'a>(&'a [(&'a str, &'a str)]);

/// The user's files, which every test can extend or instantiate.
const LIBRARY: Modules = Modules(&[
    ("Sums", "Zero == 0  a + b == <<a, b>>  LOCAL Secret == 1"),
    (
        "Cell",
        "EXTENDS Sums  CONSTANT Top  VARIABLE v  ASSUME Top  Full == v = Top  Put(x) == v' = \
         <<x, Top>>",
    ),
    ("Fold", "CONSTANT F(_)  Twice(x) == F(F(x))"),
    ("Left", "EXTENDS Cell  Side == 1"),
    ("Right", "EXTENDS Cell  Side == 2  AXIOM FALSE"),
    ("Pair", "VARIABLE w  One(n) == INSTANCE Cell WITH Top <- n, v <- w"),
    ("Loop", "EXTENDS Main"),
    ("Torn", "A == ("),
]);

impl Finder for Modules<'_> {
    fn find(&self, module: &str) -> Result<Option<Text>, Diagnostic> {
        Ok(match self.0.iter().find(|&&(name, _)| name == module) {
            Some((name, body)) => Some(text(name, body)),
            None => self.bundled(module),
        })
    }

    fn bundled(&self, module: &str) -> Option<Text> {
        let body = match module {
            "Tally" => "LOCAL INSTANCE Sums  Count == Total",
            "Sums" => "Total == 0",
            _ => return None,
        };
        Some(Text { bundled: true, ..text(module, body) })
    }

    fn known(&self) -> Vec<String> {
        self.0.iter().map(|&(name, _)| name.into()).collect()
    }
}

/// The file of a module with this name and this body.
fn text(name: &str, body: &str) -> Text {
    Text {
        name: format!("{name}.tla"),
        text: format!("---- MODULE {name} ----\n{body}\n===="),
        bundled: false,
    }
}

/// Resolves a module `Main` that must have no errors.
fn load(body: &str) -> (Resolver, ModuleId) {
    let mut resolver = Resolver::default();
    let module = resolver.load(text("Main", body), &LIBRARY).unwrap();
    (resolver, module)
}

fn definition(resolver: &Resolver, module: ModuleId, name: &str) -> DefinitionId {
    let Some(Symbol::Definition(id)) = resolver.lookup(module, name) else {
        panic!("{name} is not defined")
    };
    id
}

/// Resolves a module `Main`. Each expected line must be part of one line of the outcome: the
/// errors, or else the warnings and then `It`.
#[track_caller]
fn check(body: &str, expected: &[&str]) {
    let mut resolver = Resolver::default();
    let result = resolver.load(text("Main", body), &LIBRARY);
    let program = &resolver.program;

    let diagnostics = match &result {
        Ok(_) => &resolver.warnings,
        Err(errors) => errors,
    };
    let mut lines = Vec::new();
    for diagnostic in diagnostics {
        let place = program.sources.text(diagnostic.span().unwrap());
        let help = diagnostic.help.as_deref().unwrap_or("");
        lines.push(format!("{place} | {} | {help}", diagnostic.message));
    }
    if let Ok(module) = result
        && let Some(Symbol::Definition(it)) = resolver.lookup(module, "It")
    {
        lines.push(format!("{:?}: {}", program[it].level, show(program, &program[it].body)));
    }

    let agree = lines.len() == expected.len()
        && lines.iter().zip(expected).all(|(line, part)| line.contains(part));
    assert!(agree, "expected {expected:#?}, got {lines:#?}");
}

/// An expression of the core language on one line, with operators in prefix form.
fn show(program: &Program, expr: &Expr) -> String {
    let names = |locals: &[LocalId]| {
        locals.iter().map(|&id| &*program[id].name).collect::<Vec<_>>().join(" ")
    };
    let call = |name: &str, arguments: &[Expr]| {
        if arguments.is_empty() {
            return name.to_owned();
        }
        let arguments: Vec<_> = arguments.iter().map(|one| show(program, one)).collect();
        format!("{name}({})", arguments.join(", "))
    };

    match &*expr.kind {
        ExprKind::Integer(value) => value.to_string(),
        ExprKind::Local(id, arguments) => call(&program[*id].name, arguments),
        ExprKind::Declared(id, arguments) => call(&program[*id].name, arguments),
        ExprKind::Defined(id, arguments) => call(&program[*id].name, arguments),
        ExprKind::Builtin(builtin, operands) => call(&format!("{builtin:?}"), operands),
        ExprKind::Lambda(parameters, body) => {
            format!("LAMBDA {}: {}", names(parameters), show(program, body))
        }
        ExprKind::Let(_, body) => format!("LET {}", show(program, body)),
        ExprKind::Within(_, body) => format!("WITHIN {}", show(program, body)),
        ExprKind::Substitute(pairs, body) => {
            let pairs = pairs
                .iter()
                .map(|(id, value)| format!("{}={} ", program[*id].name, show(program, value)));
            pairs.collect::<String>() + &show(program, body)
        }
        other => format!("{other:?}"),
    }
}

#[test]
fn operators_as_arguments_become_lambdas() {
    check(
        "EXTENDS Sums  Use(F(_, _)) == F(1, 2)  It == Use( + )",
        &["Use(LAMBDA _1 _2: +(_1, _2))"],
    );
    check("Use(_ ** _) == 1 ** 2  It == Use(\\cup)", &["Use(LAMBDA _1 _2: Cup(_1, _2))"]);
    check(
        "Use(F(_)) == F(1)  It == Use(LAMBDA a, b : a)",
        &["an operator that takes 1 argument is needed"],
    );
    check(
        "Use(F(_)) == F(1)  It == Use(3)",
        &["3 | an operator that takes 1 argument is needed"],
    );
    check("Use(a) == a  It == Use(LAMBDA b : b)", &["a LAMBDA is an operator"]);
}

#[test]
fn unknown_names_get_advice() {
    check(
        "Ballot == 1  It == Balot",
        &["Balot | unknown name `Balot` | did you mean `Ballot`?"],
    );
    check("It == Len(1 + 2)", &["add `Sequences` to EXTENDS", "add `Naturals` to EXTENDS"]);
    check("EXTENDS Sums  It == Secret", &["LOCAL to the module `Sums`"]);
    check("I == INSTANCE Sums  It == I!zero", &["did you mean `I!Zero`?"]);
    check("f == 1  It == f(2)", &["square brackets"]);
}

#[test]
fn one_fault_is_one_error() {
    check(
        "EXTENDS Sum  It == Zero + Zero",
        &["Sum | cannot find the module `Sum` | did you mean `Sums`?"],
    );
    check(
        "I == INSTANCE Nowhere  It == I!A(I!B) = Other",
        &["cannot find the module", "unknown name `Other`"],
    );
    check("EXTENDS Torn  It == A", &[""]);
    check("EXTENDS Loop", &["Main needs Loop needs Main"]);
    check("VARIABLE x  A == x''  It == A'", &["an action cannot be primed"]);
    check("RECURSIVE A  CONSTANT B  CONSTANT C", &["never defined"]);
}

#[test]
fn no_name_hides_another() {
    check("CONSTANT c  It == \\E c \\in {} : c", &["`c` is already in use"]);
    check("A == \\E A \\in {} : A  It == LET It == A IN It", &["LET It"]);
    check("a \\cup b == a", &["part of TLA+"]);
    check("It == [a |-> 1, a |-> 2]", &["given twice"]);
    check(
        "Full(x) == x  CONSTANT Top  VARIABLE v  INSTANCE Cell",
        &["two different meanings"],
    );
}

#[test]
fn a_diamond_shares_its_base() {
    check("EXTENDS Left, Right", &["`Side` already has a meaning"]);

    let (resolver, main) = load("EXTENDS Left, Right  ASSUME Named == TRUE");
    let module = &resolver.program[main];
    assert_eq!(module.declarations.len(), 2);
    let names: Vec<_> = module.assumptions.iter().map(|one| one.name.as_deref()).collect();
    assert_eq!(names, [None, Some("Named")]);
}

#[test]
fn instances_wrap_what_they_change_and_alias_the_rest() {
    let (resolver, main) = load("EXTENDS Sums  VARIABLE v  I == INSTANCE Cell WITH Top <- 3");
    let alias = definition(&resolver, main, "I!Zero");
    assert_eq!(resolver.program.aliases[&alias], definition(&resolver, main, "Zero"));
    let put = &resolver.program[definition(&resolver, main, "I!Put")];
    assert_eq!(show(&resolver.program, &put.body), "WITHIN Put(x)");
    assert!(resolver.program[main].assumptions.is_empty());
}

#[test]
fn instances_of_every_form() {
    check(
        "VARIABLE y  P(z) == INSTANCE Pair WITH w <- z  It == P(y)!One(2)!Put(3)",
        &["Action: P!One!Put(y, 2, 3)"],
    );
    check("VARIABLE w  INSTANCE Pair  It == One(2)!Full", &["State: One!Full(2)"]);
    check(
        "VARIABLE y  It == LET I == INSTANCE Fold WITH F <- LAMBDA a : y IN I!Twice(1)",
        &["State: LET I!Twice(1)"],
    );
    check(
        "CONSTANT c\n---- MODULE In ----\nCONSTANT d  A == <<c, d>>\n====\n\
         INSTANCE In WITH d <- 1  It == A",
        &["A"],
    );
    check("VARIABLE v  INSTANCE Cell", &["nothing for `Top`"]);
    check("VARIABLE v  INSTANCE Cell WITH Tap <- 1", &["did you mean `Top`?"]);
    check(
        "VARIABLE v  INSTANCE Cell WITH Top <- v",
        &["cannot replace the constant `Top`"],
    );
    check("I == INSTANCE Sums  It == I", &["is an instance"]);
}

#[test]
fn recursion_reaches_its_level() {
    check("VARIABLE x  RECURSIVE It, B, C  It == B  B == C  C == It = x'", &["Action: B"]);
    check(
        "VARIABLE x  It == LET f[n \\in {}] == LET g == f[n] IN <<g, x>> IN f",
        &["State: LET f"],
    );
    check(
        "RECURSIVE A(_, _)  A(F(_), n) == A(F, F(n))  It == A(LAMBDA m : m, 1)",
        &["A(LAMBDA m: m, 1)"],
    );
    check("RECURSIVE A(_)  A(n) == n'", &["primes its parameter `n`"]);
    check(
        "RECURSIVE A(_)  A == 1",
        &["declared with 1 argument but defined with no arguments"],
    );
    check(
        "RECURSIVE A  CONSTANT c  A == 1",
        &["CONSTANT c | only definitions may come between"],
    );
}

#[test]
fn levels_follow_parameters() {
    check(
        "VARIABLE y  A(x) == x'  B(x) == A(x)  It == B(y')",
        &["y' | an action cannot be primed"],
    );
    check(
        "VARIABLE y  A(F(_), x) == F(x)  It == A(LAMBDA z : z', y')",
        &["an action cannot be primed"],
    );
    check("VARIABLE y  A(x) == 1  It == A(y')", &["Constant"]);
    check("VARIABLE y  It == (ENABLED (y'))'", &["Action"]);
    check("VARIABLE y  It == y /\\ [][y']_y /\\ WF_y(y')", &["Temporal"]);
    check("VARIABLE y  It == [](y' = y)", &["must have the form `[A]_v`"]);
    check("VARIABLE y  It == y' /\\ []y", &["combined with a temporal formula"]);
    check("VARIABLE y  ASSUME y", &["about constants only"]);
}

#[test]
fn subexpression_names() {
    let all = "A(p) == \\A x, y \\in {p} : here(x, y) :: LET D(q) == <<q, x>> IN CASE x -> 1 [] \
         OTHER -> D(y)\n";
    let select = |name: &str, expected: &str| {
        check(&format!("{all} Use(F(_, _, _)) == 0  It == {name}"), &[expected])
    };
    select("A(7)!1", "p=7 Set(p)");
    select("A(7)!2", "numbered from 1 to 1");
    select("A(7)!(8, 9)!1!2!>>", "p=7 x=8 y=9 LET D(y)");
    select("A(7)!here(8, 9)!:!D(5)", "p=7 x=8 y=9 q=5 LET Tuple(q, x)");
    select("Use(A!@!1!1!1)", "Use(LAMBDA p x y: LET x)");
    select("A(7)!hera(8, 9)", "did you mean `here`?");
    check(
        "VARIABLE v  I == INSTANCE Cell WITH Top <- 3  It == I!Put(v)!2!1",
        &["State: x=v WITHIN x=x x"],
    );
    check("A == WF_(1)(2)  It == A!1", &["Constant: 1"]);
    check("A == \\E x \\in {} : here :: x", &["write `here(x) ::`"]);
}

#[test]
fn proofs_are_checked_and_dropped() {
    let proof = "THEOREM T == ASSUME NEW S, NEW a \\in S PROVE a \\in S
        <1>1. SUFFICES ASSUME NEW b PROVE b = a  OBVIOUS
        <1> DEFINE D(x) == <<x, b>>
        <1>2. PICK c \\in S : D(c) = c  BY <1>1 DEF D
        <1>3. c = b
          <2>1. ASSUME NEW d, d = c PROVE d  BY <2>1!2
          <2> QED  BY <2>1, <1>2
        <1>4. @ = a  BY T
        <1> QED  BY ";

    let (resolver, _) = load(&format!("{proof} <1>3, <1>4"));
    assert_eq!(resolver.program.definitions.len(), 1);
    check(
        &format!("{proof} <2>1, d DEF E"),
        &["no step <2>1", "unknown name `d`", "unknown name `E`"],
    );
    check(&format!("{proof} T\nIt == a"), &["unknown name `a`"]);
    check(
        &format!("{proof} T\nIt == T!3"),
        &["T!3 | this selects a clause in the scope of a NEW"],
    );
    check("THEOREM T == 1 = 2  It == T!>>", &["Constant: 2"]);
}

#[test]
fn a_module_is_found_under_its_file_name() {
    let mut resolver = Resolver::default();
    let file = Text {
        name: "specs/Outer.tla".into(),
        ..text("Inner", "")
    };
    let module = resolver.load(file, &LIBRARY).unwrap();
    assert_eq!(resolver.module_named("Outer"), Some(module));
    assert_eq!(resolver.warnings[0].code(), Some("module-name"));
}

#[test]
fn modules_may_follow_the_first_in_its_file() {
    let rest =
        "====\n---- MODULE Second ----\nA == 1\n====\n---- MODULE Third ----\nEXTENDS Second";
    check(&format!("EXTENDS Third  It == A\n{rest}"), &["Constant: A"]);
    check(&format!("EXTENDS Third\n{rest}  B == C"), &["C | unknown name"]);
}

#[test]
fn bundled_modules_ignore_the_files_that_hide_their_imports() {
    check("EXTENDS Tally, Sums  It == Count + Zero", &["+(Count, Zero)"]);
    check("EXTENDS Sums, Tally  It == Count + Zero", &["+(Count, Zero)"]);
}

#[test]
fn a_module_within_another_shares_its_names() {
    for header in ["", "EXTENDS Main, Sums"] {
        let (mut resolver, main) = load("EXTENDS Cell  LOCAL Own == 1");
        let checks = text("Checks", &format!("{header} Inv == Full"));
        let both = resolver.load_within(main, checks, &LIBRARY).unwrap();

        assert_eq!(resolver.program[both].declarations, resolver.program[main].declarations);
        assert_eq!(resolver.lookup(both, "Own"), resolver.lookup(main, "Own"));
        assert!(resolver.names(both).contains(&"Inv".into()) && resolver.warnings.is_empty());
    }
}

#[test]
fn expressions_in_a_widened_scope() {
    let (mut resolver, main) = load("VARIABLE Zero");
    let wide = resolver.widen(Some(main), &["Sums"], &LIBRARY).unwrap();
    let source = "Zero + red";
    let file = resolver.program.sources.add("--const", source);
    let tree = syntax::parse_expression(source, file).unwrap();

    // `red` is an error, unless unknown names are model values.
    assert!(resolver.expression(wide, &tree, false).is_err());
    let (expr, level) = resolver.expression(wide, &tree, true).unwrap();
    assert_eq!(show(&resolver.program, &expr), "+(Zero, ModelValue(\"red\"))");
    assert_eq!(level, Level::State);
}

#[test]
fn long_chains_do_not_overflow_the_stack() {
    load(&format!("EXTENDS Sums  It == 0{}", " + 1".repeat(5000)));
}
