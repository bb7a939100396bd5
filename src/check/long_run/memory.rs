//! Keeping a search within its memory: caches shrink, then states move to disk, and at last it
//! stops.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use crate::check::Storage;
use crate::model::{Failure, Model};
use crate::search::breadth_first::{Going, Search};
use crate::value::return_freed_memory;

const INTERVAL: Duration = Duration::from_millis(5);
/// A smaller process does not ask the system what it has.
const SMALL: u64 = 32 << 20;
/// What a batch and the move to disk may take between two looks, however small the budget.
const HEADROOM: u64 = 20 << 20;
/// A smaller budget cannot spare what huge pages waste.
const ROOMY: u64 = 1 << 30;

pub struct Budget {
    bytes: Option<u64>,
    folder: Option<PathBuf>,
    looked: Instant,
    /// Whether the states may go to disk.
    spills: bool,
    has_shrunk: bool,
}

fn in_use() -> u64 {
    memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem as u64)
}

/// Huge pages save about a sixth of the time, but take some 60 MB more and are slow to be given
/// back.
fn use_small_pages() {
    #[cfg(target_os = "linux")]
    let _ = rustix::thread::disable_transparent_huge_pages(true);
}

/// Four fifths of what this process could have.
fn available() -> u64 {
    use sysinfo::{ProcessRefreshKind, ProcessesToUpdate};
    let (Ok(mut system), own) = (sysinfo::System::new(), sysinfo::get_current_pid().ok()) else {
        return u64::MAX;
    };
    system.refresh_memory();
    system.refresh_processes_specifics(
        ProcessesToUpdate::Some(own.as_slice()),
        false,
        ProcessRefreshKind::nothing(),
    );
    let groups = [own.and_then(|own| system.process(own)?.cgroup_limits()), system.cgroup_limits()];
    let machine = machine_share(
        system.total_memory(),
        system.used_memory(),
        system.available_memory(),
        in_use(),
    );
    let limits = groups.into_iter().flatten().map(|group| group.total_memory).chain(machine);
    limits.filter(|&bytes| bytes > 0).min().unwrap_or(u64::MAX) / 5 * 4
}

/// What a process that has `own` bytes could have in all, or nothing if the system does not say.
///
/// On macOS `available` counts the active pages of every program, this one too, so it is nearly all
/// of the machine. What is not `used` is the better figure there. On Linux the two are the same.
fn machine_share(total: u64, used: u64, available: u64, own: u64) -> Option<u64> {
    let spare = total.checked_sub(used).map_or(available, |unused| unused.min(available));
    (available > 0).then(|| (spare + own).min(total))
}

impl Budget {
    pub fn new(storage: &Storage, spills: bool) -> Budget {
        if !spills || storage.memory.is_some_and(|bytes| bytes < ROOMY) {
            use_small_pages();
        }
        Budget {
            bytes: storage.memory,
            folder: storage.spill.clone(),
            looked: Instant::now(),
            spills,
            has_shrunk: false,
        }
    }

    pub fn bytes(&self) -> Option<u64> {
        self.bytes
    }

    pub fn folder(&self) -> PathBuf {
        // On many systems `/tmp` is itself memory.
        let is_fit = |folder: &PathBuf| {
            std::env::var_os("TMPDIR").is_none() && tempfile::tempfile_in(folder).is_ok()
        };
        self.folder
            .clone()
            .or_else(|| Some("/var/tmp".into()).filter(is_fit))
            .unwrap_or_else(std::env::temp_dir)
    }

    /// False if there is no way left to make room.
    pub fn make_room(&mut self, search: &mut Search<Model>) -> Going<Failure, bool> {
        if self.looked.elapsed() < INTERVAL {
            return Ok(true);
        }

        self.looked = Instant::now();
        let mut used = in_use();
        let budget = match self.bytes {
            None if used < SMALL => return Ok(true),
            _ => *self.bytes.get_or_insert_with(available),
        };
        let (held, sudden) = search.footprint();
        let near = budget.saturating_sub(sudden + HEADROOM.max(budget / 8));
        if used > near {
            return_freed_memory();
            used = in_use();
        }

        let is_near = used > near;
        let waiting_room = match used > budget {
            true => budget / 32,
            false if is_near => budget / 8,
            false => budget / 2,
        };
        if (is_near || used > budget / 3 * 2) && !std::mem::replace(&mut self.has_shrunk, true) {
            use_small_pages();
            let share = budget / 16 / rayon::current_num_threads() as u64;
            search.crew.all().for_each(|worker| worker.shrink(share as usize));
        } else if is_near && self.spills && !search.is_on_disk() {
            search.move_to_disk(self.folder())?;
        } else if search.is_on_disk() && held > waiting_room {
            // What cannot move to disk may keep a search near its budget, so nearness alone is not
            // enough.
            search.settle()?;
        } else if used > budget {
            return Ok(false);
        }
        Ok(true)
    }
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
