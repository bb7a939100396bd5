//! Rounds of messages between all processes, as the epochs of a timely dataflow.
//!
//! The timely worker has a thread of its own, so that heartbeats go on however long an evaluation
//! takes. Timely reports a broken socket or a message that it cannot read by a panic on one of its
//! threads; a hook turns that into an error for whoever waits here.

use std::cell::RefCell;
use std::io;
use std::net::TcpStream;
use std::rc::Rc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, Sender, TryRecvError, channel};
use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};
use timely::communication::allocator::zero_copy::allocator::TcpBuilder;
use timely::communication::allocator::zero_copy::initialize::initialize_networking_from_sockets;
use timely::communication::allocator::{Allocator, ProcessBuilder};
use timely::container::CapacityContainerBuilder;
use timely::dataflow::ProbeHandle;
use timely::dataflow::operators::core::UnorderedInput;
use timely::dataflow::operators::{Exchange, Inspect, Probe};
use timely::worker::Worker;

use super::Hosts;

/// How many heartbeats are sent in the time for which silence is borne.
const BEATS: u32 = 8;
/// How long a process waits for the others to take its last message.
const FAREWELL: Duration = Duration::from_secs(3);

/// One message for each process, or from each.
type Messages = Vec<Vec<u8>>;
type Round = Result<Messages, String>;

pub struct Link {
    hosts: Hosts,
    /// Nothing asks the worker to close the dataflow.
    ends: Mutex<(Sender<Option<Messages>>, Receiver<Round>)>,
    worker: std::thread::Thread,
    /// The first thing that went wrong. Nothing is sent after it.
    fault: OnceLock<String>,
    /// The bytes sent to other processes.
    pub sent: AtomicU64,
}

#[derive(Clone, Serialize, Deserialize)]
struct Parcel {
    from: usize,
    to: usize,
    /// Nothing in a heartbeat.
    round: Option<u64>,
    checksum: u32,
    #[serde(with = "serde_bytes")]
    bytes: Vec<u8>,
}

impl Parcel {
    fn checksum(&self) -> u32 {
        let mut hasher = crc32fast::Hasher::new();
        let address = [self.from as u64, self.to as u64, self.round.unwrap_or(u64::MAX)];
        hasher.update(address.map(u64::to_le_bytes).as_flattened());
        hasher.update(&self.bytes);
        hasher.finalize()
    }
}

impl Link {
    pub(super) fn start(hosts: Hosts, sockets: Vec<Option<TcpStream>>) -> io::Result<Link> {
        let (ask, asked) = channel();
        let (answer, answers) = channel();
        report_panics(hosts.clone(), answer.clone());
        let hooks = timely::communication::Hooks::default();
        let local = ProcessBuilder::new_typed_vector(1, hooks.refill.clone(), None);
        let (mut builders, threads) =
            initialize_networking_from_sockets(local, sockets, hosts.process, 1, hooks)?;
        let builder = builders.swap_remove(0);
        let own = hosts.clone();
        let worker = std::thread::Builder::new().name("timely:worker".into()).spawn(move || {
            match serve(builder, &own, &asked, &answer) {
                // This waits for all that was sent to leave.
                Ok(()) => drop(threads),
                Err(fault) => {
                    std::mem::forget(threads);
                    return drop(answer.send(Err(fault)));
                }
            }
            let _ = answer.send(Ok(Vec::new()));
        })?;

        let ends = (ask, answers).into();
        Ok(Link {
            hosts,
            ends,
            worker: worker.thread().clone(),
            fault: OnceLock::new(),
            sent: AtomicU64::new(0),
        })
    }

    pub fn process(&self) -> usize {
        self.hosts.process
    }

    pub fn processes(&self) -> usize {
        self.hosts.addresses.len()
    }

    pub fn is_broken(&self) -> bool {
        self.fault.get().is_some()
    }

    /// Sends each process its message, and waits for one from each.
    pub(super) fn exchange(&self, messages: Vec<Vec<u8>>) -> Round {
        if let Some(fault) = self.fault.get() {
            return Err(fault.clone());
        }
        let others = messages.iter().enumerate().filter(|(to, _)| *to != self.process());
        self.sent.fetch_add(others.map(|(_, bytes)| bytes.len() as u64).sum(), Relaxed);
        let ends = self.ends.lock().unwrap_or_else(PoisonError::into_inner);
        let _ = ends.0.send(Some(messages));
        self.worker.unpark();
        ends.1
            .recv()
            .unwrap_or_else(|_| Err("the link has closed".to_owned()))
            .map_err(|fault| self.fail(fault))
    }

    /// Ends all rounds, since the processes are no longer in step.
    pub fn fail(&self, fault: String) -> String {
        self.fault.get_or_init(|| fault).clone()
    }

    pub(super) fn malformed(&self, from: usize, why: &str) -> String {
        self.fail(malformed(&self.hosts.name(from), why))
    }

    /// After the last round.
    pub fn close(&self) {
        let ends = self.ends.lock().unwrap_or_else(PoisonError::into_inner);
        if !self.is_broken() && ends.0.send(None).is_ok() {
            self.worker.unpark();
            let _ = ends.1.recv_timeout(FAREWELL);
        }
    }
}

fn malformed(sender: &str, why: &str) -> String {
    format!("{sender} sent a malformed message: {why}")
}

fn serve(
    builder: TcpBuilder,
    hosts: &Hosts,
    asked: &Receiver<Option<Vec<Vec<u8>>>>,
    answer: &Sender<Round>,
) -> Result<(), String> {
    let mut worker =
        Worker::new(Default::default(), Allocator::Tcp(builder.build()), Some(Instant::now()));
    let probe = ProbeHandle::new();
    let arrived = Rc::new(RefCell::new(Vec::new()));
    let (mut input, mut epoch) = worker.dataflow::<u64, _, _>(|scope| {
        let arrived = Rc::clone(&arrived);
        // An ordered input would hold each heartbeat back until its epoch ends.
        let (input, stream) = scope.new_unordered_input::<CapacityContainerBuilder<Vec<Parcel>>>();
        let parcels = stream.exchange(|parcel: &Parcel| parcel.to as u64);
        parcels
            .inspect(move |parcel| arrived.borrow_mut().push(parcel.clone()))
            .probe_with(&probe);
        input
    });

    let processes = hosts.addresses.len();
    let beat = hosts.patience / BEATS;
    let mut heard = vec![Instant::now(); processes];
    let mut beaten = Instant::now();
    let mut held = Vec::<Parcel>::new();
    let mut awaited = None;
    loop {
        let mut send = |round, messages: Messages| {
            let mut output = input.activate();
            let mut session = output.session(&epoch);
            for (to, bytes) in messages.into_iter().enumerate() {
                let parcel = Parcel { from: hosts.process, to, round, checksum: 0, bytes };
                session.give(Parcel { checksum: parcel.checksum(), ..parcel });
            }
        };
        match asked.try_recv() {
            Ok(Some(messages)) => {
                let round = *awaited.insert(*epoch.time());
                send(awaited, messages);
                epoch.downgrade(&(round + 1));
            }
            Err(TryRecvError::Empty) if beaten.elapsed() >= beat => {
                send(None, vec![Vec::new(); processes]);
                beaten = Instant::now();
            }
            Err(TryRecvError::Empty) => {}
            Ok(None) | Err(TryRecvError::Disconnected) => break,
        }

        worker.step_or_park(Some(beat));
        for parcel in arrived.take() {
            let Some(heard) =
                heard.get_mut(parcel.from).filter(|_| parcel.checksum == parcel.checksum())
            else {
                return Err(malformed("a process", "its checksum is wrong"));
            };
            *heard = Instant::now();
            held.extend(parcel.round.is_some().then_some(parcel));
        }

        if let Some(round) = awaited.take_if(|round| !probe.less_equal(round)) {
            let mut parcels: Vec<Parcel> =
                held.extract_if(.., |parcel| parcel.round == Some(round)).collect();
            parcels.sort_by_key(|parcel| parcel.from);
            if !parcels.iter().map(|parcel| parcel.from).eq(0..processes) {
                return Err("a process left the search, or its message was lost".to_owned());
            }
            let _ = answer.send(Ok(parcels.into_iter().map(|parcel| parcel.bytes).collect()));
            heard.fill(Instant::now());
        }

        let quietest = (0..processes)
            .filter(|&peer| peer != hosts.process)
            .min_by_key(|&peer| heard[peer]);
        if let Some(silent) = quietest.filter(|&peer| heard[peer].elapsed() > hosts.patience) {
            let patience = humantime::format_duration(hosts.patience);
            return Err(format!("{} has not been heard from for {patience}", hosts.name(silent)));
        }
    }

    drop(epoch);
    while worker.step_or_park(Some(beat)) {}
    Ok(())
}

/// A thread of timely's that panics says why, and then sleeps until the process ends.
fn report_panics(hosts: Hosts, answer: Sender<Round>) {
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        let thread = std::thread::current();
        let Some(role) = thread.name().and_then(|name| name.strip_prefix("timely:")) else {
            return usual(panic);
        };
        let peer = role.split_once('-').and_then(|(_, number)| number.parse().ok());
        let peer = peer.map_or("a process".to_owned(), |peer| hosts.name(peer));
        let text = panic.payload_as_str();
        let _ = answer.send(Err(
            match text.and_then(|text| text.strip_prefix("timely communication error: ")) {
                Some(why) => format!("the link to {peer} was lost while {why}"),
                None => malformed(&peer, "it cannot be read"),
            },
        ));
        loop {
            std::thread::park();
        }
    }));
}
