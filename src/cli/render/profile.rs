//! `--profile`: the time of evaluation, by definition and by line.

use std::cmp::Reverse;
use std::sync::Arc;
use std::time::Duration;

use clap::Args;
use serde_json::{Value as Json, json};

use crate::base::source::Span;
use crate::eval::Profile;
use crate::load::Loader;
use crate::terminal::output;

/// How many definitions, and how many lines, a person is shown.
const ROWS: usize = 12;
const TEXT_WIDTH: usize = 72;

#[derive(Args)]
pub struct Profiling {
    /// Show the time that evaluation took, by definition and by line
    #[arg(long)]
    profile: bool,
}

impl Profiling {
    pub fn start(&self) -> Option<Arc<Profile>> {
        let started = self.profile.then(Profile::start)?;
        started
            .inspect_err(|why| output::note(&format!("cannot start the profile's thread: {why}")))
            .ok()
    }
}

/// Adds the profile to the JSON, or prints it.
pub fn show(profile: &Profile, loader: &Loader, json: Option<&mut Json>) {
    let times = profile.times();
    let sources = loader.sources();
    let mut definitions: Vec<_> =
        times.definitions.iter().map(|(&id, &time)| (times.name(id), time)).collect();
    definitions.sort_by_key(|(name, time)| (Reverse(time.total), Reverse(time.own), name.1));
    let mut lines: Vec<(Span, Duration)> =
        times.lines.iter().map(|(&line, &time)| (line, time)).collect();
    lines.sort_by_key(|&(line, time)| (Reverse(time), line));

    if let Some(object) = json {
        let definitions = definitions.iter().map(|((name, span), time)| {
            let seconds = time.total.as_secs_f64();
let own = time.own.as_secs_f64();
            json!({ "name": name, "location": sources.location(*span), "seconds": seconds, "own_seconds": own })
        });
        let lines = lines.iter().map(|&(line, time)| {
            json!({ "location": sources.location(line), "text": sources.text(line).trim(), "seconds": time.as_secs_f64() })
        });
        object["profile"] = json!({
            "seconds": times.total.as_secs_f64(),
            "definitions": definitions.collect::<Json>(),
            "lines": lines.collect::<Json>(),
        });
        return;
    }

    if times.total.is_zero() {
        return output::line("\nEvaluation took too little time to profile.");
    }

    let share = |time: Duration| format!("{:.1}%", 100.0 * time.div_duration_f64(times.total));
    let line_of =
        |span: Span| sources.location(span).rsplit_once(':').unwrap_or_default().0.to_owned();
    let mut rows = vec![["Definition", "In all", "Own text"].map(str::to_owned).to_vec()];
    for ((name, span), time) in definitions.iter().take(ROWS) {
        rows.push(vec![format!("{name} ({})", line_of(*span)), share(time.total), share(time.own)]);
    }

    output::line(&format!(
        "\nEvaluation took {:.2} s, over all workers.\n",
        times.total.as_secs_f64()
    ));
    output::line(&format!("{}\n", output::table(&rows)));

    let mut rows = vec![["Line", "Time"].map(str::to_owned).to_vec()];
    rows.extend(lines.iter().take(ROWS).map(|&(line, time)| vec![line_of(line), share(time)]));
    let texts = lines.iter().map(|line| format!("  {}", shortened(sources.text(line.0))));
    for (row, text) in output::table(&rows).lines().zip([String::new()].into_iter().chain(texts)) {
        output::line(&format!("{row}{text}"));
    }
}

fn shortened(line: &str) -> String {
    let text = line.split_whitespace().collect::<Vec<_>>().join(" ");
    text.char_indices()
        .nth(TEXT_WIDTH)
        .map_or(text.clone(), |(end, _)| format!("{} ...", &text[..end]))
}
