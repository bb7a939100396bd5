//! `--profile`: the time of evaluation, by definition and by line.

use std::cmp::Reverse;
use std::time::Duration;

use serde::Serialize;

use super::text::{on_one_line, row, shortened};
use crate::base::source::{Sources, Span};
use crate::eval::Profile;
use crate::terminal::output;

/// How many definitions, and how many lines, a person is shown.
const ROWS: usize = 12;
/// How many characters of a line are shown.
const TEXT_WIDTH: usize = 72;

/// The times of a profile, summed over all workers, with the longest first.
pub struct Ranking {
    total: Duration,
    definitions: Vec<Definition>,
    lines: Vec<(Span, Duration)>,
}

struct Definition {
    name: String,
    span: Span,
    /// The time in it and in all that it uses.
    total: Duration,
    /// The time in its own text.
    own: Duration,
}

impl Ranking {
    /// Ranks the times that the profile has so far.
    pub fn of(profile: &Profile) -> Ranking {
        let times = profile.times();

        let mut definitions = Vec::new();
        for (&id, time) in &times.definitions {
            let (name, span) = times.name(id).clone();
            definitions.push(Definition { name, span, total: time.total, own: time.own });
        }
        definitions.sort_by_key(|it| (Reverse(it.total), Reverse(it.own), it.span));

        let mut lines: Vec<(Span, Duration)> = times.lines.into_iter().collect();
        lines.sort_by_key(|&(line, time)| (Reverse(time), line));

        Ranking { total: times.total, definitions, lines }
    }

    /// Prints a table of the slowest definitions, and one of the slowest lines.
    pub fn print(&self, sources: &Sources) {
        if self.total.is_zero() {
            output::line("\nEvaluation took too little time to profile.");
            return;
        }

        let seconds = self.total.as_secs_f64();
        output::line(&format!("\nEvaluation took {seconds:.2} s, over all workers.\n"));
        self.print_definitions(sources);
        self.print_lines(sources);
    }

    fn print_definitions(&self, sources: &Sources) {
        let mut rows = vec![row(&["Definition", "In all", "Own text"])];
        for Definition { name, span, total, own } in self.definitions.iter().take(ROWS) {
            let title = format!("{name} ({})", file_and_line(*span, sources));
            rows.push(vec![title, self.percentage(*total), self.percentage(*own)]);
        }
        output::line(&format!("{}\n", output::table(&rows)));
    }

    fn print_lines(&self, sources: &Sources) {
        // The source text goes beside the table, which would align it to the right.
        let mut rows = vec![row(&["Line", "Time"])];
        let mut texts = vec![String::new()];
        for &(line, time) in self.lines.iter().take(ROWS) {
            rows.push(vec![file_and_line(line, sources), self.percentage(time)]);
            let text = on_one_line(sources.text(line));
            texts.push(format!("  {}", shortened(&text, TEXT_WIDTH)));
        }

        for (row, text) in output::table(&rows).lines().zip(texts) {
            output::line(&format!("{row}{text}"));
        }
    }

    fn percentage(&self, time: Duration) -> String {
        format!("{:.1}%", 100.0 * time.div_duration_f64(self.total))
    }

    /// All the times, for the JSON report.
    pub fn to_json(&self, sources: &Sources) -> ProfileJson {
        let definitions = self.definitions.iter().map(|definition| DefinitionJson {
            name: definition.name.clone(),
            location: sources.location(definition.span),
            seconds: definition.total.as_secs_f64(),
            own_seconds: definition.own.as_secs_f64(),
        });
        let lines = self.lines.iter().map(|&(line, time)| LineJson {
            location: sources.location(line),
            text: sources.text(line).trim().to_owned(),
            seconds: time.as_secs_f64(),
        });
        ProfileJson {
            seconds: self.total.as_secs_f64(),
            definitions: definitions.collect(),
            lines: lines.collect(),
        }
    }
}

/// The `profile` field of the JSON report.
#[derive(Serialize)]
pub struct ProfileJson {
    seconds: f64,
    definitions: Vec<DefinitionJson>,
    lines: Vec<LineJson>,
}

#[derive(Serialize)]
struct DefinitionJson {
    name: String,
    location: String,
    seconds: f64,
    own_seconds: f64,
}

#[derive(Serialize)]
struct LineJson {
    location: String,
    text: String,
    seconds: f64,
}

/// A span's location without its column.
fn file_and_line(span: Span, sources: &Sources) -> String {
    let location = sources.location(span);
    let (file_and_line, _column) = location.rsplit_once(':').unwrap_or_default();
    file_and_line.to_owned()
}
