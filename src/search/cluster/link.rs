//! Rounds of messages between all processes. In a round each sends one to each, itself included,
//! and waits for one from each.

use std::io;
use std::net::TcpStream;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread::Thread;
use std::time::Duration;

use serde::Serialize;
use serde::de::DeserializeOwned;

#[cfg(feature = "cluster")]
use super::dataflow::spawn;
use super::hosts::Hosts;
use super::messages::{self, Messages, Request, Round, decode, encode};

/// How long a process waits for the others to take its last message.
const CLOSE_TIMEOUT: Duration = Duration::from_secs(3);

/// This process's connection to all the others. A thread of its own does the sending.
pub struct Link {
    hosts: Hosts,
    channels: Mutex<Channels>,
    /// That thread, which sleeps until it is woken or something arrives.
    thread: Thread,
    /// The first thing that went wrong. Nothing is sent after it.
    fault: OnceLock<String>,
    /// How many bytes have been sent to other processes.
    pub sent: AtomicU64,
}

/// The way to a link's thread, and back.
struct Channels {
    requests: Sender<Request>,
    replies: Receiver<Round>,
}

impl Link {
    /// Starts the link's thread on a socket to each other process.
    pub(super) fn start(hosts: Hosts, sockets: Vec<Option<TcpStream>>) -> io::Result<Link> {
        let (requests, request_receiver) = channel();
        let (reply_sender, replies) = channel();
        let thread = spawn(hosts.clone(), sockets, request_receiver, reply_sender)?;

        Ok(Link {
            hosts,
            channels: Mutex::new(Channels { requests, replies }),
            thread,
            fault: OnceLock::new(),
            sent: AtomicU64::new(0),
        })
    }

    /// The number of this process.
    pub fn process(&self) -> usize {
        self.hosts.process
    }

    /// How many processes there are.
    pub fn processes(&self) -> usize {
        self.hosts.addresses.len()
    }

    /// Whether something has gone wrong, so that there can be no more rounds.
    pub fn is_broken(&self) -> bool {
        self.fault.get().is_some()
    }

    /// Tells every process the same thing, and gives what each told, in their order.
    pub fn share<T: Serialize + DeserializeOwned>(&self, message: &T) -> Result<Vec<T>, String> {
        let replies = self.exchange(vec![encode(message)?; self.processes()])?;

        let mut decoded = Vec::new();
        for (from, bytes) in replies.iter().enumerate() {
            decoded.push(decode(bytes).map_err(|why| self.malformed(from, &why))?);
        }
        Ok(decoded)
    }

    /// Sends each process its message, and waits for one from each.
    pub(super) fn exchange(&self, messages: Messages) -> Round {
        if let Some(fault) = self.fault.get() {
            return Err(fault.clone());
        }

        let to_others = messages.iter().enumerate().filter(|&(to, _)| to != self.process());
        self.sent
            .fetch_add(to_others.map(|(_, bytes)| bytes.len() as u64).sum(), Relaxed);

        // If the thread has ended, its last reply says why.
        let channels = self.channels();
        let _ = channels.requests.send(Request::Round(messages));
        self.thread.unpark();
        let reply = channels.replies.recv();
        let round = reply.unwrap_or_else(|_| Err("the link has closed".to_owned()));
        round.map_err(|fault| self.fail(fault))
    }

    /// Ends all rounds, since the processes are no longer in step. Returns the first fault, which
    /// may be an earlier one.
    pub fn fail(&self, fault: String) -> String {
        self.fault.get_or_init(|| fault).clone()
    }

    /// Fails because of what a process sent.
    pub(super) fn malformed(&self, from: usize, why: &str) -> String {
        self.fail(messages::malformed(&self.hosts.name(from), why))
    }

    /// Closes the link after its last round, and waits a little for what was sent to leave.
    pub fn close(&self) {
        let channels = self.channels();
        if !self.is_broken() && channels.requests.send(Request::Close).is_ok() {
            self.thread.unpark();
            let _ = channels.replies.recv_timeout(CLOSE_TIMEOUT);
        }
    }

    fn channels(&self) -> MutexGuard<'_, Channels> {
        self.channels.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Without the feature, [`Hosts::join`] refuses before it comes to this.
#[cfg(not(feature = "cluster"))]
fn spawn(
    _: Hosts,
    _: Vec<Option<TcpStream>>,
    _: Receiver<Request>,
    _: Sender<Round>,
) -> io::Result<Thread> {
    Err(io::ErrorKind::Unsupported.into())
}
