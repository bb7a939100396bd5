//! Processes find each other and compare what they are about to check. Timely gets the sockets
//! after that: its own way to open them waits for ever, and lets anything join.

use std::io::{self, Read, Write};
use std::net::{TcpListener, TcpStream, ToSocketAddrs};
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::hosts::Hosts;
use super::link::Link;

/// What a greeting starts with. Its length and its text follow.
const MAGIC: &[u8; 13] = b"tlars cluster";
const MAX_GREETING_BYTES: u32 = 1 << 24;
/// How long to wait between two attempts to meet a process.
const RETRY: Duration = Duration::from_millis(20);
/// How long something that connects has to say who it is, and how long one attempt to connect may
/// take.
const ATTEMPT_TIMEOUT: Duration = Duration::from_secs(5);

/// What a process is about to check: some subjects, each with its value.
type Identity = Vec<(String, String)>;

/// Why a process did not join.
pub enum Refusal {
    /// For each process that checks something else: its name, and what it checks.
    Differs(Vec<(String, Identity)>),
    /// The processes could not be linked.
    Network(String),
}

/// What a process says first. It is JSON, so that any two versions can tell how they differ.
#[derive(Serialize, Deserialize)]
struct Greeting {
    process: usize,
    #[serde(rename = "facts")]
    identity: Identity,
}

impl Hosts {
    /// Links this process to all the others, if each of them checks a model of the same identity.
    pub fn join(&self, identity: &[(String, String)]) -> Result<Link, Refusal> {
        if !cfg!(feature = "cluster") {
            let message = "this tlars was built without the feature `cluster`";
            return Err(Refusal::Network(message.to_owned()));
        }

        let own = &self.addresses[self.process];
        let listener = listen(own)
            .map_err(|why| Refusal::Network(format!("cannot listen on {own}: {why}")))?;

        let greeting = Greeting { process: self.process, identity: identity.to_vec() };
        let sockets = self.meet_all(&listener, &greeting)?;
        Link::start(self.clone(), sockets).map_err(|why| {
            Refusal::Network(format!("cannot start the link between processes: {why}"))
        })
    }

    /// A socket to each other process. Each calls those before it, and is called by those after it.
    fn meet_all(
        &self,
        listener: &TcpListener,
        greeting: &Greeting,
    ) -> Result<Vec<Option<TcpStream>>, Refusal> {
        let deadline = Instant::now() + self.timeout;
        let mut sockets: Vec<Option<TcpStream>> = self.addresses.iter().map(|_| None).collect();
        let mut differing = Vec::new();
        // Why the last connection that did not greet properly was dropped.
        let mut dropped = None;

        while let Some(awaited) = self.first_missing(&sockets)
            && Instant::now() < deadline
        {
            let wait = deadline.saturating_duration_since(Instant::now()).max(RETRY);
            let (socket, other) = match self.meet(awaited, listener, greeting, wait) {
                Some(Ok(met)) => met,
                failed => {
                    if let Some(Err(why)) = failed {
                        dropped = Some(why);
                    }
                    std::thread::sleep(RETRY);
                    continue;
                }
            };

            // The others are still met, so that each of them hears of the difference too.
            if other.identity != greeting.identity {
                differing.push((self.name(other.process), other.identity));
            }

            let is_expected = if awaited < self.process {
                other.process == awaited
            } else {
                other.process > self.process
            };
            match sockets.get_mut(other.process) {
                Some(place @ None) if is_expected => *place = Some(socket),
                _ if !differing.is_empty() => break,
                _ => {
                    let number = other.process;
                    let message = format!("two processes say that they are number {number}");
                    return Err(Refusal::Network(message));
                }
            }
        }

        if !differing.is_empty() {
            return Err(Refusal::Differs(differing));
        }
        match self.first_missing(&sockets) {
            Some(absent) => Err(self.timed_out(absent, dropped)),
            None => Ok(sockets),
        }
    }

    /// One attempt to exchange greetings while a process is awaited. `None` if nothing connected.
    fn meet(
        &self,
        awaited: usize,
        listener: &TcpListener,
        greeting: &Greeting,
        wait: Duration,
    ) -> Option<io::Result<(TcpStream, Greeting)>> {
        if awaited < self.process {
            let socket = call(&self.addresses[awaited], wait.min(ATTEMPT_TIMEOUT))?;
            // It answers only once it has reached those before it, so it gets all the time left.
            Some(greet(socket, greeting, wait))
        } else {
            let (socket, _) = listener.accept().ok()?;
            Some(greet(socket, greeting, wait.min(ATTEMPT_TIMEOUT)))
        }
    }

    /// The first other process that there is no socket to.
    fn first_missing(&self, sockets: &[Option<TcpStream>]) -> Option<usize> {
        (0..sockets.len()).find(|&process| process != self.process && sockets[process].is_none())
    }

    fn timed_out(&self, absent: usize, dropped: Option<io::Error>) -> Refusal {
        let timeout = humantime::format_duration(self.timeout);
        let mut message = format!("{} did not join within {timeout}", self.name(absent));
        if let Some(why) = dropped {
            message += &format!("; one connection was dropped: {why}");
        }
        Refusal::Network(message)
    }
}

fn listen(address: &str) -> io::Result<TcpListener> {
    let listener = TcpListener::bind(address)?;
    listener.set_nonblocking(true)?;
    Ok(listener)
}

fn call(address: &str, wait: Duration) -> Option<TcpStream> {
    for address in address.to_socket_addrs().ok()? {
        let Ok(socket) = TcpStream::connect_timeout(&address, wait) else { continue };
        // On one machine, a call to a port that no one listens on can reach itself.
        if socket.local_addr().ok() != socket.peer_addr().ok() {
            return Some(socket);
        }
    }
    None
}

/// Sends this process's greeting, and reads the other's.
fn greet(
    mut socket: TcpStream,
    greeting: &Greeting,
    wait: Duration,
) -> io::Result<(TcpStream, Greeting)> {
    socket.set_nonblocking(false)?;
    socket.set_nodelay(true)?;
    socket.set_read_timeout(Some(wait))?;

    let text = serde_json::to_vec(greeting)?;
    let length = (text.len() as u32).to_le_bytes();
    socket.write_all(&[MAGIC, &length[..], &text].concat())?;

    let mut magic = [0; MAGIC.len()];
    let mut length = [0; 4];
    socket.read_exact(&mut magic)?;
    socket.read_exact(&mut length)?;
    let length = u32::from_le_bytes(length);
    if magic != *MAGIC || length > MAX_GREETING_BYTES {
        return Err(io::Error::other("its greeting was malformed"));
    }

    let mut text = vec![0; length as usize];
    socket.read_exact(&mut text)?;
    socket.set_read_timeout(None)?;
    Ok((socket, serde_json::from_slice(&text)?))
}
