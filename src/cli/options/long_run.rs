//! The options for a search that needs more time, memory or machines than one run has: checkpoints,
//! states on disk, and clusters.

use std::num::NonZeroU16;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use bytesize::ByteSize;
use clap::Args;

use super::limits::parse_duration;
use crate::check::{Notice, Run, Storage};
use crate::search::cluster::{Hosts, Link};
use crate::syntax;
use crate::terminal::output::{self, counted};
use crate::terminal::watchdog::Watchdog;

const MAX_PROCESSES: usize = 4096;

/// The options for memory, checkpoints and clusters.
#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Long runs")]
pub struct LongRun {
    /// The most memory to use, such as 512M or 8G; near it, states move to disk [default: 80% of
    /// what is available]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    memory: Option<u64>,
    /// Where states go that do not fit in memory [default: TMPDIR, or /var/tmp]
    #[arg(long, value_name = "DIR", value_parser = parse_writable_folder)]
    spill: Option<PathBuf>,
    /// Save the search here at intervals, and when it is stopped
    #[arg(long, value_name = "DIR")]
    checkpoint: Option<PathBuf>,
    /// The time between checkpoints
    #[arg(long, value_name = "TIME", default_value = "10m", value_parser = parse_duration)]
    checkpoint_every: Duration,
    /// Go on from the checkpoint here, and save here again unless --checkpoint says where
    #[arg(long, value_name = "DIR")]
    resume: Option<PathBuf>,
    /// Share the search among the processes in FILE, one host:port a line. The link has no
    /// authentication or encryption: use it only on a network that you trust
    #[arg(long, value_name = "FILE", requires = "process", value_parser = read_hosts)]
    #[arg(help_heading = "Cluster")]
    hosts: Option<Addresses>,
    /// Which line of the hosts file is this process, from 0. Process 0 prints the result
    #[arg(long, value_name = "N", requires = "hosts", help_heading = "Cluster")]
    process: Option<usize>,
    /// Give up on a process that has not joined, or has been silent, for this long
    #[arg(long, value_name = "TIME", default_value = "30s", value_parser = parse_peer_timeout)]
    #[arg(help_heading = "Cluster")]
    peer_timeout: Duration,
    // The run fills this in when it joins the cluster.
    #[arg(skip)]
    link: Arc<OnceLock<Link>>,
}

/// The `host:port` of each process of a cluster.
#[derive(Clone)]
struct Addresses(Vec<String>);

impl LongRun {
    /// Adds these options to a run. Exits if they do not go with it.
    pub fn apply(&self, run: Run, watchdog: &Watchdog) -> Run {
        let cluster = self.hosts(&run).map(|hosts| (hosts, self.link.clone()));

        let checkpoint_folder = self.checkpoint.as_ref().or(self.resume.as_ref());
        let storage = Storage {
            checkpoint: checkpoint_folder.map(|folder| (folder.clone(), self.checkpoint_every)),
            resume: self.resume.clone(),
            memory: self.memory,
            spill: self.spill.clone(),
        };

        // A search that is stopped may have a checkpoint to write, or other processes to tell.
        let is_slow_to_stop = storage.checkpoint.is_some() || cluster.is_some();
        let watchdog = watchdog.clone();
        let notice = move |notice: Notice| on_notice(notice, &watchdog, is_slow_to_stop);
        Run { storage, cluster, notice: Arc::new(notice), ..run }
    }

    /// The link to the other processes, once a run has joined a cluster.
    pub fn link(&self) -> Option<&Link> {
        self.link.get()
    }

    /// The cluster that the options describe, if any. Exits if it cannot do this run.
    fn hosts(&self, run: &Run) -> Option<Hosts> {
        let Addresses(addresses) = self.hosts.clone()?;
        let process = self.process?;

        if process >= addresses.len() {
            let last = addresses.len() - 1;
            exit_with_conflict(&format!(
                "--process must be from 0 to {last}, one for each line of the hosts file"
            ));
        }
        if run.keep_going || run.graph {
            exit_with_conflict(
                "--continue and --graph need all the states in one process, so they do not go \
                 with --hosts",
            );
        }
        Some(Hosts { addresses, process, timeout: self.peer_timeout })
    }
}

/// Passes on what a run says of itself, to the watchdog or to the user.
fn on_notice(notice: Notice, watchdog: &Watchdog, is_slow_to_stop: bool) {
    match notice {
        Notice::Searching => watchdog.set_slow_to_stop(is_slow_to_stop),
        Notice::CheckingLiveness => watchdog.set_slow_to_stop(true),
        Notice::Growing(variable) => watchdog.set_growing(variable),
        Notice::Saving => watchdog.set_saving(true),
        Notice::Saved(folder) => {
            watchdog.set_saving(false);
            if let Some(folder) = folder
                && watchdog.must_stop()
            {
                let folder = folder.display();
                output::note(&format!("The search is saved. Go on with --resume {folder}"));
            }
        }
        Notice::Resumed(counts) => {
            let states = counted(counts.distinct, "state");
            output::note(&format!("Resumed with {states} at depth {}.", counts.covered));
        }
        Notice::OnDisk(folder) => {
            let folder = folder.display();
            output::note(&format!("Memory is short: states move to disk, in {folder}."));
        }
        Notice::Warning(warning) => {
            let help = warning.help.as_deref().unwrap_or("");
            output::note(&format!("warning: {} ({help})", warning.message));
        }
    }
}

/// Exits as clap does for arguments that do not go together.
fn exit_with_conflict(message: &str) -> ! {
    clap::Error::raw(clap::error::ErrorKind::ArgumentConflict, format!("{message}\n")).exit()
}

/// Reads a size such as `512M`, as a number of bytes.
fn parse_size(text: &str) -> Result<u64, String> {
    // As for Java's -Xmx and for cgroups, a bare letter is a power of two.
    let has_bare_letter = text.ends_with(|last: char| "KMGT".contains(last.to_ascii_uppercase()));
    let suffix = if has_bare_letter { "iB" } else { "" };

    match format!("{text}{suffix}").parse::<ByteSize>() {
        Ok(size) if size >= ByteSize::mib(1) => Ok(size.as_u64()),
        _ => Err("expected a size of at least 1M, such as 512M or 8G".to_owned()),
    }
}

/// Accepts a folder only if a file can be made in it, so that a search does not fail hours later.
fn parse_writable_folder(text: &str) -> Result<PathBuf, String> {
    match tempfile::tempfile_in(text) {
        Ok(_) => Ok(text.into()),
        Err(why) => Err(format!("cannot write there: {}", why.kind())),
    }
}

fn parse_peer_timeout(text: &str) -> Result<Duration, String> {
    let timeout = parse_duration(text)?;
    if !(1..1 << 30).contains(&timeout.as_secs()) {
        return Err("expected at least a second".to_owned());
    }
    Ok(timeout)
}

/// Reads a hosts file: one `host:port` a line, where `#` starts a comment.
fn read_hosts(path: &str) -> Result<Addresses, String> {
    let bytes = std::fs::read(path).map_err(|why| format!("cannot read it: {why}"))?;
    let text = syntax::decode(&bytes).map_err(|error| error.message)?;

    let mut addresses: Vec<String> = Vec::new();
    for (number, line) in (1..).zip(text.lines()) {
        let address = line.split('#').next().unwrap_or("").trim();
        if address.is_empty() {
            continue;
        }
        if !is_address(address) {
            return Err(format!("line {number} is not host:port"));
        }
        if addresses.iter().any(|earlier| earlier == address) {
            return Err(format!("line {number} repeats {address}"));
        }
        addresses.push(address.to_owned());
    }

    if !(1..=MAX_PROCESSES).contains(&addresses.len()) {
        return Err(format!("it must have from 1 to {MAX_PROCESSES} lines of host:port"));
    }
    Ok(Addresses(addresses))
}

fn is_address(text: &str) -> bool {
    let Some((host, port)) = text.rsplit_once(':') else { return false };
    !host.is_empty() && port.parse::<NonZeroU16>().is_ok()
}
