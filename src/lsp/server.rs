//! The loop over the editor's messages, and the documents that it has open.

use std::collections::BTreeMap;
use std::error::Error;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{self, Notification as _};
use lsp_types::request::{self, Request as _};
use lsp_types::{self as lsp, Uri};
use serde::Serialize;
use serde_json::{Value as Json, from_value, to_value};

use super::analysis::Analysis;
use super::place::{self, Places};
use super::watching::Watching;
use super::{completion, diagnostics, handshake, hover, outline};
use crate::load::Unsaved;
use crate::syntax;

/// The state of one connection to an editor.
pub struct Server {
    /// More folders to look for modules in, as absolute paths.
    include: Vec<PathBuf>,
    documents: BTreeMap<PathBuf, Document>,
    places: Places,
    watching: Watching,
    /// Whether the editor has sent `shutdown`, after which every request is refused.
    pub was_shut_down: bool,
}

/// A file that is open in the editor.
struct Document {
    uri: Uri,
    version: i32,
    text: Arc<str>,
    /// A change drops this, and it is made again when it is next needed.
    analysis: Option<Analysis>,
    /// Whether the editor has its latest diagnostics.
    is_published: bool,
}

impl Server {
    pub fn new(include: Vec<PathBuf>) -> Server {
        let absolute = |folder: PathBuf| std::path::absolute(&folder).unwrap_or(folder);
        Server {
            include: include.into_iter().map(absolute).collect(),
            documents: BTreeMap::new(),
            places: Places::default(),
            watching: Watching::default(),
            was_shut_down: false,
        }
    }

    /// Handles messages until the editor sends `exit` or closes the connection.
    pub fn run(&mut self, connection: &Connection) -> Result<(), Box<dyn Error>> {
        let (id, params) = connection.initialize_start()?;
        connection.initialize_finish(id, to_value(handshake::initialize_result())?)?;

        self.watching = Watching::new(&params);
        for request in self.first_watches() {
            connection.sender.send(request)?;
        }

        while let Some(message) = self.next_message(connection)? {
            let reply = match message {
                Message::Request(request) => Some(self.on_request(request).into()),
                Message::Notification(notice) if notice.method == notification::Exit::METHOD => {
                    break;
                }
                Message::Notification(notice) => {
                    self.on_notification(notice).unwrap_or_else(|why| Some(log_unreadable(&why)))
                }
                Message::Response(_) => None,
            };
            if let Some(reply) = reply {
                connection.sender.send(reply)?;
            }
        }
        Ok(())
    }

    /// Waits for a message. Diagnostics go out only when none is waiting, so that keys which come
    /// faster than they can be checked are checked together.
    fn next_message(&mut self, connection: &Connection) -> Result<Option<Message>, Box<dyn Error>> {
        if let Ok(message) = connection.receiver.try_recv() {
            return Ok(Some(message));
        }

        for message in self.unpublished_diagnostics() {
            connection.sender.send(message)?;
        }
        Ok(connection.receiver.recv().ok())
    }

    /// Asks to be told of changes in the workspace, and in the folders that all documents take
    /// modules from.
    fn first_watches(&mut self) -> Vec<Message> {
        let library = std::env::var_os("TLA_LIBRARY").unwrap_or_default();
        let folders = self.include.iter().cloned().chain(std::env::split_paths(&library));

        let mut requests = Vec::from_iter(self.watching.workspace());
        requests.extend(folders.filter_map(|folder| self.watching.folder(&folder)));
        requests
    }

    fn on_request(&mut self, Request { id, method, params }: Request) -> Response {
        if self.was_shut_down {
            let message = "the server was shut down".to_owned();
            return Response::new_err(id, ErrorCode::InvalidRequest as i32, message);
        }

        let result = match method.as_str() {
            request::Shutdown::METHOD => {
                self.was_shut_down = true;
                Ok(Json::Null)
            }
            request::GotoDefinition::METHOD => self.at_position(params, definition_at),
            request::HoverRequest::METHOD => {
                self.at_position(params, |analysis, offset, _| hover::at(analysis, offset))
            }
            request::Completion::METHOD => {
                self.at_position(params, |analysis, offset, _| completion::at(analysis, offset))
            }
            request::DocumentSymbolRequest::METHOD => self.document_symbols(params),
            _ => {
                let message = format!("tlars has no {method}");
                return Response::new_err(id, ErrorCode::MethodNotFound as i32, message);
            }
        };
        match result {
            Ok(result) => Response::new_ok(id, result),
            Err(why) => Response::new_err(id, ErrorCode::InvalidParams as i32, why.to_string()),
        }
    }

    /// Answers a request about a position; with null, if its document is not open.
    fn at_position<T: Serialize>(
        &mut self,
        params: Json,
        answer: impl FnOnce(&Analysis, usize, &mut Places) -> T,
    ) -> serde_json::Result<Json> {
        let lsp::TextDocumentPositionParams { text_document, position } = from_value(params)?;
        let Some((analysis, places)) = self.analyse(&place::path(&text_document.uri)) else {
            return Ok(Json::Null);
        };
        to_value(answer(analysis, analysis.lines.offset(position), places))
    }

    fn document_symbols(&mut self, params: Json) -> serde_json::Result<Json> {
        let lsp::DocumentSymbolParams { text_document, .. } = from_value(params)?;
        let Some((analysis, _)) = self.analyse(&place::path(&text_document.uri)) else {
            return Ok(Json::Null);
        };
        to_value(outline::of(analysis))
    }

    /// Takes note of a notification, and gives the message that it calls for, if any.
    fn on_notification(&mut self, notice: Notification) -> serde_json::Result<Option<Message>> {
        let Notification { method, params } = notice;
        match method.as_str() {
            notification::DidOpenTextDocument::METHOD => {
                let lsp::DidOpenTextDocumentParams { text_document } = from_value(params)?;
                let path = place::path(&text_document.uri);
                self.set_text(text_document.uri, text_document.version, text_document.text);
                Ok(path.parent().and_then(|folder| self.watching.folder(folder)))
            }
            notification::DidChangeTextDocument::METHOD => {
                // Each change is the whole text, so only the last one counts.
                let lsp::DidChangeTextDocumentParams { text_document, mut content_changes } =
                    from_value(params)?;
                if let Some(last) = content_changes.pop() {
                    self.set_text(text_document.uri, text_document.version, last.text);
                }
                Ok(None)
            }
            notification::DidCloseTextDocument::METHOD => {
                let lsp::DidCloseTextDocumentParams { text_document } = from_value(params)?;
                let path = place::path(&text_document.uri);
                self.documents.remove(&path);
                self.places.open.remove(&path);
                self.invalidate(|_| true);
                Ok(Some(publish(text_document.uri, Vec::new(), None)))
            }
            notification::DidSaveTextDocument::METHOD
            | notification::DidChangeWatchedFiles::METHOD => {
                self.invalidate(|_| true);
                Ok(None)
            }
            _ => Ok(None),
        }
    }

    /// Opens a document, or replaces its text.
    fn set_text(&mut self, uri: Uri, version: i32, text: String) {
        let path = place::path(&uri);
        self.invalidate(|analysis| analysis.may_depend_on(&path));
        self.places.open.insert(path.clone(), uri.clone());

        let document = Document {
            uri,
            version,
            text: syntax::with_line_feeds(text).into(),
            analysis: None,
            is_published: false,
        };
        self.documents.insert(path, document);
    }

    /// Drops the analyses that are out of date, so that their diagnostics are published again.
    fn invalidate(&mut self, is_stale: impl Fn(&Analysis) -> bool) {
        for document in self.documents.values_mut() {
            if document.analysis.as_ref().is_some_and(&is_stale) {
                document.analysis = None;
                document.is_published = false;
            }
        }
    }

    /// The analysis of an open document, made if need be. The places are lent with it, since it
    /// holds the server borrowed.
    fn analyse(&mut self, path: &Path) -> Option<(&Analysis, &mut Places)> {
        let mut unsaved = Unsaved::default();
        for (path, document) in &self.documents {
            unsaved.insert(path.clone(), document.text.clone());
        }

        let Document { text, analysis, .. } = self.documents.get_mut(path)?;
        let analysis =
            analysis.get_or_insert_with(|| Analysis::new(path, text, &self.include, &unsaved));
        Some((analysis, &mut self.places))
    }

    /// A notification for each document whose diagnostics the editor does not have yet.
    fn unpublished_diagnostics(&mut self) -> Vec<Message> {
        if self.was_shut_down {
            return Vec::new();
        }

        let mut due = Vec::new();
        for (path, document) in &mut self.documents {
            if !document.is_published {
                document.is_published = true;
                due.push((path.clone(), document.uri.clone(), document.version));
            }
        }

        let mut messages = Vec::new();
        for (path, uri, version) in due {
            let Some((analysis, places)) = self.analyse(&path) else { continue };

            // There is nothing for the user to mend in a bundled module.
            let diagnostics = if places.is_bundled(&path) {
                Vec::new()
            } else {
                diagnostics::of(analysis, places)
            };
            messages.push(publish(uri, diagnostics, Some(version)));
        }
        messages
    }
}

/// Where the name at an offset is declared or defined.
fn definition_at(analysis: &Analysis, offset: usize, places: &mut Places) -> Option<lsp::Location> {
    let (_, target) = analysis.target(offset)?;
    places.location(analysis, target.span)
}

fn publish(uri: Uri, diagnostics: Vec<lsp::Diagnostic>, version: Option<i32>) -> Message {
    let params = lsp::PublishDiagnosticsParams { uri, diagnostics, version };
    Notification::new(notification::PublishDiagnostics::METHOD.into(), params).into()
}

/// A notification has no response, so a malformed one is reported in the editor's log.
fn log_unreadable(why: &serde_json::Error) -> Message {
    let params = lsp::LogMessageParams {
        typ: lsp::MessageType::ERROR,
        message: format!("tlars could not read a notification: {why}"),
    };
    Notification::new(notification::LogMessage::METHOD.into(), params).into()
}
