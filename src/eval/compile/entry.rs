//! Where the compiling of each node starts. The code for its operation is wrapped here in what any
//! node may need: a cache, coverage, profiling and the polls of an interrupt.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::Compiler;
use super::code::{Code, Mode, test};
use crate::eval::machine::Test;
use crate::eval::node::{Op, Tree};

impl Compiler {
    /// Compiles an expression.
    pub fn value(&mut self, node: &Tree) -> Code {
        let code = self.code(node, Mode::Value);
        self.interruptible_value(node, code)
    }

    /// Compiles an expression that may be left as a described set.
    pub(super) fn described(&mut self, node: &Tree) -> Code {
        let mode = if node.info.describes {
            Mode::Described
        } else {
            Mode::Value
        };
        self.code(node, mode)
    }

    /// Compiles the set that a loop goes through.
    pub(in crate::eval) fn domain(&mut self, node: &Tree) -> Code {
        if node.info.describes && node.info.is_constant() {
            self.code(node, Mode::Domain)
        } else {
            self.described(node)
        }
    }

    /// Compiles some expressions.
    pub(super) fn values(&mut self, nodes: &[Tree]) -> Vec<Code> {
        nodes.iter().map(|node| self.value(node)).collect()
    }

    fn code(&mut self, node: &Tree, mode: Mode) -> Code {
        self.profiled_value(node.span, |this| this.unprofiled_code(node, mode))
    }

    fn unprofiled_code(&mut self, node: &Tree, mode: Mode) -> Code {
        let site = if mode == Mode::Value {
            self.plan_site(node)
        } else {
            None
        };

        // A node with several parents is compiled once, so that they share its cache or its
        // constant.
        let key = (Arc::as_ptr(node).addr(), mode, site.is_some());
        if let Some((_, code)) = self.codes.get(&key) {
            return code.clone();
        }

        let may_recur =
            (Arc::strong_count(node) > 1 || node.info.is_constant()) && !node.args.is_empty();
        let mut code = self.below(node, site.is_some(), |this| match mode {
            Mode::Value => this.term(node),
            Mode::Described => this.description(node),
            Mode::Domain => this.constant_domain(node),
        });
        if self.strict {
            code = self.strict_value(node, code);
        }

        if self.is_evaluated_once(node) {
            code = self.evaluated_once(node, code, mode);
        } else if let Some(site) = site {
            code = self.memoized_value(site, code);
        }

        if let Some(flag) = self.coverage_flag(node) {
            code = Code::new(move |m| {
                flag.store(true, Ordering::Relaxed);
                code.run(m)
            });
        }

        if may_recur {
            self.codes.insert(key, (node.clone(), code.clone()));
        }
        code
    }

    /// Compiles a formula.
    pub fn test(&mut self, node: &Tree) -> Test {
        let test = self.profiled_test(node.span, |this| this.unprofiled_test(node));
        self.interruptible_test(node, test)
    }

    fn unprofiled_test(&mut self, node: &Tree) -> Test {
        if self.is_evaluated_once(node) {
            return self.truth_of(node);
        }

        let site = self.plan_site(node);
        let key = (Arc::as_ptr(node).addr(), site.is_some());
        if let Some((_, test)) = self.tests.get(&key) {
            return test.clone();
        }

        let may_recur = Arc::strong_count(node) > 1;
        let Some(mut run) = self.below(node, site.is_some(), |this| this.formula(node)) else {
            return self.truth_of(node);
        };
        if let Some(site) = site {
            run = self.memoized_test(site, run);
        }

        if let Some(flag) = self.coverage_flag(node) {
            run = test(move |m| {
                flag.store(true, Ordering::Relaxed);
                run(m)
            });
        }

        if may_recur {
            self.tests.insert(key, (node.clone(), run.clone()));
        }
        run
    }

    /// Whether a node is a constant whose value is kept. A plain compiler keeps only definitions.
    fn is_evaluated_once(&self, node: &Tree) -> bool {
        node.info.is_constant() && (self.optimise || matches!(node.op, Op::Shared))
    }

    /// A test that evaluates a node as a value, which must be a Boolean.
    fn truth_of(&mut self, node: &Tree) -> Test {
        let code = self.access(node);
        let node = node.clone();
        test(move |m| {
            let value = code.run(m)?;
            m.at(&node, value.truth())
        })
    }

    /// Under coverage, a new flag that the code for a node must set when it runs.
    pub(super) fn coverage_flag(&mut self, node: &Tree) -> Option<Arc<AtomicBool>> {
        let reached = self.reached.as_mut()?;
        let flag = Arc::new(AtomicBool::new(false));
        reached.push((node.span, flag.clone()));
        Some(flag)
    }
}
