//! The web page: one HTML text with its style and script inside. It draws what a server sends it,
//! or else a recording that is inside it too.

mod data;
mod recording;

use std::path::Path;

#[cfg(feature = "server")]
pub use data::{Failure, Moment, Outline, Story};
use recording::Recording;

use super::stepper::Stepper;
use super::{Answer, Problem};

/// The parts of the page's one script, in order.
const SCRIPTS: [&str; 7] = [
    include_str!("dom.js"),
    include_str!("link.js"),
    include_str!("source.js"),
    include_str!("pictures.js"),
    include_str!("state.js"),
    include_str!("panels.js"),
    include_str!("main.js"),
];

/// Writes the lesson or the behaviour as one page that needs no server.
pub fn export(stepper: &mut Stepper, path: &Path) -> Answer<()> {
    super::write(path, &recorded(stepper)?)
}

/// The page with a recording of the lesson, or else of the behaviour.
pub(super) fn recorded(stepper: &mut Stepper) -> Answer<String> {
    let recording = Recording::of(stepper)?;
    let json = serde_json::to_string(&recording).map_err(|why| Problem::system(why.to_string()))?;

    // No `<` is left for a spec's text to end the element with.
    Ok(html(&json.replace('<', "\\u003c")))
}

/// The page that asks its server for everything.
#[cfg(feature = "server")]
pub(super) fn served() -> String {
    html("null")
}

/// The whole page, around the JSON of a recording. Only its own script and style can run, and it
/// can call nobody but its server.
fn html(recording: &str) -> String {
    include_str!("index.html")
        .replace("{{nonce}}", &format!("{:032x}", fastrand::u128(..)))
        .replace("{{style}}", include_str!("style.css"))
        .replace("{{script}}", &SCRIPTS.concat())
        .replace("{{recording}}", recording)
}
