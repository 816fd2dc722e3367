//! How much memory this process may use.

use std::fs;
use std::path::Path;

/// What is assumed where the system does not even say how much memory it has.
const FALLBACK: u64 = 8 << 30;

/// The first version of cgroups writes "no limit" as a number above this.
const UNLIMITED: u64 = 1 << 62;

/// The names under which one version of cgroups reports a group's memory, its subgroups included.
struct GroupFiles {
    folder: &'static str,
    limit: &'static str,
    usage: &'static str,
    /// The lines of `memory.stat` that count cached file pages, which the kernel takes back when
    /// memory is short. They leave out files in shared memory, which it cannot take back.
    reclaimable: [&'static str; 2],
}

const VERSION_1: GroupFiles = GroupFiles {
    folder: "memory",
    limit: "memory.limit_in_bytes",
    usage: "memory.usage_in_bytes",
    reclaimable: ["total_active_file", "total_inactive_file"],
};

const VERSION_2: GroupFiles = GroupFiles {
    folder: "",
    limit: "memory.max",
    usage: "memory.current",
    reclaimable: ["active_file", "inactive_file"],
};

/// The bytes that are free or reclaimable, both in the system and in the process's control groups.
pub(crate) fn available() -> u64 {
    let read = |path: &str| fs::read_to_string(path).unwrap_or_default();
    // macOS has no /proc. It compresses and swaps other programs' memory on demand, so the little
    // that it calls free says less than the size of the machine does.
    let system = available_in(&read("/proc/meminfo")).or_else(|| Some(installed()? / 2)).unwrap_or(FALLBACK);
    free_in_groups(&read("/proc/self/cgroup"), Path::new("/sys/fs/cgroup")).map_or(system, |free| free.min(system))
}

/// The machine's physical memory.
#[allow(unsafe_code)]
fn installed() -> Option<u64> {
    // SAFETY: `sysconf` takes no pointer and changes nothing. It returns -1 if it has no answer.
    let pages = unsafe { libc::sysconf(libc::_SC_PHYS_PAGES) };
    u64::try_from(pages).ok().filter(|&pages| pages > 0)?.checked_mul(rustix::param::page_size() as u64)
}

fn available_in(meminfo: &str) -> Option<u64> {
    let line = meminfo.lines().find_map(|line| line.strip_prefix("MemAvailable:"))?;
    Some(line.split_whitespace().next()?.parse::<u64>().ok()? * 1024)
}

/// The smallest amount that is free in any of the process's groups or their ancestors.
fn free_in_groups(memberships: &str, root: &Path) -> Option<u64> {
    let amounts = memberships.lines().filter_map(|line| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let files = match controllers {
            "" => VERSION_2,
            _ if controllers.split(',').any(|name| name == "memory") => VERSION_1,
            _ => return None,
        };
        let free_in = |group: &Path| files.free_in(&root.join(files.folder).join(group));
        Path::new(group.trim_start_matches('/')).ancestors().filter_map(free_in).min()
    });
    amounts.min()
}

impl GroupFiles {
    /// The group's limit minus the memory that it cannot give back, or `None` if it has no limit.
    fn free_in(&self, group: &Path) -> Option<u64> {
        let read = |name: &str| fs::read_to_string(group.join(name)).unwrap_or_default();
        let number = |name: &str| read(name).trim().parse::<u64>().ok();
        let limit = number(self.limit).filter(|&limit| limit < UNLIMITED)?;
        let reclaimable: u64 = read("memory.stat")
            .lines()
            .filter_map(|line| line.split_once(' ').filter(|(name, _)| self.reclaimable.contains(name)))
            .filter_map(|(_, bytes)| bytes.parse::<u64>().ok())
            .sum();
        Some(limit.saturating_sub(number(self.usage).unwrap_or(0).saturating_sub(reclaimable)))
    }
}

/// A size as messages show it.
pub(crate) fn show(bytes: f64) -> String {
    crate::units::bytes(bytes as u64)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_group_with_the_least_free_memory_counts() {
        let root = tempfile::tempdir().unwrap();
        for (file, content) in [
            ("jobs/memory.max", "4000\n"),
            ("jobs/memory.current", "3500\n"),
            ("jobs/memory.stat", "anon 2000\nfile 1500\nshmem 500\ninactive_file 700\nactive_file 300\n"),
            ("jobs/open/memory.max", "max\n"),
            ("jobs/roomy/memory.max", "2000\n"),
            ("jobs/roomy/memory.current", "100\n"),
            ("jobs/tight/memory.max", "900\n"),
            ("jobs/tight/memory.current", "100\n"),
            ("jobs/over/memory.max", "100\n"),
            ("jobs/over/memory.current", "120\n"),
            ("memory/memory.limit_in_bytes", "9223372036854771712\n"),
            ("memory/old/memory.limit_in_bytes", "500\n"),
            ("memory/old/memory.usage_in_bytes", "400\n"),
            ("memory/old/memory.stat", "active_file 1\ntotal_inactive_file 30\ntotal_active_file 20\n"),
        ] {
            fs::create_dir_all(root.path().join(file).parent().unwrap()).unwrap();
            fs::write(root.path().join(file), content).unwrap();
        }
        for (memberships, free) in [
            ("0::/jobs/open\n", Some(1500)),
            ("0::/jobs/roomy\n", Some(1500)),
            ("0::/jobs/tight\n", Some(800)),
            ("0::/jobs/over\n", Some(0)),
            ("3:cpu:/jobs\n2:memory:/old\n", Some(150)),
            ("2:memory:/\n0::/\n", None),
        ] {
            assert_eq!(free_in_groups(memberships, root.path()), free, "{memberships}");
        }
        assert_eq!(available_in("MemFree: 1 kB\nMemAvailable:   20 kB\n"), Some(20_480));
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn the_installed_memory_is_known_without_proc() {
        let meminfo = fs::read_to_string("/proc/meminfo").unwrap();
        let total = available_in(&meminfo.lines().next().unwrap().replace("MemTotal", "MemAvailable"));
        // A container may show only its own share in /proc.
        assert!(total.is_some() && installed() >= total);
    }
}
