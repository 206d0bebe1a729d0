//! How much memory the process may use before the system ends it.

use std::path::Path;
use std::sync::OnceLock;

/// In bytes: the lowest of the limits of the process and of its control group, if there is any.
pub(crate) fn process_ceiling() -> Option<u64> {
    static CEILING: OnceLock<Option<u64>> = OnceLock::new();
    *CEILING.get_or_init(|| own_limits().into_iter().chain(group_limits()).min())
}

/// glibc gives each thread a heap, and a limit of the process counts each heap at the largest that it has been. So
/// under such a limit all threads share one. It must be called before any of them starts.
#[cfg(feature = "server")]
pub(crate) fn share_one_heap_if_limited() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    if !own_limits().is_empty() {
        const M_ARENA_MAX: std::ffi::c_int = -8;
        unsafe extern "C" {
            safe fn mallopt(option: std::ffi::c_int, value: std::ffi::c_int) -> std::ffi::c_int;
        }
        mallopt(M_ARENA_MAX, 1);
    }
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
