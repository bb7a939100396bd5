//! The page: its one HTML text, and the JSON that its script draws. `page/types.d.ts` has the same
//! shapes.

use std::path::Path;

use serde_json::{Value as Json, json};

use super::command::Reply;
use super::stepper::Stepper;
use super::table::Table;
use super::view::Explanation;
use super::{Answer, Problem};

const SCRIPTS: [&str; 7] = [
    include_str!("page/dom.js"),
    include_str!("page/link.js"),
    include_str!("page/source.js"),
    include_str!("page/pictures.js"),
    include_str!("page/state.js"),
    include_str!("page/panels.js"),
    include_str!("page/main.js"),
];

const MAX_DISABLED: usize = 100;

/// The whole page. Only its own script and style can run, and it can call nobody but its server.
pub fn html(recording: Option<&Json>) -> String {
    // No `<` is left for a spec's text to end the element with.
    let recording =
        recording.map_or("null".to_owned(), |json| json.to_string().replace('<', "\\u003c"));
    include_str!("page/index.html")
        .replace("{{nonce}}", &format!("{:032x}", fastrand::u128(..)))
        .replace("{{style}}", include_str!("page/style.css"))
        .replace("{{script}}", &SCRIPTS.concat())
        .replace("{{recording}}", &recording)
}

/// Writes the lesson or the behaviour as one page that needs no server.
pub fn export(stepper: &mut Stepper, path: &Path) -> Answer<()> {
    super::write(path, &recorded(stepper)?)
}

/// A page with a frame for each state, of each page of the lesson if there is one.
pub(super) fn recorded(stepper: &mut Stepper) -> Answer<String> {
    let session = stepper.session.clone();
    let mut frames = Vec::new();
    let lesson = stepper.lesson().map(|(lesson, _)| (lesson.name.clone(), lesson.pages.len()));
    for page in 1..=lesson.as_ref().map_or(1, |lesson| lesson.1) {
        let reply = lesson.as_ref().map(|lesson| stepper.open_page(&lesson.0, page)).transpose()?;
        let opening = stepper.session.at;
        let length = stepper.path.len();
        let mut states = Vec::new();
        for at in length.min(1)..=length {
            stepper.settle(at);
            let reasons = stepper.invariants().into_iter().chain(stepper.session.watches.clone());
            let reasons = reasons.filter_map(|name| {
                let reply = stepper.run(&format!(":why {name}"), &mut |_| {}).ok()?;
                Some((name, json!(reply)))
            });
            let reasons: serde_json::Map<_, _> = reasons.collect();
            states.push(json!({ "at": at, "moment": stepper.moment(true), "reasons": reasons }));
        }

        stepper.settle(opening);
        frames.push(
            json!({ "session": stepper.session, "history": stepper.history(), "reply": reply, "states": states }),
        );
    }

    stepper.restore(session)?;
    Ok(html(Some(&json!({ "spec": stepper.outline(), "pages": frames }))))
}

pub(super) fn problem(problem: &Problem) -> Json {
    let error = |error: &crate::base::diagnostic::Diagnostic| {
        let place = error.span().map(|span| {
            (problem.sources.location(span), super::one_line(problem.sources.text(span)))
        });
        json!({ "message": error.message, "help": error.help, "place": place })
    };
    problem.errors.iter().take(10).map(error).collect()
}

impl Stepper {
    /// What stays the same until the spec is loaded again.
    pub(super) fn outline(&self) -> Json {
        let program = &self.spec.loader.bare_plan().program;
        let own = program
            .modules
            .iter()
            .filter(|module| !module.bundled && !module.name.is_empty());
        let mut files: Vec<_> = own.map(|module| module.span.file).collect();
        files.sort_unstable();
        files.dedup();
        let module = |&file| json!({ "file": *program.sources.get(file).name, "text": *program.sources.get(file).text });
        json!({
            "name": self.spec.name(),
            "modules": files.iter().map(module).collect::<Json>(),
            "actions": self.actions(),
            "guards": self.guards(),
            "lessons": self.lessons,
            "remarks": self.spec.remarks,
        })
    }

    /// What depends on the behaviour, but not on the place in it.
    pub(super) fn history(&mut self) -> Json {
        let invariants = self.invariants();
        let watches = self.session.watches.clone();
        let mut tracks = |names: Vec<String>| -> Json {
            let track = |name: &String| {
                let readings: Vec<_> =
                    (1..=self.path.len()).map(|state| self.reading(name, state)).collect();
                json!({ "name": name, "readings": readings })
            };
            names.iter().map(track).collect()
        };
        let invariants = tracks(invariants);
        let watches = tracks(watches);
        json!({ "timeline": self.timeline(), "invariants": invariants, "watches": watches, "diagram": self.diagram() })
    }

    /// What depends on the current state.
    pub(super) fn moment(&mut self, with_graph: bool) -> Json {
        let past = self.past();
        let (choices, more, idle) = self.choices();
        let mut tables = Vec::new();
        let mut recent = past.iter().rev().map(|choice| &choice.step.state);
        if let Some(now) = recent.next() {
            let values = self.spec.variables.iter().zip(recent.next().unwrap_or(now)).zip(now);
            tables.extend(
                values.map(|((name, &old), &new)| Table::of(name, old, new, &self.spec.orders)),
            );
        }

        let obstacles = self.spec.obstacles(&past);
        let disabled = obstacles.iter().flatten().take(MAX_DISABLED);
        let disabled: Vec<Explanation> = disabled.map(|obstacle| self.obstacle(obstacle)).collect();
        json!({
            "choices": choices,
            "more": more,
            "idle": idle,
            "disabled": disabled,
            "errors": obstacles.err().map_or(json!([]), |why| problem(&why)),
            "tables": tables,
            "graph": with_graph.then(|| self.graph()),
        })
    }

    /// The answer to one request of the page.
    pub(super) fn frame(
        &mut self,
        outcome: Answer<Reply>,
        with_graph: Option<bool>,
        with_spec: bool,
    ) -> Json {
        let history = self.history();
        let mut seen = rustc_hash::FxHashSet::default();
        self.remarks.retain(|remark| seen.insert(remark.clone()));
        let with_graph = with_graph.unwrap_or(history["diagram"].is_null());
        json!({
            "session": self.session,
            "revision": self.revision,
            "spec": with_spec.then(|| self.outline()),
            "history": history,
            "moment": self.moment(with_graph),
            "remarks": std::mem::take(&mut self.remarks),
            "errors": outcome.as_ref().err().map_or(json!([]), problem),
            "reply": outcome.ok(),
        })
    }
}
