//! Code that tells a profile which line it is on. Without a profile, nothing is wrapped.

use super::Compiler;
use super::code::{Code, Step, Then, step, test};
use crate::base::source::Span;
use crate::eval::fault::Outcome;
use crate::eval::machine::{Machine, Test};

impl Compiler {
    /// Runs `compile`, and also gives the profile's place for `span`, unless the node around has
    /// the same.
    pub(super) fn at_profile_place<T>(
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

    /// The code that `compile` gives, with its time charged to `span`.
    pub(super) fn profiled_value(
        &mut self,
        span: Span,
        compile: impl FnOnce(&mut Self) -> Code,
    ) -> Code {
        match self.at_profile_place(span, compile) {
            (Code::Run(run), Some(place)) => Code::new(move |m| m.profiled(place, |m, _| run(m))),
            (code, _) => code,
        }
    }

    /// The test that `compile` gives, with its time charged to `span`.
    pub(super) fn profiled_test(
        &mut self,
        span: Span,
        compile: impl FnOnce(&mut Self) -> Test,
    ) -> Test {
        match self.at_profile_place(span, compile) {
            (run, Some(place)) => test(move |m| m.profiled(place, |m, _| run(m))),
            (run, None) => run,
        }
    }

    /// The step that `compile` gives, with its time charged to `span`. What follows the step runs
    /// inside it, but is not charged to it.
    pub(super) fn profiled_step(
        &mut self,
        span: Span,
        compile: impl FnOnce(&mut Self) -> Step,
    ) -> Step {
        let (run, place) = self.at_profile_place(span, compile);
        let Some(place) = place else { return run };
        step(move |m, then| m.profiled(place, |m, outer| run(m, &mut |m| m.in_frame(outer, then))))
    }
}

impl Machine {
    /// Runs `work` at a place of the profile. It is given the frame around that place.
    #[inline(always)]
    pub(super) fn profiled<T>(
        &mut self,
        place: u32,
        work: impl FnOnce(&mut Machine, u32) -> T,
    ) -> T {
        let outer = self.stack.as_ref().map_or(0, |stack| stack.push(place));
        let result = work(self, outer);
        if let Some(stack) = &self.stack {
            stack.pop(outer);
        }
        result
    }

    /// Runs `then` with its time charged to an outer frame.
    #[inline(always)]
    fn in_frame(&mut self, frame: u32, then: Then) -> Outcome<bool> {
        let inner = self.stack.as_ref().map_or(0, |stack| stack.switch(frame));
        let stop = then(self);
        if let Some(stack) = &self.stack {
            stack.switch(inner);
        }
        stop
    }
}
