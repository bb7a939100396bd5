//! Asking the editor to tell of files that change on disk, as they do when a branch is checked out.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use lsp_server::{Message, Request};
use lsp_types::notification::{DidChangeWatchedFiles, Notification as _};
use lsp_types::request::{RegisterCapability, Request as _};
use lsp_types::{
    DidChangeWatchedFilesRegistrationOptions, FileSystemWatcher, GlobPattern, OneOf, Registration,
    RegistrationParams, RelativePattern,
};
use serde_json::Value as Json;

use super::place;

/// What the editor can watch, and what it has been asked to.
#[derive(Default)]
pub struct Watching {
    /// Whether the editor can be asked at all.
    is_offered: bool,
    /// Whether it can also watch a folder outside its workspace.
    takes_folders: bool,
    folders: BTreeSet<PathBuf>,
}

const FILES: &str = "*.{tla,cfg}";

impl Watching {
    /// Reads what the editor offers from the parameters of `initialize`.
    pub fn new(params: &Json) -> Watching {
        let offer = &params["capabilities"]["workspace"]["didChangeWatchedFiles"];
        let is_offered = offer["dynamicRegistration"] == true;
        Watching {
            is_offered,
            takes_folders: is_offered && offer["relativePatternSupport"] == true,
            folders: BTreeSet::new(),
        }
    }

    /// The request to watch the files of the workspace, if the editor can.
    pub fn workspace(&self) -> Option<Message> {
        let pattern = GlobPattern::String(format!("**/{FILES}"));
        self.is_offered.then(|| watch_request("watch the workspace", pattern))
    }

    /// The request to watch a folder that modules are looked for in, unless it has been made.
    pub fn folder(&mut self, folder: &Path) -> Option<Message> {
        if !self.takes_folders || !folder.is_dir() || !self.folders.insert(folder.to_owned()) {
            return None;
        }

        let id = format!("watch folder {}", self.folders.len());
        let pattern = RelativePattern {
            base_uri: OneOf::Right(place::uri(folder)?),
            pattern: FILES.to_owned(),
        };
        Some(watch_request(&id, GlobPattern::Relative(pattern)))
    }
}

/// The request and the registration in it have the same `id`.
fn watch_request(id: &str, glob_pattern: GlobPattern) -> Message {
    let options = DidChangeWatchedFilesRegistrationOptions {
        watchers: vec![FileSystemWatcher { glob_pattern, kind: None }],
    };
    let registration = Registration {
        id: id.to_owned(),
        method: DidChangeWatchedFiles::METHOD.to_owned(),
        register_options: serde_json::to_value(options).ok(),
    };
    let params = RegistrationParams { registrations: vec![registration] };
    Request::new(id.to_owned().into(), RegisterCapability::METHOD.into(), params).into()
}
