//! A whole run: the assumptions, a search, liveness, and the report of what came of them.

mod compare;
mod counterexample;
mod coverage;
pub mod replay;
mod report;
mod warnings;

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

pub use compare::{Side, compare};
pub use counterexample::Reader;
pub use coverage::Coverage;
pub use report::{Report, StateGraph, TraceStep, Verdict};

use crate::diagnostic::Diagnostic;
use crate::eval::{Compiler, Host, Outcome, Profile, Settings, Traits};
use crate::model::{Behaviour, BuildError, Model, Plan, Purpose, Tuning};
use crate::resolve::core::Expr;
use crate::search::breadth_first::Search;
use crate::search::simulation::Simulation;
use crate::search::{Counts, End, Watcher, liveness};
use crate::value::Value;

/// Room for the recursion that values and trees need; deeper recursion in a spec grows the stack itself.
pub const STACK: usize = 64 << 20;

#[derive(Clone)]
pub struct Run {
    /// 0 for as many as there are cores.
    pub workers: usize,
    pub plain: bool,
    pub coverage: bool,
    pub allow_io: bool,
    pub simulation: Option<Simulation>,
    pub print: Arc<dyn Fn(&str) + Send + Sync>,
    /// Go on past states that break an invariant.
    pub keep_going: bool,
    /// Put the state graph in the report.
    pub graph: bool,
    pub storage: Storage,
    pub profile: Option<Arc<Profile>>,
}

/// Where a search keeps its states.
#[derive(Clone, Default)]
pub struct Storage {
    /// The folder to save the search in, and how often.
    pub checkpoint: Option<(PathBuf, Duration)>,
    pub resume: Option<PathBuf>,
    /// In bytes; by default, most of what the machine has.
    pub memory: Option<u64>,
    /// For what does not fit in memory; by default, the system's temporary folder.
    pub spill: Option<PathBuf>,
}

impl Default for Run {
    fn default() -> Run {
        Run {
            workers: 0,
            plain: false,
            coverage: false,
            allow_io: false,
            simulation: None,
            print: Arc::new(|_| {}),
            keep_going: false,
            graph: false,
            storage: Storage::default(),
            profile: None,
        }
    }
}

impl Run {
    /// The threads for a model that does these things.
    fn pool(&self, traits: Traits) -> Result<rayon::ThreadPool, BuildError> {
        let threads = match self.workers {
            // Registers are shared, so the order of evaluation must be that of one thread.
            _ if traits.contains(Traits::VOLATILE | Traits::EFFECT) => 1,
            0 => std::thread::available_parallelism().map_or(1, usize::from),
            workers => workers,
        };
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK).build();
        pool.map_err(|why| BuildError::System(Diagnostic::new(format!("cannot start {threads} workers: {why}"))))
    }

    pub fn host(&self, plan: &Plan) -> Arc<Host> {
        let number = |number: Option<u64>| Value::integer(number.map_or(-1, |number| number as i64));
        let seed = self.simulation.map_or(0, |simulation| simulation.seed);
        let configuration = Value::record([
            ("mode", Value::string(if self.simulation.is_some() { "simulate" } else { "bfs" })),
            ("deadlock", Value::boolean(plan.check_deadlock)),
            // Specs ask this to make sure of a strict breadth-first order, which any number of workers keeps.
            ("worker", Value::count(1)),
            ("depth", number(self.simulation.map(|simulation| simulation.depth as u64))),
            ("traces", number(self.simulation.map(|simulation| simulation.traces))),
            ("seed", Value::string(&seed.to_string())),
            ("install", Value::string("tlars")),
        ]);
        let (allow_io, folder, print) = (self.allow_io, plan.folder.clone(), self.print.clone());
        Arc::new(Host::new(
            plan.program.clone(),
            Settings {
                allow_io,
                seed,
                folder,
                configuration: configuration.keep(),
                print,
                profile: self.profile.clone(),
            },
        ))
    }
}

pub fn check(plan: &Plan, run: &Run, watcher: Watcher) -> Report {
    let mut checker = Checker { plan, run, host: run.host(plan), report: Report::new(plan) };
    if let Err(stop) = checker.all(watcher) {
        checker.report.stop_at(stop);
    }
    checker.report
}

/// The value of a constant expression, with the order in which to print its fields.
pub fn evaluate(
    plan: &Plan,
    host: &Arc<Host>,
    expr: &Expr,
    plain: bool,
) -> Outcome<(Value, crate::value::FieldOrders)> {
    let attempt = |optimise| {
        let mut compiler = Compiler::new(host.clone(), plan.bindings.clone(), optimise);
        let tree = compiler.lowering.formula(expr);
        Ok((compiler.evaluate(&tree)?, compiler.lowering.field_orders))
    };
    // The plain evaluation has the chain of calls.
    attempt(!plain).or_else(|fault| host.muted(|| attempt(false)).and(Err(fault)))
}

struct Checker<'a> {
    plan: &'a Plan,
    run: &'a Run,
    host: Arc<Host>,
    report: Report,
}

impl Checker<'_> {
    fn all(&mut self, watcher: Watcher) -> Result<(), BuildError> {
        let plan = self.plan;
        self.constants(
            plan.assumptions.iter().map(|assumption| (assumption.name.as_deref(), &assumption.body)),
            "assumption",
        )?;
        if let (Some(behaviour), Verdict::Ok) = (&plan.behaviour, self.report.verdict) {
            let purpose = if self.run.simulation.is_some() { Purpose::Walk } else { Purpose::Search };
            let put_off = self.explore(behaviour, purpose, watcher)?;
            if put_off && self.report.verdict == Verdict::Ok {
                let counts = self.report.counts;
                self.explore(behaviour, Purpose::Liveness, watcher)?;
                let states = std::mem::replace(&mut self.report.counts, counts).distinct;
                self.report.warnings.push(warnings::symmetry_dropped(plan, states));
            }
        }
        self.publish(self.report.counts);
        self.host.notes().counterexample = Some(self.report.as_graph());
        let postconditions = plan.postconditions.iter().map(|named| (Some(named.name.as_str()), &named.expr));
        match self.report.verdict {
            Verdict::Ok => self.constants(postconditions, "postcondition"),
            Verdict::Incomplete | Verdict::Error(_) => Ok(()),
            // They may write the counterexample out, but do not change the verdict.
            _ => {
                postconditions.for_each(|(_, expr)| drop(evaluate(plan, &self.host, expr, self.run.plain)));
                Ok(())
            }
        }
    }

    /// Checks constant formulas up to the first that is false.
    fn constants<'f>(
        &mut self,
        formulas: impl Iterator<Item = (Option<&'f str>, &'f Expr)>,
        role: &str,
    ) -> Result<(), BuildError> {
        let mut compiler = Compiler::new(self.host.clone(), self.plan.bindings.clone(), !self.run.plain);
        for (name, formula) in formulas {
            let holds = |compiler: &mut Compiler| {
                let tree = compiler.lowering.formula(formula);
                let (test, mut machine) = (compiler.test(&tree), compiler.machine());
                let fails = machine.whole(&tree, |m| m.for_each_pick(|m| Ok(!test(m)?)));
                (fails.map(|fails| !fails), tree, machine)
            };
            let outcome = holds(&mut compiler).0;
            if matches!(outcome, Ok(true)) {
                continue;
            }
            let mut plain = Compiler::new(self.host.clone(), self.plan.bindings.clone(), false);
            let (again, tree, mut machine) = self.host.muted(|| holds(&mut plain));
            if let Err(fault) = outcome {
                return Err(again.err().unwrap_or(fault).into());
            }
            let name =
                name.map_or_else(|| format!("at {}", self.plan.program.sources.location(formula.span)), str::to_owned);
            self.report.fail(Verdict::Assumption, role, &name);
            self.report.reason = Some(self.host.muted(|| plain.explain(&tree, &mut machine)));
            break;
        }
        Ok(())
    }

    fn publish(&self, counts: Counts) {
        publish(&self.host, counts);
    }

    /// Searches, again with plainer storage if need be. True if there is liveness left to check without the symmetry.
    fn explore(&mut self, behaviour: &Behaviour, purpose: Purpose, watcher: Watcher) -> Result<bool, BuildError> {
        let mut tuning = Tuning { plain: self.run.plain, coverage: self.run.coverage, unindexed: Vec::new(), purpose };
        let host = self.host.clone();
        let watcher: Watcher = &mut |counts| {
            publish(&host, counts);
            watcher(counts) && !host.progress.stop.load(Relaxed)
        };
        loop {
            let model = match Model::new(self.plan, behaviour, host.clone(), &tuning) {
                Ok(model) => model,
                Err(error) => {
                    return Err(host
                        .muted(|| Model::new(self.plan, behaviour, host.clone(), &Tuning { plain: true, ..tuning }))
                        .err()
                        .unwrap_or(error));
                }
            };
            self.run.pool(model.traits)?.install(|| match self.run.simulation {
                Some(simulation) => self.simulate(&model, behaviour, simulation, watcher),
                None => self.search(&model, behaviour, purpose, watcher),
            })?;
            match model.layout.abandoned() {
                Some(variable) => tuning.unindexed.push(variable),
                None => {
                    return Ok(purpose == Purpose::Search
                        && !model.is_labelled()
                        && !model.liveness.properties.is_empty());
                }
            }
        }
    }

    fn simulate(
        &mut self,
        model: &Model,
        behaviour: &Behaviour,
        simulation: Simulation,
        watcher: Watcher,
    ) -> Result<(), BuildError> {
        let (end, counts) = simulation.run(model, watcher);
        self.report.counts = counts;
        if model.is_sound() && self.conclude(model, behaviour, end)? {
            self.report.warnings.extend(warnings::after_simulation(model, counts));
        }
        Ok(())
    }

    fn search(
        &mut self,
        model: &Model,
        behaviour: &Behaviour,
        purpose: Purpose,
        watcher: Watcher,
    ) -> Result<(), BuildError> {
        let mut search = Search::new(model, model.is_labelled());
        let end = search.run(watcher);
        self.report.counts = search.counts;
        if !model.is_sound() {
            return Ok(());
        }
        let tallies = coverage::tallies(search.crew.all());
        if self.run.coverage && purpose == Purpose::Search {
            self.report.coverage = Some(Coverage::of(model, &tallies, &self.plan.program));
        }
        if !self.conclude(model, behaviour, end)? {
            return Ok(());
        }
        if let Some(mut graph) = search.graph.take() {
            graph.finish();
            let (labels, fairness) = (model.liveness.labels(), &model.liveness.fairness);
            self.report.warnings.extend(warnings::constraint_with_liveness(self.plan));
            let violations: Vec<_> = model.liveness.properties.iter().map(|property| property.1.negated()).collect();
            if let Some((number, lasso)) = liveness::satisfy(&graph, &labels, fairness, &violations) {
                let ids: Vec<_> = lasso.nodes.iter().map(|&node| graph.ids[node as usize]).collect();
                let (name, states) = (&model.liveness.properties[number].0, self.host.muted(|| search.behaviour(&ids)));
                Reader::new(self.plan, behaviour, &self.host)?.lasso(
                    name,
                    model,
                    &states,
                    lasso.back,
                    &mut self.report,
                );
                return Ok(());
            }
        }
        if purpose == Purpose::Search {
            self.report.warnings.extend(warnings::vacuity(model, &tallies, search.counts, &self.host));
        }
        Ok(())
    }

    /// Reports how a search ended. True if it finished and found nothing.
    fn conclude(
        &mut self,
        model: &Model,
        behaviour: &Behaviour,
        end: End<crate::model::Failure>,
    ) -> Result<bool, BuildError> {
        match end {
            End::Finished => return Ok(true),
            End::Stopped => self.report.verdict = Verdict::Incomplete,
            End::Failed(failure, states) => {
                Reader::new(self.plan, behaviour, &self.host)?.failure(failure, model, &states, &mut self.report)
            }
        }
        Ok(false)
    }
}

fn publish(host: &Host, counts: Counts) {
    let progress = &host.progress;
    progress.generated.store(counts.generated, Relaxed);
    progress.distinct.store(counts.distinct, Relaxed);
    progress.queue.store(counts.queue, Relaxed);
    progress.depth.store(counts.depth as u64, Relaxed);
    progress.traces.store(counts.traces, Relaxed);
}
