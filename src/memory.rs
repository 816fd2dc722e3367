//! How much memory this process may use.

use std::fs;
use std::path::Path;

/// What is assumed where the system does not say.
const FALLBACK: u64 = 8 << 30;

/// The bytes that are free or reclaimable, within the limits of the process's control groups.
pub(crate) fn available() -> u64 {
    let read = |path: &str| fs::read_to_string(path).unwrap_or_default();
    let system = available_in(&read("/proc/meminfo")).unwrap_or(FALLBACK);
    group_limit(&read("/proc/self/cgroup"), Path::new("/sys/fs/cgroup")).map_or(system, |limit| limit.min(system))
}

fn available_in(meminfo: &str) -> Option<u64> {
    let line = meminfo.lines().find_map(|line| line.strip_prefix("MemAvailable:"))?;
    Some(line.split_whitespace().next()?.parse::<u64>().ok()? * 1024)
}

/// The least limit of the process's groups and their ancestors, in either version of cgroups.
fn group_limit(memberships: &str, root: &Path) -> Option<u64> {
    let limits = memberships.lines().filter_map(|line| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (root, file) = match controllers {
            "" => (root.to_owned(), "memory.max"),
            _ if controllers.split(',').any(|name| name == "memory") => (root.join("memory"), "memory.limit_in_bytes"),
            _ => return None,
        };
        let limit_of = |group: &Path| fs::read_to_string(root.join(group).join(file)).ok()?.trim().parse().ok();
        Path::new(group.trim_start_matches('/')).ancestors().filter_map(limit_of).min()
    });
    limits.min()
}

/// A size as messages show it.
pub(crate) fn show(bytes: f64) -> String {
    indicatif::HumanBytes(bytes as u64).to_string()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tightest_limit_above_the_process_counts() {
        let root = tempfile::tempdir().unwrap();
        for (file, limit) in [
            ("jobs/memory.max", "4096\n"),
            ("jobs/one/memory.max", "max\n"),
            ("memory/old/memory.limit_in_bytes", "512\n"),
        ] {
            fs::create_dir_all(root.path().join(file).parent().unwrap()).unwrap();
            fs::write(root.path().join(file), limit).unwrap();
        }
        assert_eq!(group_limit("0::/jobs/one\n", root.path()), Some(4096));
        assert_eq!(group_limit("3:cpu:/jobs\n2:memory:/old\n", root.path()), Some(512));
        assert_eq!(group_limit("0::/\n", root.path()), None);
        assert_eq!(available_in("MemFree: 1 kB\nMemAvailable:   20 kB\n"), Some(20_480));
    }
}
