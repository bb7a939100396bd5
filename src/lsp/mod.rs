//! A language server on standard input and output. It shares the parser and the resolver with every
//! other command.

mod analysis;
mod completion;
mod diagnostics;
mod hover;
mod outline;
mod place;
mod repair;
mod watching;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{self as told, Notification as _};
use lsp_types::request::{self as asked, Request as _};
use lsp_types::{self as lsp, Uri};
use serde_json::json;

use crate::load::Unsaved;
use analysis::Analysis;
use place::Places;
use watching::Watching;

type Failure = Box<dyn std::error::Error>;

struct Server {
    include: Vec<PathBuf>,
    documents: BTreeMap<PathBuf, Document>,
    places: Places,
    watching: Watching,
    was_shut_down: bool,
}

struct Document {
    uri: Uri,
    version: i32,
    text: Arc<str>,
    /// Missing from a change until it is next needed.
    analysis: Option<Analysis>,
    is_published: bool,
}

/// Serves until the editor leaves. True if it asked for a shutdown first.
pub fn serve(include: Vec<PathBuf>) -> Result<bool, Failure> {
    let (connection, threads) = Connection::stdio();
    let mut server = Server::new(include);
    let outcome = server.run(&connection);
    drop(connection);
    // After a failure the reading thread may wait for ever.
    outcome?;
    threads.join()?;
    Ok(server.was_shut_down)
}

fn capabilities() -> serde_json::Value {
    json!({
        "textDocumentSync": { "openClose": true, "change": lsp::TextDocumentSyncKind::FULL, "save": true },
        "definitionProvider": true,
        "hoverProvider": true,
        "documentSymbolProvider": true,
        "completionProvider": { "triggerCharacters": ["!"] },
    })
}

impl Server {
    fn new(include: Vec<PathBuf>) -> Server {
        let include = include
            .into_iter()
            .map(|folder| std::path::absolute(&folder).unwrap_or(folder))
            .collect();
        Server {
            include,
            documents: BTreeMap::new(),
            places: Places::default(),
            watching: Watching::default(),
            was_shut_down: false,
        }
    }

    fn run(&mut self, connection: &Connection) -> Result<(), Failure> {
        let (id, params) = connection.initialize_start()?;
        let about = json!({ "name": "tlars", "version": env!("CARGO_PKG_VERSION") });
        connection.initialize_finish(
            id,
            json!({ "capabilities": capabilities(), "serverInfo": about }),
        )?;

        self.watching = Watching::new(&params);
        for request in self.first_watches() {
            connection.sender.send(request)?;
        }

        loop {
            // Keys that come faster than they can be checked are checked together.
            let message = match connection.receiver.try_recv() {
                Ok(message) => message,
                Err(_) => {
                    for report in self.reports() {
                        connection.sender.send(report)?;
                    }
                    let Ok(message) = connection.receiver.recv() else { return Ok(()) };
                    message
                }
            };
            let reply = match message {
                Message::Request(request) => Some(self.answer(request).into()),
                Message::Notification(notice) if notice.method == told::Exit::METHOD => {
                    return Ok(());
                }
                Message::Notification(notice) => {
                    self.hear(notice).unwrap_or_else(|why| Some(complaint(&why)))
                }
                Message::Response(_) => None,
            };
            if let Some(reply) = reply {
                connection.sender.send(reply)?;
            }
        }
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

    fn answer(&mut self, Request { id, method, params }: Request) -> Response {
        let result = match method.as_str() {
            _ if self.was_shut_down => {
                return Response::new_err(
                    id,
                    ErrorCode::InvalidRequest as i32,
                    "the server was shut down".into(),
                );
            }
            asked::Shutdown::METHOD => {
                self.was_shut_down = true;
                Ok(json!(null))
            }
            asked::GotoDefinition::METHOD => self.at(params, |analysis, offset, places| {
                json!(
                    analysis
                        .target(offset)
                        .and_then(|(_, target)| places.location(analysis, target.span))
                )
            }),
            asked::HoverRequest::METHOD => {
                self.at(params, |analysis, offset, _| json!(hover::at(analysis, offset)))
            }
            asked::Completion::METHOD => {
                self.at(params, |analysis, offset, _| json!(completion::at(analysis, offset)))
            }
            asked::DocumentSymbolRequest::METHOD => {
                serde_json::from_value(params).map(|params: lsp::DocumentSymbolParams| {
                    json!(
                        self.analysed(&place::path(&params.text_document.uri))
                            .map(|found| outline::of(found.0))
                    )
                })
            }
            _ => {
                return Response::new_err(
                    id,
                    ErrorCode::MethodNotFound as i32,
                    format!("tlars has no {method}"),
                );
            }
        };
        match result {
            Ok(result) => Response::new_ok(id, result),
            Err(why) => Response::new_err(id, ErrorCode::InvalidParams as i32, why.to_string()),
        }
    }

    /// Answers a question about a position; with null, if its document is not open.
    fn at(
        &mut self,
        params: serde_json::Value,
        answer: impl FnOnce(&Analysis, usize, &mut Places) -> serde_json::Value,
    ) -> serde_json::Result<serde_json::Value> {
        let lsp::TextDocumentPositionParams { text_document, position } =
            serde_json::from_value(params)?;
        let found = self.analysed(&place::path(&text_document.uri));
        Ok(found
            .map(|(analysis, places)| answer(analysis, analysis.lines.offset(position), places))
            .into())
    }

    fn hear(
        &mut self,
        Notification { method, params }: Notification,
    ) -> serde_json::Result<Option<Message>> {
        match method.as_str() {
            told::DidOpenTextDocument::METHOD => {
                let item =
                    serde_json::from_value::<lsp::DidOpenTextDocumentParams>(params)?.text_document;
                let path = place::path(&item.uri);
                self.edit(item.uri, item.version, item.text);
                return Ok(path.parent().and_then(|folder| self.watching.folder(folder)));
            }
            told::DidChangeTextDocument::METHOD => {
                let lsp::DidChangeTextDocumentParams { text_document, mut content_changes } =
                    serde_json::from_value(params)?;
                if let Some(whole) = content_changes.pop() {
                    self.edit(text_document.uri, text_document.version, whole.text);
                }
            }
            told::DidCloseTextDocument::METHOD => {
                let uri = serde_json::from_value::<lsp::DidCloseTextDocumentParams>(params)?
                    .text_document
                    .uri;
                let path = place::path(&uri);
                self.documents.remove(&path);
                self.places.open.remove(&path);
                self.forget(|_| true);
                return Ok(Some(report(uri, Vec::new(), None)));
            }
            told::DidSaveTextDocument::METHOD | told::DidChangeWatchedFiles::METHOD => {
                self.forget(|_| true)
            }
            _ => {}
        }
        Ok(None)
    }

    fn edit(&mut self, uri: Uri, version: i32, text: String) {
        let path = place::path(&uri);
        let text = crate::syntax::with_line_feeds(text).into();
        self.forget(|analysis| analysis.may_depend_on(&path));
        self.places.open.insert(path.clone(), uri.clone());
        self.documents.insert(
            path,
            Document {
                uri,
                version,
                text,
                analysis: None,
                is_published: false,
            },
        );
    }

    fn forget(&mut self, is_stale: impl Fn(&Analysis) -> bool) {
        for document in self.documents.values_mut() {
            document.is_published &=
                document.analysis.take_if(|analysis| is_stale(analysis)).is_none();
        }
    }

    fn analysed(&mut self, path: &Path) -> Option<(&Analysis, &mut Places)> {
        let unsaved: Unsaved = self
            .documents
            .iter()
            .map(|(path, open)| (path.clone(), open.text.clone()))
            .collect();
        let Document { text, analysis, .. } = self.documents.get_mut(path)?;
        Some((
            analysis.get_or_insert_with(|| Analysis::new(path, text, &self.include, &unsaved)),
            &mut self.places,
        ))
    }

    /// The diagnostics of each document that the editor has not yet been told.
    fn reports(&mut self) -> Vec<Message> {
        let due = self
            .documents
            .iter_mut()
            .filter(|(_, document)| !document.is_published && !self.was_shut_down);
        let due = due.map(|(path, document)| {
            document.is_published = true;
            (path.clone(), document.uri.clone(), document.version)
        });
        let due: Vec<_> = due.collect();
        let one = |(path, uri, version): (PathBuf, Uri, i32)| {
            let (analysis, places) = self.analysed(&path)?;
            let found = if places.is_bundled(&path) {
                Vec::new()
            } else {
                diagnostics::of(analysis, places)
            };
            Some(report(uri, found, Some(version)))
        };
        due.into_iter().filter_map(one).collect()
    }
}

fn report(uri: Uri, diagnostics: Vec<lsp::Diagnostic>, version: Option<i32>) -> Message {
    let params = lsp::PublishDiagnosticsParams { uri, diagnostics, version };
    Notification::new(told::PublishDiagnostics::METHOD.into(), params).into()
}

fn complaint(why: &serde_json::Error) -> Message {
    let message = format!("tlars could not read a notification: {why}");
    Notification::new(
        told::LogMessage::METHOD.into(),
        lsp::LogMessageParams { typ: lsp::MessageType::ERROR, message },
    )
    .into()
}
