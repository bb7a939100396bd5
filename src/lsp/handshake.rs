//! The answer to `initialize`: what the server is, and what it can do.

use lsp_types::{CompletionOptions, ServerInfo, TextDocumentSyncKind, TextDocumentSyncOptions};
use serde::Serialize;

/// The protocol's `InitializeResult`, with only the capabilities that this server has.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct InitializeResult {
    capabilities: Capabilities,
    server_info: ServerInfo,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Capabilities {
    text_document_sync: TextDocumentSyncOptions,
    definition_provider: bool,
    hover_provider: bool,
    document_symbol_provider: bool,
    completion_provider: CompletionOptions,
}

/// What every editor is told, whatever it offers itself.
pub fn initialize_result() -> InitializeResult {
    let capabilities = Capabilities {
        text_document_sync: TextDocumentSyncOptions {
            open_close: Some(true),
            change: Some(TextDocumentSyncKind::FULL),
            save: Some(true.into()),
            ..TextDocumentSyncOptions::default()
        },
        definition_provider: true,
        hover_provider: true,
        document_symbol_provider: true,
        completion_provider: CompletionOptions {
            trigger_characters: Some(vec!["!".to_owned()]),
            ..CompletionOptions::default()
        },
    };
    let server_info = ServerInfo {
        name: "tlars".to_owned(),
        version: Some(env!("CARGO_PKG_VERSION").to_owned()),
    };
    InitializeResult { capabilities, server_info }
}
