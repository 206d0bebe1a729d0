//! How much memory the process may use before the system ends it.

use std::path::Path;
use std::sync::OnceLock;

/// In bytes: the lowest of the limits of the process and of its control group, if there is any.
pub(crate) fn process_ceiling() -> Option<u64> {
    static CEILING: OnceLock<Option<u64>> = OnceLock::new();
    *CEILING.get_or_init(|| own_limits().into_iter().chain(group_limits()).min())
}

#[cfg(all(unix, feature = "server"))]
fn own_limits() -> Vec<u64> {
    let soft_limit = |resource: rlimit::Resource| resource.get_soft().ok().filter(|&limit| limit != rlimit::INFINITY);
    [rlimit::Resource::AS, rlimit::Resource::DATA].into_iter().filter_map(soft_limit).collect()
}

#[cfg(not(all(unix, feature = "server")))]
fn own_limits() -> Vec<u64> {
    Vec::new()
}

/// Of a container under either version of Linux's control groups, and of each group that the process is in.
fn group_limits() -> Vec<u64> {
    let root = Path::new("/sys/fs/cgroup");
    let groups = std::fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    let own = groups.lines().find_map(|line| line.strip_prefix("0::/")).unwrap_or_default();
    let mut files: Vec<_> = Path::new(own).ancestors().map(|group| root.join(group).join("memory.max")).collect();
    files.push(root.join("memory/memory.limit_in_bytes"));
    files.iter().filter_map(|file| std::fs::read_to_string(file).ok()?.trim().parse().ok()).collect()
}
