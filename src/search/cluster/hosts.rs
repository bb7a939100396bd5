//! The processes of a cluster.

use std::time::Duration;

/// Where the processes of a cluster are, and which of them this one is.
#[derive(Clone)]
pub struct Hosts {
    /// A `host:port` for each process.
    pub addresses: Vec<String>,
    /// The number of this process.
    pub process: usize,
    /// How long to wait for a process to come, or to be heard from.
    pub timeout: Duration,
}

impl Hosts {
    /// How a message speaks of a process.
    pub fn name(&self, process: usize) -> String {
        let address = self.addresses.get(process).map_or("another address", String::as_str);
        format!("process {process} at {address}")
    }
}
