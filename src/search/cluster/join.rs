//! Processes find each other and compare what they are about to check. Timely gets the sockets
//! after that: its own way to open them waits for ever, and lets anything join.

use std::io::{self, Read, Write};
use std::net::{TcpListener, TcpStream, ToSocketAddrs};
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::Link;

const GREETING: &[u8; 13] = b"tlars cluster";
const MAX_GREETING: u32 = 1 << 24;
const RETRY: Duration = Duration::from_millis(20);
/// How long something that connects has to say who it is, and how long one attempt to connect may
/// take.
const PROMPT: Duration = Duration::from_secs(5);

#[derive(Clone)]
pub struct Hosts {
    /// A `host:port` for each process.
    pub addresses: Vec<String>,
    pub process: usize,
    /// How long to wait for a process to come, or to be heard from.
    pub patience: Duration,
}

/// Why a process did not join.
pub enum Refusal {
    /// For each process that differs: its name, and its facts.
    Differs(Vec<(String, Vec<(String, String)>)>),
    Network(String),
}

/// In JSON, so that any two versions can tell how they differ.
#[derive(Serialize, Deserialize)]
struct Greeting {
    process: usize,
    facts: Vec<(String, String)>,
}

impl Hosts {
    pub fn name(&self, process: usize) -> String {
        format!(
            "process {process} at {}",
            self.addresses.get(process).map_or("another address", String::as_str)
        )
    }

    /// Each process calls those before it, and is called by those after it.
    pub fn join(&self, facts: &[(String, String)]) -> Result<Link, Refusal> {
        let own = &self.addresses[self.process];
        let listener = TcpListener::bind(own)
            .and_then(|listener| listener.set_nonblocking(true).map(|()| listener))
            .map_err(|why| Refusal::Network(format!("cannot listen on {own}: {why}")))?;
        let greeting = Greeting { process: self.process, facts: facts.to_vec() };
        let deadline = Instant::now() + self.patience;
        let mut peers: Vec<Option<(TcpStream, Greeting)>> =
            self.addresses.iter().map(|_| None).collect();
        let mut differing = Vec::new();
        let mut stranger = None;
        let missing = |peers: &[Option<_>]| {
            (0..peers.len()).find(|&at| at != self.process && peers[at].is_none())
        };
        while let Some(awaited) = missing(&peers).filter(|_| Instant::now() < deadline) {
            let wait = deadline.saturating_duration_since(Instant::now()).max(RETRY);
            let met = match awaited < self.process {
                // It answers only once it has reached those before it.
                true => call(&self.addresses[awaited], wait.min(PROMPT))
                    .map(|socket| greet(socket, &greeting, wait)),
                false => {
                    listener.accept().map(|(socket, _)| greet(socket, &greeting, wait.min(PROMPT)))
                }
            };

            match met {
                Ok(Ok((socket, other))) => {
                    if other.facts != facts {
                        differing.push((self.name(other.process), other.facts.clone()));
                    }

                    let is_expected = if awaited < self.process {
                        other.process == awaited
                    } else {
                        other.process > self.process
                    };
                    match peers.get_mut(other.process) {
                        Some(place @ None) if is_expected => *place = Some((socket, other)),
                        _ if !differing.is_empty() => break,
                        _ => {
                            return Err(Refusal::Network(format!(
                                "two processes say that they are number {}",
                                other.process
                            )));
                        }
                    }
                    continue;
                }
                Ok(Err(why)) => stranger = Some(why),
                Err(_) => {}
            }
            std::thread::sleep(RETRY);
        }

        if !differing.is_empty() {
            return Err(Refusal::Differs(differing));
        }

        if let Some(absent) = missing(&peers) {
            let aside = stranger
                .map_or(String::new(), |why| format!("; one connection was dropped: {why}"));
            let patience = humantime::format_duration(self.patience);
            return Err(Refusal::Network(format!(
                "{} did not join within {patience}{aside}",
                self.name(absent)
            )));
        }

        Link::start(self.clone(), peers.into_iter().map(|peer| Some(peer?.0)).collect()).map_err(
            |why| Refusal::Network(format!("cannot start the link between processes: {why}")),
        )
    }
}

fn call(address: &str, wait: Duration) -> io::Result<TcpStream> {
    let mut sockets = address
        .to_socket_addrs()?
        .filter_map(|address| TcpStream::connect_timeout(&address, wait).ok());
    // On one machine, a call to a port that no one listens on can reach itself.
    sockets
        .find(|socket| socket.local_addr().ok() != socket.peer_addr().ok())
        .ok_or(io::ErrorKind::NotConnected.into())
}

fn greet(
    mut socket: TcpStream,
    greeting: &Greeting,
    wait: Duration,
) -> io::Result<(TcpStream, Greeting)> {
    socket.set_nonblocking(false)?;
    socket.set_nodelay(true)?;
    socket.set_read_timeout(Some(wait))?;
    let text = serde_json::to_vec(greeting)?;
    socket.write_all(&[GREETING, &(text.len() as u32).to_le_bytes()[..], &text].concat())?;
    let mut start = [0; GREETING.len()];
    let mut length = [0; 4];
    socket.read_exact(&mut start)?;
    socket.read_exact(&mut length)?;
    if start != *GREETING || u32::from_le_bytes(length) > MAX_GREETING {
        return Err(io::Error::other("its greeting was malformed"));
    }

    let mut text = vec![0; u32::from_le_bytes(length) as usize];
    socket.read_exact(&mut text)?;
    socket.set_read_timeout(None)?;
    Ok((socket, serde_json::from_slice(&text)?))
}
