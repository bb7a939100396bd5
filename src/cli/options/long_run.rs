//! The options for a search that outgrows a sitting, the memory, or the machine.

use std::path::PathBuf;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use bytesize::ByteSize;
use clap::Args;

use super::limits::duration;
use crate::base::diagnostic::Diagnostic;
use crate::check::{Notice, Run, Storage};
use crate::cli::render::{self, json};
use crate::load::{ErrorKind, Loader};
use crate::report::{Report, Verdict};
use crate::search::cluster::{Hosts, Link};
use crate::terminal::output::{self, counted};
use crate::terminal::watchdog::Watchdog;

const MAX_PROCESSES: usize = 4096;

#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Long runs")]
pub struct LongRun {
    /// The most memory to use, such as 512M or 8G; near it, states move to disk [default: 80% of
    /// what is available]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    memory: Option<u64>,
    /// Where states go that do not fit in memory [default: TMPDIR, or /var/tmp]
    #[arg(long, value_name = "DIR", value_parser = folder)]
    spill: Option<PathBuf>,
    /// Save the search here at intervals, and when it is stopped
    #[arg(long, value_name = "DIR")]
    checkpoint: Option<PathBuf>,
    /// The time between checkpoints
    #[arg(long, value_name = "TIME", default_value = "10m", value_parser = duration)]
    checkpoint_every: Duration,
    /// Go on from the checkpoint here, and save here again unless --checkpoint says where
    #[arg(long, value_name = "DIR")]
    resume: Option<PathBuf>,
    /// Share the search among the processes in FILE, one host:port a line. The link has no
    /// authentication or encryption: use it only on a network that you trust
    #[arg(long, value_name = "FILE", requires = "process", value_parser = addresses, help_heading = "Cluster")]
    hosts: Option<Addresses>,
    /// Which line of the hosts file is this process, from 0. Process 0 prints the result
    #[arg(long, value_name = "N", requires = "hosts", help_heading = "Cluster")]
    process: Option<usize>,
    /// Give up on a process that has not joined, or has been silent, for this long
    #[arg(long, value_name = "TIME", default_value = "30s", value_parser = patience, help_heading = "Cluster")]
    peer_timeout: Duration,
    #[arg(skip)]
    link: Arc<OnceLock<Link>>,
}

#[derive(Clone)]
struct Addresses(Vec<String>);

fn size(text: &str) -> Result<u64, String> {
    // As for Java's -Xmx and for cgroups, a bare letter is a power of two.
    let binary = if text.ends_with(|last: char| "KMGT".contains(last.to_ascii_uppercase())) {
        "iB"
    } else {
        ""
    };
    match format!("{text}{binary}").parse::<ByteSize>() {
        Ok(size) if size >= ByteSize::mib(1) => Ok(size.as_u64()),
        _ => Err("expected a size of at least 1M, such as 512M or 8G".to_owned()),
    }
}

fn folder(text: &str) -> Result<PathBuf, String> {
    tempfile::tempfile_in(text)
        .map(|_| text.into())
        .map_err(|why| format!("cannot write there: {}", why.kind()))
}

fn patience(text: &str) -> Result<Duration, String> {
    let time = duration(text)?;
    Some(time)
        .filter(|time| (1..1 << 30).contains(&time.as_secs()))
        .ok_or_else(|| "expected at least a second".to_owned())
}

fn addresses(path: &str) -> Result<Addresses, String> {
    let text = crate::syntax::decode(
        &std::fs::read(path).map_err(|why| format!("cannot read it: {why}"))?,
    )
    .map_err(|error| error.message)?;
    let mut all: Vec<String> = Vec::new();
    for (number, line) in (1..).zip(text.lines()) {
        let address = line.split('#').next().unwrap_or("").trim();
        let is_address = |(host, port): (&str, &str)| {
            !host.is_empty() && port.parse::<std::num::NonZeroU16>().is_ok()
        };
        match address {
            "" => {}
            _ if !address.rsplit_once(':').is_some_and(is_address) => {
                return Err(format!("line {number} is not host:port"));
            }
            _ if all.iter().any(|earlier| earlier == address) => {
                return Err(format!("line {number} repeats {address}"));
            }
            _ => all.push(address.to_owned()),
        }
    }

    let fits = (1..=MAX_PROCESSES).contains(&all.len());
    fits.then_some(Addresses(all))
        .ok_or_else(|| format!("it must have from 1 to {MAX_PROCESSES} lines of host:port"))
}

impl LongRun {
    /// Exits if the options do not go together.
    pub fn apply(&self, run: Run, watch: &Watchdog) -> Run {
        let cluster =
            self.hosts.clone().zip(self.process).map(|(Addresses(addresses), process)| {
                if process >= addresses.len() {
                    refuse(&format!(
                        "--process must be from 0 to {}, one for each line of the hosts file",
                        addresses.len() - 1
                    ));
                } else if run.keep_going || run.graph {
                    refuse(
                        "--continue and --graph need all the states in one process, so they do \
                     not go with --hosts",
                    );
                }
                (Hosts { addresses, process, patience: self.peer_timeout }, self.link.clone())
            });

        let checkpoint = self
            .checkpoint
            .clone()
            .or(self.resume.clone())
            .map(|folder| (folder, self.checkpoint_every));
        let must_wait = checkpoint.is_some() || cluster.is_some();
        let watch = watch.clone();
        let storage = Storage {
            checkpoint,
            resume: self.resume.clone(),
            memory: self.memory,
            spill: self.spill.clone(),
        };
        let notice = move |notice: Notice| match notice {
            Notice::Searching => watch.set_slow_to_stop(must_wait),
            Notice::CheckingLiveness => watch.set_slow_to_stop(true),
            Notice::Growing(variable) => watch.note_growing(variable),
            Notice::Saving => watch.set_saving(true),
            Notice::Saved(folder) => {
                watch.set_saving(false);
                if let Some(folder) = folder.filter(|_| watch.has_stopped()) {
                    output::note(&format!(
                        "The search is saved. Go on with --resume {}",
                        folder.display()
                    ));
                }
            }
            Notice::Resumed(counts) => output::note(&format!(
                "Resumed with {} at depth {}.",
                counted(counts.distinct, "state"),
                counts.covered
            )),
            Notice::OnDisk(folder) => output::note(&format!(
                "Memory is short: states move to disk, in {}.",
                folder.display()
            )),
            Notice::Warning(warning) => output::note(&format!(
                "warning: {} ({})",
                warning.message,
                warning.help.as_deref().unwrap_or("")
            )),
        };
        Run { storage, cluster, notice: Arc::new(notice), ..run }
    }

    /// In a cluster, the first process tells the others its verdict. Gives the exit code of one
    /// that has nothing to report itself.
    pub fn finish(&self, report: &Report, as_json: bool) -> Option<u8> {
        let link = self.link.get()?;
        let follows = link.process() > 0 && report.verdict == Verdict::Incomplete;
        let own = (report.verdict.name().to_owned(), report.verdict.exit_code());
        let told = (follows || link.process() == 0).then(|| link.share(&own));
        link.close();
        let process = link.process();
        let sent = ByteSize(link.sent.load(Relaxed));
        let (result, code) = match told.filter(|_| follows) {
            Some(Ok(mut verdicts)) => verdicts.swap_remove(0),
            Some(Err(why)) => {
                return Some(render::refuse(
                    ErrorKind::System.of(Diagnostic::new(why)).into(),
                    &Loader::default(),
                    as_json,
                ));
            }
            None => {
                if report.counts.distinct > 0 && !link.is_broken() {
                    output::note(&format!("Process {process} sent {sent}."));
                }
                return None;
            }
        };

        output::note(&format!(
            "Process {process} sent {sent}. The result is \"{result}\", and process 0 has the \
             report."
        ));
        if as_json {
            let mut object = json::report(
                &Report { counts: report.counts, ..Report::default() },
                &Default::default(),
            );
            object["result"] = result.into();
            output::json(&object);
        }
        Some(code)
    }
}

fn refuse(message: &str) -> ! {
    clap::Error::raw(clap::error::ErrorKind::ArgumentConflict, format!("{message}\n")).exit()
}
