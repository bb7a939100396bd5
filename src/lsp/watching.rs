//! Asking the editor to tell of files that change on disk, as they do when a branch is checked out.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use lsp_server::{Message, Request};
use lsp_types::notification::{DidChangeWatchedFiles, Notification as _};
use lsp_types::request::{RegisterCapability, Request as _};
use serde_json::{Value as Json, json};

use super::place;

const FILES: &str = "*.{tla,cfg}";

#[derive(Default)]
pub struct Watching {
    /// Whether the editor can be asked at all.
    is_offered: bool,
    /// Whether it can also watch a folder outside its workspace.
    takes_folders: bool,
    folders: BTreeSet<PathBuf>,
}

impl Watching {
    /// From the parameters of `initialize`.
    pub fn new(params: &Json) -> Watching {
        let offer = &params["capabilities"]["workspace"]["didChangeWatchedFiles"];
        let is_offered = offer["dynamicRegistration"] == true;
        let takes_folders = is_offered && offer["relativePatternSupport"] == true;
        Watching {
            is_offered,
            takes_folders,
            folders: BTreeSet::new(),
        }
    }

    /// The request for the files of the workspace.
    pub fn workspace(&self) -> Option<Message> {
        self.is_offered
            .then(|| request("watch the workspace", json!(format!("**/{FILES}"))))
    }

    /// The request for a folder that modules are looked for in, unless it has been made.
    pub fn folder(&mut self, folder: &Path) -> Option<Message> {
        if !self.takes_folders || !folder.is_dir() || !self.folders.insert(folder.to_owned()) {
            return None;
        }
        let pattern = json!({ "baseUri": place::uri(folder)?, "pattern": FILES });
        Some(request(&format!("watch folder {}", self.folders.len()), pattern))
    }
}

fn request(id: &str, pattern: Json) -> Message {
    let registration = json!({
        "id": id,
        "method": DidChangeWatchedFiles::METHOD,
        "registerOptions": { "watchers": [{ "globPattern": pattern }] },
    });
    let params = json!({ "registrations": [registration] });
    Request::new(id.to_owned().into(), RegisterCapability::METHOD.into(), params).into()
}
