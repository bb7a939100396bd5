//! The thread of a link, which carries its rounds as the epochs of a timely dataflow. No other file
//! uses timely.
//!
//! The timely worker has a thread of its own, so that heartbeats go on however long an evaluation
//! takes. Timely reports a broken socket or a message that it cannot read by a panic on one of its
//! threads; a hook turns that into an error for whoever waits for a round.

use std::cell::RefCell;
use std::io;
use std::net::TcpStream;
use std::rc::Rc;
use std::sync::mpsc::{Receiver, Sender, TryRecvError};
use std::thread::Thread;
use std::time::Instant;

use serde::{Deserialize, Serialize};
use timely::communication::allocator::zero_copy::allocator::TcpBuilder;
use timely::communication::allocator::zero_copy::initialize::initialize_networking_from_sockets;
use timely::communication::allocator::{Allocator, ProcessBuilder};
use timely::container::CapacityContainerBuilder;
use timely::dataflow::ProbeHandle;
use timely::dataflow::operators::core::UnorderedInput;
use timely::dataflow::operators::{Exchange, Inspect, Probe};
use timely::worker::Worker;

use super::hosts::Hosts;
use super::messages::{Messages, Request, Round, malformed};

/// How many heartbeats are sent in the time that a process may be silent.
const HEARTBEATS: u32 = 8;

/// Starts a thread that answers each request with a reply, over a socket to each other process.
pub(super) fn spawn(
    hosts: Hosts,
    sockets: Vec<Option<TcpStream>>,
    requests: Receiver<Request>,
    replies: Sender<Round>,
) -> io::Result<Thread> {
    report_panics(hosts.clone(), replies.clone());

    let hooks = timely::communication::Hooks::default();
    let local = ProcessBuilder::new_typed_vector(1, hooks.refill.clone(), None);
    let (mut builders, socket_threads) =
        initialize_networking_from_sockets(local, sockets, hosts.process, 1, hooks)?;
    let builder = builders.swap_remove(0);

    let worker = std::thread::Builder::new().name("timely:worker".into()).spawn(move || {
        // Dropping the sockets' threads waits for all that was sent to leave. After a fault it may
        // never do so.
        let served = serve(builder, &hosts, &requests, &replies);
        match served {
            Ok(()) => drop(socket_threads),
            Err(_) => std::mem::forget(socket_threads),
        }
        let _ = replies.send(served.map(|()| Vec::new()));
    })?;
    Ok(worker.thread().clone())
}

/// Carries rounds and heartbeats until the link is closed, or something goes wrong.
fn serve(
    builder: TcpBuilder,
    hosts: &Hosts,
    requests: &Receiver<Request>,
    replies: &Sender<Round>,
) -> Result<(), String> {
    let allocator = Allocator::Tcp(builder.build());
    let mut worker = Worker::new(Default::default(), allocator, Some(Instant::now()));
    let probe = ProbeHandle::new();
    let arrived = Rc::new(RefCell::new(Vec::new()));
    let (mut input, mut epoch) = worker.dataflow::<u64, _, _>(|scope| {
        let arrived = Rc::clone(&arrived);
        // An ordered input would hold each heartbeat back until its epoch ends.
        let (input, stream) = scope.new_unordered_input::<CapacityContainerBuilder<Vec<Parcel>>>();
        stream
            .exchange(|parcel: &Parcel| parcel.to as u64)
            .inspect(move |parcel| arrived.borrow_mut().push(parcel.clone()))
            .probe_with(&probe);
        input
    });

    let interval = hosts.timeout / HEARTBEATS;
    let mut inbox = Inbox::new(hosts);
    let mut last_heartbeat = Instant::now();
    let mut awaited_round = None;
    loop {
        let mut send = |round: Option<u64>, messages: Messages| {
            let mut output = input.activate();
            let mut session = output.session(&epoch);
            for (to, bytes) in messages.into_iter().enumerate() {
                session.give(Parcel::new(hosts.process, to, round, bytes));
            }
        };
        match requests.try_recv() {
            Ok(Request::Round(messages)) => {
                let round = *epoch.time();
                send(Some(round), messages);
                epoch.downgrade(&(round + 1));
                awaited_round = Some(round);
            }
            Err(TryRecvError::Empty) if last_heartbeat.elapsed() >= interval => {
                send(None, vec![Vec::new(); hosts.addresses.len()]);
                last_heartbeat = Instant::now();
            }
            Err(TryRecvError::Empty) => {}
            Ok(Request::Close) | Err(TryRecvError::Disconnected) => break,
        }

        worker.step_or_park(Some(interval));
        for parcel in arrived.take() {
            inbox.receive(parcel)?;
        }

        // A round is over when every process has left its epoch.
        if let Some(round) = awaited_round.take_if(|round| !probe.less_equal(round)) {
            let _ = replies.send(Ok(inbox.take_round(round)?));
        }
        inbox.check_for_silence()?;
    }

    drop(epoch);
    while worker.step_or_park(Some(interval)) {}
    Ok(())
}

/// One message as timely carries it. The order of the fields is part of the format.
#[derive(Clone, Serialize, Deserialize)]
struct Parcel {
    from: usize,
    to: usize,
    /// `None` in a heartbeat.
    round: Option<u64>,
    checksum: u32,
    #[serde(with = "serde_bytes")]
    bytes: Vec<u8>,
}

impl Parcel {
    fn new(from: usize, to: usize, round: Option<u64>, bytes: Vec<u8>) -> Parcel {
        let mut parcel = Parcel { from, to, round, checksum: 0, bytes };
        parcel.checksum = parcel.compute_checksum();
        parcel
    }

    /// The checksum of its other fields.
    fn compute_checksum(&self) -> u32 {
        let mut hasher = crc32fast::Hasher::new();
        let address = [self.from as u64, self.to as u64, self.round.unwrap_or(u64::MAX)];
        hasher.update(address.map(u64::to_le_bytes).as_flattened());
        hasher.update(&self.bytes);
        hasher.finalize()
    }
}

/// What has come from the processes.
struct Inbox<'a> {
    hosts: &'a Hosts,
    /// The parcels of rounds that are not over yet.
    held: Vec<Parcel>,
    /// When each process was last heard from.
    last_heard: Vec<Instant>,
}

impl<'a> Inbox<'a> {
    fn new(hosts: &'a Hosts) -> Inbox<'a> {
        let last_heard = vec![Instant::now(); hosts.addresses.len()];
        Inbox { hosts, held: Vec::new(), last_heard }
    }

    fn receive(&mut self, parcel: Parcel) -> Result<(), String> {
        if parcel.from >= self.last_heard.len() || parcel.checksum != parcel.compute_checksum() {
            return Err(malformed("a process", "its checksum is wrong"));
        }

        self.last_heard[parcel.from] = Instant::now();
        if parcel.round.is_some() {
            self.held.push(parcel);
        }
        Ok(())
    }

    /// Takes the messages of a round that is over, which must be one from each process.
    fn take_round(&mut self, round: u64) -> Round {
        let mut parcels: Vec<Parcel> =
            self.held.extract_if(.., |parcel| parcel.round == Some(round)).collect();
        parcels.sort_by_key(|parcel| parcel.from);
        if !parcels.iter().map(|parcel| parcel.from).eq(0..self.hosts.addresses.len()) {
            return Err("a process left the search, or its message was lost".to_owned());
        }

        self.last_heard.fill(Instant::now());
        Ok(parcels.into_iter().map(|parcel| parcel.bytes).collect())
    }

    /// Fails if another process has been silent for too long.
    fn check_for_silence(&self) -> Result<(), String> {
        let hosts = self.hosts;
        let others = (0..hosts.addresses.len()).filter(|&peer| peer != hosts.process);
        if let Some(quietest) = others.min_by_key(|&peer| self.last_heard[peer])
            && self.last_heard[quietest].elapsed() > hosts.timeout
        {
            let timeout = humantime::format_duration(hosts.timeout);
            return Err(format!("{} has not been heard from for {timeout}", hosts.name(quietest)));
        }
        Ok(())
    }
}

/// Has a thread of timely's that panics reply with why, and then sleep until the process ends.
fn report_panics(hosts: Hosts, replies: Sender<Round>) {
    let usual_hook = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        let thread = std::thread::current();
        let Some(role) = thread.name().and_then(|name| name.strip_prefix("timely:")) else {
            return usual_hook(panic);
        };

        let _ = replies.send(Err(describe_panic(&hosts, role, panic.payload_as_str())));
        loop {
            std::thread::park();
        }
    }));
}

/// The fault for a panic with this text. The `role` of a socket's thread ends with the number of
/// the process at its other end.
fn describe_panic(hosts: &Hosts, role: &str, text: Option<&str>) -> String {
    let peer = match role.split_once('-').and_then(|(_, number)| number.parse().ok()) {
        Some(process) => hosts.name(process),
        None => "a process".to_owned(),
    };
    match text.and_then(|text| text.strip_prefix("timely communication error: ")) {
        Some(why) => format!("the link to {peer} was lost while {why}"),
        None => malformed(&peer, "it cannot be read"),
    }
}
