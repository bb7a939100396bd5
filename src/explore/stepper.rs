//! The stepper: a behaviour with a place in it, kept up to date with the spec's files.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::choice::{Choice, Menu};
use super::lesson::Lesson;
use super::session::{Mark, Session};
use super::snapshot::Snapshot;
use super::spec::{Setup, Spec};
use super::{Answer, Problem};
use crate::report::Step;
use crate::value::Value;

/// A spec, and a behaviour of it that the user builds a step at a time.
pub struct Stepper {
    pub(super) spec: Spec,
    pub session: Session,
    /// The session's steps, with their states.
    pub(super) path: Vec<Rc<Choice>>,
    /// The lessons about this spec, in the order of their names.
    pub lessons: Vec<Lesson>,
    /// Notices for the user, such as that the spec was loaded again. Whoever shows them takes them.
    pub remarks: Vec<String>,
    /// The spec's files as they were last read.
    pub(super) files: Arc<Snapshot>,
    /// A number that changes when the files do.
    pub(super) revision: u64,
    pub(super) random: fastrand::Rng,
    /// The setup from the command line, without what a lesson adds.
    setup: Setup,
    /// The lesson that the spec was loaded for.
    loaded_for: Option<String>,
    /// The states that have been visited, by digest, so that they can be recognised after the spec
    /// has changed. Each is a list of variables with their values as text.
    visited: FxHashMap<String, Vec<(String, String)>>,
}

/// A step to look for among the choices of a state.
pub(super) struct WantedStep {
    /// Its action, and as much of its state as is known.
    pub step: Step<String>,
    /// The digest of its state. A step from a trace has none.
    pub digest: Option<String>,
}

impl Stepper {
    /// Loads a spec, and starts at the first page of the lesson if there is one.
    pub fn open(setup: Setup, lesson: Option<Lesson>) -> Answer<Stepper> {
        let spec = load_spec(&setup, lesson.as_ref())?;

        // The given lesson hides a bundled one of the same name.
        let name = lesson.as_ref().map(|lesson| lesson.name.clone());
        let mut lessons: Vec<Lesson> = Lesson::bundled()
            .filter(|other| other.is_about(&spec.name()) && Some(&other.name) != name.as_ref())
            .chain(lesson)
            .collect();
        lessons.sort_by(|a, b| a.name.cmp(&b.name));

        let mut stepper = Stepper {
            lessons,
            files: Snapshot::of(spec.loader.sources()),
            remarks: spec.remarks.clone(),
            spec,
            session: Session::default(),
            path: Vec::new(),
            revision: fastrand::u32(1..).into(),
            random: fastrand::Rng::new(),
            setup,
            loaded_for: name.clone(),
            visited: FxHashMap::default(),
        };
        if let Some(name) = name {
            stepper.open_page(&name, 1)?;
        } else {
            stepper.go_to(0);
        }
        Ok(stepper)
    }

    /// Whether there are steps to take. If not, only expressions can be evaluated.
    pub fn has_behaviour(&self) -> bool {
        self.spec.plan.behaviour.is_some()
    }

    /// Puts these definitions in the scope of typed expressions, in place of any others. If they
    /// have a mistake, the others stay.
    pub fn define(&mut self, definitions: Vec<String>) -> Answer<()> {
        // Resolving any expression under the definitions checks them.
        self.spec.setup.definitions.clone_from(&definitions);
        let checked = self.spec.resolve("TRUE").map(drop);
        if checked.is_ok() {
            self.setup.definitions = definitions;
        }

        self.spec.setup.definitions.clone_from(&self.setup.definitions);
        self.spec.formulas.clear();
        checked
    }

    /// The behaviour up to the current state.
    pub(super) fn past(&self) -> Vec<Rc<Choice>> {
        self.path[..self.session.at].to_vec()
    }

    /// The choices in the current state.
    pub(super) fn menu(&mut self) -> Rc<Menu> {
        self.spec.menu(&self.path[..self.session.at])
    }

    /// Loads the spec again if a file of it has changed, and says whether it did. After an error in
    /// loading, the spec stays as it was.
    pub fn refresh(&mut self) -> Answer<bool> {
        if !self.files.is_stale() {
            return Ok(false);
        }

        // This comes first, so that a broken spec is not tried again before the next edit.
        self.files = self.files.retake();
        self.revision += 1;

        self.load_for(self.session.lesson.clone())?;
        self.remarks.push("The spec has changed, and was loaded again.".to_owned());
        self.restore(self.session.clone())?;
        Ok(true)
    }

    /// Loads the spec with the options of the lesson of this name, or of none.
    fn load_for(&mut self, name: Option<String>) -> Answer<()> {
        let lesson = name.as_deref().map(|name| self.lesson_named(name)).transpose()?;
        let spec = load_spec(&self.setup, lesson)?;

        for remark in &spec.remarks {
            if !self.spec.remarks.contains(remark) {
                self.remarks.push(remark.clone());
            }
        }
        self.files = Snapshot::of(spec.loader.sources());
        self.loaded_for = name;
        self.spec = spec;
        Ok(())
    }

    /// Makes a session the current one, and replays its steps as far as the spec allows.
    pub fn restore(&mut self, mut session: Session) -> Answer<()> {
        if session.lesson != self.loaded_for {
            self.load_for(session.lesson.clone())?;
        }

        for unknown in session.off.extract_if(.., |name| !self.spec.has_guard(name)) {
            self.remarks.push(format!("There is no guard {unknown}."));
        }
        self.spec.switch_off(&session.off)?;

        let steps: Vec<_> = session.steps.iter().map(|mark| self.wanted_step(mark)).collect();
        self.path = self.replay(&steps);
        self.session = session;
        self.go_to(self.session.at);
        Ok(())
    }

    /// The step that a mark stands for, with its state if that has been visited.
    fn wanted_step(&self, mark: &Mark) -> WantedStep {
        let state = self.visited.get(&mark.digest).cloned().unwrap_or_default();
        WantedStep {
            step: Step::new(&mark.action, state),
            digest: Some(mark.digest.clone()),
        }
    }

    /// Finds as many of the steps as it can in the spec. Each is the choice that leads to its
    /// state, or failing that the only one with its action.
    pub(super) fn replay(&mut self, steps: &[WantedStep]) -> Vec<Rc<Choice>> {
        let mut path = Vec::<Rc<Choice>>::new();
        let mut first_altered = None;
        for (number, WantedStep { step, digest }) in (1..).zip(steps) {
            let menu = self.spec.menu(&path);
            let same_action: Vec<&Rc<Choice>> =
                menu.choices.iter().filter(|choice| choice.step.action == step.action).collect();

            // The state decides. Among the steps to it, one of the same action is preferred.
            let candidates = || same_action.iter().copied().chain(&menu.choices);
            let has_values = |choice: &Choice| agrees(step, &self.spec, choice.state());
            let found = candidates()
                .find(|choice| digest.as_deref() == Some(choice.digest()))
                .or_else(|| candidates().find(|choice| has_values(choice)));
            if let Some(choice) = found {
                path.push(choice.clone());
                continue;
            }

            // A trace may stutter, but the path never does.
            if digest.is_none() && path.last().is_some_and(|last| has_values(last)) {
                continue;
            }

            let [only] = same_action[..] else {
                self.remarks.push(format!(
                    "Only {} of {} states could be replayed: {} does not lead to state \
                     {number} in this spec.",
                    number - 1,
                    steps.len(),
                    step.action
                ));
                break;
            };
            first_altered.get_or_insert(number);
            path.push(only.clone());
        }

        if let Some(number) = first_altered {
            let remark = format!("The same actions now give other values, from state {number}.");
            self.remarks.push(remark);
        }
        path
    }

    /// Goes to the state with this number, or the nearest that there is, and brings the session
    /// into line with the path. It must be called after any change to the path.
    pub(super) fn go_to(&mut self, number: usize) {
        // A lone initial state is taken at once, and there is no going back before it.
        let initial = self.spec.menu(&[]);
        let is_lone = initial.choices.len() == 1 && initial.problem.is_none();
        if is_lone && self.path.is_empty() {
            self.path = initial.choices.clone();
        }
        let earliest = if is_lone { 1 } else { 0 };

        self.session.at = number.clamp(earliest, self.path.len());
        self.session.steps = self.path.iter().map(|choice| Mark::of(choice)).collect();

        for choice in &self.path {
            if !self.visited.contains_key(choice.digest()) {
                let step = Step::of(&choice.step.action, &self.spec.variables, &choice.step.state);
                self.visited.insert(choice.digest().to_owned(), step.to_text().state);
            }
        }
    }

    /// Takes a step from the current state. Unless it is the one that comes next, it replaces the
    /// rest of the behaviour.
    pub(super) fn take(&mut self, choice: Rc<Choice>) {
        let at = self.session.at;
        if self.session.steps.get(at) != Some(&Mark::of(&choice)) {
            self.path.truncate(at);
            self.path.push(choice);
        }
        self.go_to(at + 1);
    }

    pub(super) fn lesson_named(&self, name: &str) -> Answer<&Lesson> {
        let found = self.lessons.iter().find(|lesson| lesson.name == name);
        found.ok_or_else(|| Problem::new(format!("this spec has no lesson {name}")))
    }
}

fn load_spec(setup: &Setup, lesson: Option<&Lesson>) -> Answer<Spec> {
    match lesson {
        Some(lesson) => Spec::load(&lesson.adapt(setup)),
        None => Spec::load(setup),
    }
}

/// Whether a saved step and a state of the spec have variables in common, and the same values for
/// those.
fn agrees(saved: &Step<String>, spec: &Spec, state: &[Value]) -> bool {
    let mut has_shared = false;
    for (variable, &value) in spec.variables.iter().zip(state) {
        let Some((_, text)) = saved.state.iter().find(|(name, _)| name == variable) else {
            continue;
        };
        if *text != value.to_string() && *text != spec.orders.print(value) {
            return false;
        }
        has_shared = true;
    }
    has_shared
}
