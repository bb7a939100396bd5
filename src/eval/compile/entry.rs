//! Where compiling a node starts.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::Compiler;
use super::code::{Code, Mode, test};
use crate::eval::machine::Test;
use crate::eval::node::{Op, Tree};

impl Compiler {
    pub fn value(&mut self, node: &Tree) -> Code {
        let code = self.code(node, Mode::Value);
        self.interruptible_value(node, code)
    }

    pub(super) fn described(&mut self, node: &Tree) -> Code {
        self.code(
            node,
            if node.info.describes {
                Mode::Described
            } else {
                Mode::Value
            },
        )
    }

    pub(in crate::eval) fn domain(&mut self, node: &Tree) -> Code {
        if node.info.describes && node.info.is_constant() {
            self.code(node, Mode::Domain)
        } else {
            self.described(node)
        }
    }

    pub(super) fn values(&mut self, nodes: &[Tree]) -> Vec<Code> {
        nodes.iter().map(|node| self.value(node)).collect()
    }

    fn code(&mut self, node: &Tree, mode: Mode) -> Code {
        self.timed_value(node.span, |this| this.bare_code(node, mode))
    }

    fn bare_code(&mut self, node: &Tree, mode: Mode) -> Code {
        let site = if mode == Mode::Value {
            self.plan_site(node)
        } else {
            None
        };
        let key = (Arc::as_ptr(node).addr(), mode, site.is_some());
        if let Some((_, code)) = self.codes.get(&key) {
            return code.clone();
        }

        let shared =
            (Arc::strong_count(node) > 1 || node.info.is_constant()) && !node.args.is_empty();
        let mut code = self.below(node, site.is_some(), |this| match mode {
            Mode::Value => this.term(node),
            Mode::Described => this.description(node),
            Mode::Domain => this.constant_domain(node),
        });
        if self.strict {
            code = self.strict_value(node, code);
        }

        if node.info.is_constant() && (self.optimise || matches!(node.op, Op::Shared)) {
            code = self.once(node, code, mode);
        } else if let Some(site) = site {
            code = self.remembered_value(site, code);
        }

        if let Some(flag) = self.reach(node) {
            code = Code::new(move |m| {
                flag.store(true, Ordering::Relaxed);
                code.run(m)
            });
        }

        if shared {
            self.codes.insert(key, (node.clone(), code.clone()));
        }
        code
    }

    pub fn test(&mut self, node: &Tree) -> Test {
        let test = self.timed_test(node.span, |this| this.bare_test(node));
        self.interruptible_test(node, test)
    }

    fn bare_test(&mut self, node: &Tree) -> Test {
        if node.info.is_constant() && (self.optimise || matches!(node.op, Op::Shared)) {
            return self.truth_of(node);
        }

        let site = self.plan_site(node);
        let key = (Arc::as_ptr(node).addr(), site.is_some());
        if let Some((_, test)) = self.tests.get(&key) {
            return test.clone();
        }

        let shared = Arc::strong_count(node) > 1;
        let Some(mut run) = self.below(node, site.is_some(), |this| this.formula(node)) else {
            return self.truth_of(node);
        };
        if let Some(site) = site {
            run = self.remembered_test(site, run);
        }

        if let Some(flag) = self.reach(node) {
            run = test(move |m| {
                flag.store(true, Ordering::Relaxed);
                run(m)
            });
        }

        if shared {
            self.tests.insert(key, (node.clone(), run.clone()));
        }
        run
    }

    fn truth_of(&mut self, node: &Tree) -> Test {
        let code = self.access(node);
        let node = node.clone();
        test(move |m| {
            let value = code.run(m)?;
            m.at(&node, value.truth())
        })
    }

    pub(super) fn reach(&mut self, node: &Tree) -> Option<Arc<AtomicBool>> {
        let flag = self.reached.as_ref().map(|_| Arc::new(AtomicBool::new(false)))?;
        self.reached.as_mut()?.push((node.span, flag.clone()));
        Some(flag)
    }
}
