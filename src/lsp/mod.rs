//! A language server on standard input and output. It shares the parser and the resolver with every
//! other command.

mod analysis;
mod completion;
mod diagnostics;
mod handshake;
mod hover;
mod lines;
mod outline;
mod place;
mod repair;
mod server;
mod watching;

use std::error::Error;
use std::path::PathBuf;

use lsp_server::Connection;
use server::Server;

/// Serves until the editor leaves, and says whether it asked for a shutdown first. Modules are also
/// looked for in the folders `include`.
pub fn serve(include: Vec<PathBuf>) -> Result<bool, Box<dyn Error>> {
    let (connection, threads) = Connection::stdio();
    let mut server = Server::new(include);
    let outcome = server.run(&connection);
    drop(connection);

    // After a failure the reading thread may wait for ever, so it is not joined.
    outcome?;
    threads.join()?;
    Ok(server.was_shut_down)
}
