//! The stepper: a behaviour with a place in it, kept in step with the spec's files.

use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::lesson::Lesson;
use super::spec::{Choice, Menu, Setup, Spec};
use super::{Answer, Problem};
use crate::report::Step;
use crate::value::Value;

pub struct Stepper {
    pub(super) spec: Spec,
    pub session: Session,
    /// The session's steps.
    pub(super) path: Vec<Rc<Choice>>,
    pub lessons: Vec<Lesson>,
    /// What has happened that nobody asked for, until a front shows it.
    pub remarks: Vec<String>,
    pub(super) files: Arc<Files>,
    /// Changes when its files do.
    pub(super) revision: u64,
    pub(super) random: fastrand::Rng,
    /// As on the command line, without what a lesson adds.
    setup: Setup,
    /// The lesson that the spec was loaded for.
    loaded_for: Option<String>,
    /// The states that have been visited, by digest, so that they can be recognised after the spec
    /// has changed.
    visited: FxHashMap<String, Vec<(String, String)>>,
}

/// All that tells one sitting from another. The page keeps it in its address.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Session {
    pub steps: Vec<Mark>,
    /// The number of the current state, from 1; 0 before an initial state is chosen.
    pub at: usize,
    pub watches: Vec<String>,
    /// The names of the guards that are switched off.
    pub off: Vec<String>,
    pub lesson: Option<String>,
    /// From 1.
    pub page: usize,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Mark {
    pub action: String,
    pub digest: String,
}

/// The files that a spec was read from, as they were then.
#[derive(Default)]
pub struct Files(Vec<(PathBuf, Option<Vec<u8>>)>);

impl Files {
    fn now(paths: impl Iterator<Item = PathBuf>) -> Arc<Files> {
        Arc::new(Files(paths.map(|path| (path.clone(), std::fs::read(path).ok())).collect()))
    }

    fn of(spec: &Spec) -> Arc<Files> {
        let paths = spec.loader.sources().all().map(|source| PathBuf::from(&*source.name));
        Files::now(paths.filter(|path| path.extension().is_some() && path.is_file()))
    }

    pub fn have_changed(&self) -> bool {
        self.0.iter().any(|(path, bytes)| std::fs::read(path).ok() != *bytes)
    }
}

impl Mark {
    pub(super) fn of(choice: &Choice) -> Mark {
        Mark {
            action: choice.step.action.clone(),
            digest: choice.digest().to_owned(),
        }
    }
}

impl Stepper {
    /// Starts at the first page of the lesson, if there is one.
    pub fn open(setup: Setup, lesson: Option<Lesson>) -> Answer<Stepper> {
        let spec = Spec::load(
            &lesson.as_ref().map_or_else(|| setup.clone(), |lesson| lesson.adapt(&setup)),
        )?;
        let name = lesson.as_ref().map(|lesson| lesson.name.clone());
        let others = Lesson::bundled()
            .filter(|other| other.is_about(&spec.name()) && Some(&other.name) != name.as_ref());
        let mut stepper = Stepper {
            lessons: others.chain(lesson).collect(),
            files: Files::of(&spec),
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

        stepper.lessons.sort_by(|a, b| a.name.cmp(&b.name));
        match name {
            Some(name) => stepper.open_page(&name, 1).map(drop)?,
            None => stepper.settle(0),
        }
        Ok(stepper)
    }

    pub fn has_behaviour(&self) -> bool {
        self.spec.plan.behaviour.is_some()
    }

    /// Puts these definitions in the scope of typed expressions, in place of any others.
    pub fn define(&mut self, definitions: Vec<String>) -> Answer<()> {
        self.spec.setup.definitions.clone_from(&definitions);
        let checked = self.spec.resolve("TRUE").map(|_| self.setup.definitions = definitions);
        self.spec.setup.definitions.clone_from(&self.setup.definitions);
        self.spec.formulas.clear();
        checked
    }

    /// The behaviour up to the current state.
    pub(super) fn past(&self) -> Vec<Rc<Choice>> {
        self.path[..self.session.at].to_vec()
    }

    pub(super) fn menu(&mut self) -> Rc<Menu> {
        self.spec.menu(&self.path[..self.session.at])
    }

    /// Loads the spec again if a file of it has changed. After an error the spec stays as it was.
    pub fn refresh(&mut self) -> Answer<bool> {
        if !self.files.have_changed() {
            return Ok(false);
        }
        self.files = Files::now(self.files.0.iter().map(|file| file.0.clone()));
        self.revision += 1;
        self.load_for(self.session.lesson.clone())?;
        self.remarks.push("The spec has changed, and was loaded again.".to_owned());
        self.restore(self.session.clone()).map(|()| true)
    }

    fn load_for(&mut self, name: Option<String>) -> Answer<()> {
        let lesson = name.as_deref().map(|name| self.lesson_named(name)).transpose()?;
        let spec = Spec::load(
            &lesson.map_or_else(|| self.setup.clone(), |lesson| lesson.adapt(&self.setup)),
        )?;
        self.remarks.extend(
            spec.remarks
                .iter()
                .filter(|remark| !self.spec.remarks.contains(remark))
                .cloned(),
        );
        self.files = Files::of(&spec);
        self.loaded_for = name;
        self.spec = spec;
        Ok(())
    }

    /// Takes up a session, and replays its steps as far as the spec allows.
    pub fn restore(&mut self, mut session: Session) -> Answer<()> {
        if session.lesson != self.loaded_for {
            self.load_for(session.lesson.clone())?;
        }

        let is_unknown =
            |name: &mut String| self.spec.guards.iter().all(|guard| guard.name != *name);
        self.remarks.extend(
            session
                .off
                .extract_if(.., is_unknown)
                .map(|name| format!("There is no guard {name}.")),
        );
        self.spec.switch_off(&session.off)?;
        let step = |mark: &Mark| {
            let state = self.visited.get(&mark.digest).cloned().unwrap_or_default();
            (Step::new(&mark.action, state), Some(mark.digest.clone()))
        };
        self.path = self.replay(session.steps.iter().map(step).collect());
        self.session = session;
        self.settle(self.session.at);
        Ok(())
    }

    /// Each step is the choice that leads to its state, or failing that the only one with its
    /// action.
    pub(super) fn replay(&mut self, steps: Vec<(Step<String>, Option<String>)>) -> Vec<Rc<Choice>> {
        let mut path = Vec::<Rc<Choice>>::new();
        let mut altered = None;
        for (number, (step, digest)) in (1..).zip(&steps) {
            let menu = self.spec.menu(&path);
            let named: Vec<_> =
                menu.choices.iter().filter(|choice| choice.step.action == step.action).collect();
            let is_exact = |choice: &&Rc<Choice>| digest.as_deref() == Some(choice.digest());
            let agrees = |choice: &&Rc<Choice>| agrees(step, &self.spec, &choice.step.state);
            let candidates = named.iter().copied().chain(&menu.choices);
            match (
                candidates.clone().find(is_exact).or_else(|| candidates.clone().find(agrees)),
                &named[..],
            ) {
                (Some(choice), _) => path.push(choice.clone()),
                _ if path.last().is_some_and(|last| agrees(&last)) && digest.is_none() => {}
                (None, [only]) => {
                    altered = altered.or(Some(number));
                    path.push(Rc::clone(only));
                }
                _ => {
                    self.remarks.push(format!(
                        "Only {} of {} states could be replayed: {} does not lead to state \
                         {number} in this spec.",
                        number - 1,
                        steps.len(),
                        step.action
                    ));
                    break;
                }
            }
        }

        self.remarks.extend(
            altered.map(|number| {
                format!("The same actions now give other values, from state {number}.")
            }),
        );
        path
    }

    /// Goes to a state of the path, after a change to either. A lone initial state is taken at
    /// once.
    pub(super) fn settle(&mut self, at: usize) {
        let first = self.spec.menu(&[]);
        let lone = first.choices.len() == 1 && first.problem.is_none();
        if lone && self.path.is_empty() {
            self.path = first.choices.clone();
        }
        self.session.at = at.clamp(usize::from(lone), self.path.len());
        self.session.steps = self.path.iter().map(|choice| Mark::of(choice)).collect();
        for choice in &self.path {
            if !self.visited.contains_key(choice.digest()) {
                let step = Step::of(&choice.step.action, &self.spec.variables, &choice.step.state);
                self.visited.insert(choice.digest().to_owned(), step.to_text().state);
            }
        }
    }

    /// Takes a step from the current state. Unless it is the one that comes next, it starts a new
    /// branch.
    pub(super) fn take(&mut self, choice: Rc<Choice>) {
        let at = self.session.at;
        if self.session.steps.get(at) != Some(&Mark::of(&choice)) {
            self.path.truncate(at);
            self.path.push(choice);
        }
        self.settle(at + 1);
    }

    pub(super) fn lesson_named(&self, name: &str) -> Answer<&Lesson> {
        let found = self.lessons.iter().find(|lesson| lesson.name == name);
        found.ok_or_else(|| Problem::new(format!("this spec has no lesson {name}")))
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
