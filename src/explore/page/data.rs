//! The data that the page's script draws. `types.d.ts` has the same shapes under the same names.

use serde::Serialize;

use crate::base::diagnostic::Diagnostic;
use crate::base::source::Sources;
use crate::explore::choice::last_state;
use crate::explore::graph::Graph;
use crate::explore::lesson::Lesson;
use crate::explore::stepper::Stepper;
use crate::explore::table::Table;
use crate::explore::view::{Definition, Explanation, GuardView, Move, Reading};
use crate::explore::{Problem, one_line};
use crate::trace::diagram::Diagram;

/// What stays the same until the spec is loaded again.
#[derive(Serialize)]
pub struct Outline {
    name: String,
    /// The spec's own files, without the bundled modules.
    modules: Vec<ModuleFile>,
    actions: Vec<Definition>,
    guards: Vec<GuardView>,
    lessons: Vec<Lesson>,
    remarks: Vec<String>,
}

#[derive(Serialize)]
struct ModuleFile {
    file: String,
    text: String,
}

/// What depends on the behaviour, but not on the place in it.
#[derive(Serialize)]
pub struct Story {
    timeline: Vec<Move>,
    invariants: Vec<Track>,
    watches: Vec<Track>,
    /// The message diagram, if some step sends a message.
    pub diagram: Option<Diagram>,
}

/// The values of an invariant or a watch, one for each state of the behaviour.
#[derive(Serialize)]
struct Track {
    name: String,
    readings: Vec<Reading>,
}

/// What depends on the current state.
#[derive(Serialize)]
pub struct Moment {
    choices: Vec<Move>,
    /// How many choices are left out.
    more: usize,
    /// The actions that would change nothing.
    idle: Vec<String>,
    disabled: Vec<Explanation>,
    /// What went wrong in finding the choices or the disabled actions.
    errors: Vec<Failure>,
    tables: Vec<Table>,
    graph: Option<Graph>,
}

/// An error.
#[derive(Serialize)]
pub struct Failure {
    message: String,
    help: Option<String>,
    /// Its location, and the text there.
    place: Option<(String, String)>,
}

const MAX_DISABLED: usize = 100;
const MAX_FAILURES: usize = 10;

impl Outline {
    pub fn of(stepper: &Stepper) -> Outline {
        let program = stepper.spec.loader.bare_plan().program;
        let own = program
            .modules
            .iter()
            .filter(|module| !module.bundled && !module.name.is_empty());
        let mut files: Vec<_> = own.map(|module| module.span.file).collect();
        files.sort_unstable();
        files.dedup();

        let mut modules = Vec::new();
        for file in files {
            let source = program.sources.get(file);
            modules.push(ModuleFile {
                file: source.name.to_string(),
                text: source.text.to_string(),
            });
        }

        Outline {
            name: stepper.spec.name(),
            modules,
            actions: stepper.actions(),
            guards: stepper.guards(),
            lessons: stepper.lessons.clone(),
            remarks: stepper.spec.remarks.clone(),
        }
    }
}

impl Story {
    pub fn of(stepper: &mut Stepper) -> Story {
        let invariants = Track::of_each(stepper.invariants(), stepper);
        let watches = Track::of_each(stepper.session.watches.clone(), stepper);
        Story {
            timeline: stepper.timeline(),
            invariants,
            watches,
            diagram: stepper.diagram(),
        }
    }
}

impl Track {
    fn of_each(expressions: Vec<String>, stepper: &mut Stepper) -> Vec<Track> {
        let mut tracks = Vec::new();
        for name in expressions {
            let states = 1..=stepper.path.len();
            let readings = states.map(|state| stepper.reading(&name, state)).collect();
            tracks.push(Track { name, readings });
        }
        tracks
    }
}

impl Moment {
    pub fn of(stepper: &mut Stepper, with_graph: bool) -> Moment {
        let (choices, more, idle) = stepper.choices();
        let tables = tables(stepper);

        let mut disabled = Vec::new();
        let mut errors = Vec::new();
        match stepper.spec.obstacles(&stepper.past()) {
            Ok(obstacles) => {
                let shown = obstacles.iter().take(MAX_DISABLED);
                disabled.extend(shown.map(|obstacle| stepper.obstacle(obstacle)));
            }
            Err(problem) => errors = Failure::all_of(&problem),
        }

        let graph = with_graph.then(|| stepper.graph());
        Moment {
            choices,
            more,
            idle,
            disabled,
            errors,
            tables,
            graph,
        }
    }
}

/// A table for each variable of the current state.
fn tables(stepper: &Stepper) -> Vec<Table> {
    let past = stepper.past();
    let Some((last, earlier)) = past.split_last() else { return Vec::new() };

    // An initial state is compared with itself, so that nothing is marked as changed.
    let now = last.state();
    let before = last_state(earlier).unwrap_or(now);

    let spec = &stepper.spec;
    let variables = spec.variables.iter().zip(before).zip(now);
    variables
        .map(|((name, &old), &new)| Table::of(name, old, new, &spec.orders))
        .collect()
}

impl Failure {
    /// The errors of a problem, as many as the page has room for.
    pub fn all_of(problem: &Problem) -> Vec<Failure> {
        let shown = problem.errors.iter().take(MAX_FAILURES);
        shown.map(|error| Failure::of(error, &problem.sources)).collect()
    }

    fn of(error: &Diagnostic, sources: &Sources) -> Failure {
        Failure {
            message: error.message.clone(),
            help: error.help.clone(),
            place: error.span().map(|span| (sources.location(span), one_line(sources.text(span)))),
        }
    }
}
