//! Code that shows a profile where it is. Without a profile, nothing is wrapped.

use super::Compiler;
use super::code::{Code, Step, step, test};
use crate::base::source::Span;
use crate::eval::machine::{Machine, Test};

impl Compiler {
    /// Compiles a node, and gives its place unless the node around it has the same.
    pub(super) fn placed<T>(
        &mut self,
        span: Span,
        compile: impl FnOnce(&mut Self) -> T,
    ) -> (T, Option<u32>) {
        let host = &self.machine.host;
        let place =
            host.settings.profile.as_ref().map(|profile| profile.place(span, &host.program));
        let outer = std::mem::replace(&mut self.place, place);
        let compiled = compile(self);
        self.place = outer;
        (compiled, place.filter(|_| place != outer))
    }

    pub(super) fn timed_value(
        &mut self,
        span: Span,
        compile: impl FnOnce(&mut Self) -> Code,
    ) -> Code {
        match self.placed(span, compile) {
            (Code::Run(run), Some(place)) => Code::new(move |m| m.inside(place, |m, _| run(m))),
            (code, _) => code,
        }
    }

    pub(super) fn timed_test(
        &mut self,
        span: Span,
        compile: impl FnOnce(&mut Self) -> Test,
    ) -> Test {
        match self.placed(span, compile) {
            (run, Some(place)) => test(move |m| m.inside(place, |m, _| run(m))),
            (run, None) => run,
        }
    }

    pub(super) fn timed_step(
        &mut self,
        span: Span,
        compile: impl FnOnce(&mut Self) -> Step,
    ) -> Step {
        let (run, place) = self.placed(span, compile);
        let Some(place) = place else { return run };
        step(move |m, then| {
            m.inside(place, |m, outer| {
                run(m, &mut |m| {
                    let inner = m.stack.as_ref().map_or(0, |stack| stack.switch(outer));
                    let stop = then(m);
                    m.stack.as_ref().map(|stack| stack.switch(inner));
                    stop
                })
            })
        })
    }
}

impl Machine {
    /// Runs `work` at a place. It is given the frame around that.
    #[inline(always)]
    pub(super) fn inside<T>(&mut self, place: u32, work: impl FnOnce(&mut Machine, u32) -> T) -> T {
        let outer = self.stack.as_ref().map_or(0, |stack| stack.push(place));
        let result = work(self, outer);
        self.stack.iter().for_each(|stack| stack.pop(outer));
        result
    }
}
