//! Keeping a search within its memory: caches shrink, then states move to disk, and at last it
//! stops.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use sysinfo::{ProcessRefreshKind, ProcessesToUpdate};

use crate::check::Storage;
use crate::model::{Failure, Model};
use crate::search::breadth_first::{Search, SearchResult};
use crate::value::return_freed_memory;

/// The least time between two looks at the memory in use.
const INTERVAL: Duration = Duration::from_millis(5);
/// A smaller process does not ask the system what it has.
const SMALL_PROCESS: u64 = 32 << 20;
/// What a batch and the move to disk may take between two looks, however small the budget.
const HEADROOM: u64 = 20 << 20;
/// A smaller budget cannot spare what huge pages waste.
const MIN_FOR_HUGE_PAGES: u64 = 1 << 30;

/// How much memory the process may take, and what has been done to keep to that.
pub struct Budget {
    /// What the run was given, or else what the system has, once that has been asked.
    bytes: Option<u64>,
    /// The folder that the run was given for states on disk.
    folder: Option<PathBuf>,
    last_look: Instant,
    /// Whether the states may go to disk.
    may_spill: bool,
    has_shrunk_caches: bool,
}

impl Budget {
    /// The budget that a run asks for. A tight one turns off huge pages for the process.
    pub fn new(storage: &Storage, may_spill: bool) -> Budget {
        if !may_spill || storage.memory.is_some_and(|bytes| bytes < MIN_FOR_HUGE_PAGES) {
            use_small_pages();
        }

        Budget {
            bytes: storage.memory,
            folder: storage.spill.clone(),
            last_look: Instant::now(),
            may_spill,
            has_shrunk_caches: false,
        }
    }

    /// The size of the budget, if it is known yet.
    pub fn bytes(&self) -> Option<u64> {
        self.bytes
    }

    /// The folder for states on disk.
    pub fn folder(&self) -> PathBuf {
        if let Some(folder) = &self.folder {
            return folder.clone();
        }

        // On many systems `/tmp` is itself memory.
        let on_disk = PathBuf::from("/var/tmp");
        if std::env::var_os("TMPDIR").is_none() && tempfile::tempfile_in(&on_disk).is_ok() {
            return on_disk;
        }
        std::env::temp_dir()
    }

    /// Takes the next step to save memory, if one is needed. Returns false if the search is over
    /// its budget and there is none left.
    pub fn make_room(&mut self, search: &mut Search<Model>) -> SearchResult<Failure, bool> {
        if self.last_look.elapsed() < INTERVAL {
            return Ok(true);
        }
        self.last_look = Instant::now();

        let mut used = in_use();
        if self.bytes.is_none() && used < SMALL_PROCESS {
            return Ok(true);
        }
        let budget = *self.bytes.get_or_insert_with(available);

        // Memory that the allocator only holds on to is no reason to act.
        let footprint = search.footprint();
        let threshold = budget.saturating_sub(footprint.spike + HEADROOM.max(budget / 8));
        if used > threshold {
            return_freed_memory();
            used = in_use();
        }
        let is_near = used > threshold;
        let is_over = used > budget;

        // What cannot move to disk may keep a search near its budget, so nearness alone is no
        // reason to settle. It only leaves less room for the states that wait.
        let room_for_waiting = if is_over {
            budget / 32
        } else if is_near {
            budget / 8
        } else {
            budget / 2
        };

        if (is_near || used > budget / 3 * 2) && !self.has_shrunk_caches {
            self.shrink_caches(search, budget);
        } else if is_near && self.may_spill && !search.is_on_disk() {
            search.move_to_disk(self.folder())?;
        } else if search.is_on_disk() && footprint.freeable > room_for_waiting {
            search.settle()?;
        } else if is_over {
            return Ok(false);
        }
        Ok(true)
    }

    /// Holds the caches of all workers together to a sixteenth of the budget.
    fn shrink_caches(&mut self, search: &mut Search<Model>, budget: u64) {
        self.has_shrunk_caches = true;
        use_small_pages();

        let share = budget / 16 / rayon::current_num_threads() as u64;
        for worker in search.workers.all() {
            worker.shrink(share as usize);
        }
    }
}

/// The physical memory that this process has, or 0 if the system does not say.
fn in_use() -> u64 {
    memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem as u64)
}

/// Turns off huge pages. They save about a sixth of the time, but take some 60 MB more and are slow
/// to be given back.
fn use_small_pages() {
    #[cfg(target_os = "linux")]
    let _ = rustix::thread::disable_transparent_huge_pages(true);
}

/// Four fifths of what this process could have.
fn available() -> u64 {
    let Ok(mut system) = sysinfo::System::new() else { return u64::MAX };
    let pid = sysinfo::get_current_pid().ok();
    system.refresh_memory();
    let remove_dead_processes = false;
    system.refresh_processes_specifics(
        ProcessesToUpdate::Some(pid.as_slice()),
        remove_dead_processes,
        ProcessRefreshKind::nothing(),
    );

    // A control group may allow less than the machine has.
    let own_group = pid.and_then(|pid| system.process(pid)?.cgroup_limits());
    let groups = [own_group, system.cgroup_limits()];
    let machine = machine_share(
        system.total_memory(),
        system.used_memory(),
        system.available_memory(),
        in_use(),
    );

    let limits = groups.into_iter().flatten().map(|group| group.total_memory).chain(machine);
    let least = limits.filter(|&bytes| bytes > 0).min().unwrap_or(u64::MAX);
    least / 5 * 4
}

/// What a process that has `own` bytes could have in all, or `None` if the system does not say.
///
/// On macOS `available` counts the active pages of every program, this one too, so it is nearly all
/// of the machine. What is not `used` is the better figure there. On Linux the two are the same.
fn machine_share(total: u64, used: u64, available: u64, own: u64) -> Option<u64> {
    if available == 0 {
        return None;
    }

    let unused = total.checked_sub(used).unwrap_or(available);
    let spare = unused.min(available);
    Some((spare + own).min(total))
}

#[cfg(test)]
mod tests {
    use super::machine_share;

    #[test]
    fn memory_that_programs_are_using_is_not_available() {
        // As Linux counts, and as macOS does.
        assert_eq!(machine_share(16, 10, 6, 1), Some(7));
        assert_eq!(machine_share(16, 10, 14, 1), Some(7));
        assert_eq!(machine_share(0, 0, 0, 1), None);
    }
}
