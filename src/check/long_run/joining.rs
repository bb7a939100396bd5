//! Joining the other processes of a cluster, which must all be set up for the same run.

use super::identity::{self, ModelIdentity, on_or_off};
use crate::base::diagnostic::Diagnostic;
use crate::check::Run;
use crate::model::BuildError;
use crate::search::cluster::{Link, Refusal};

/// The link to the other processes, if the run has any.
pub fn join<'a>(run: &'a Run, model: &ModelIdentity) -> Result<Option<&'a Link>, BuildError> {
    let Some((hosts, link)) = &run.cluster else { return Ok(None) };

    // Processes must agree on more than a run and its checkpoint do.
    let settings = [
        ("the version of tlars", env!("CARGO_PKG_VERSION").to_owned()),
        ("the list of hosts", hosts.addresses.join(", ")),
        ("--plain", on_or_off(run.plain)),
        ("--checkpoint", on_or_off(run.storage.checkpoint.is_some())),
        ("--resume", on_or_off(run.storage.resume.is_some())),
    ];
    let mut identity = model.clone();
    identity.extend(settings.map(|(subject, value)| (subject.to_owned(), value)));

    let joined = hosts.join(&identity).map_err(|refusal| refused(refusal, &identity))?;
    Ok(Some(link.get_or_init(|| joined)))
}

fn refused(refusal: Refusal, own: &ModelIdentity) -> BuildError {
    match refusal {
        Refusal::Network(message) => BuildError::System(Diagnostic::new(message)),
        Refusal::Differs(others) => {
            let mut lines = Vec::new();
            for (name, theirs) in &others {
                let differences = identity::differences(own, theirs).unwrap_or_default();
                lines.push(format!("{name} checks another model: {differences}"));
            }
            BuildError::Configuration(Diagnostic::new(lines.join("\n")))
        }
    }
}
