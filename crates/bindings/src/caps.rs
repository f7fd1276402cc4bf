//! The caps that the system puts on this process's memory, and the room that is left under them.
//!
//! They are read from the files in which Linux reports them. Other systems have no such files, and
//! so no caps.

use std::fs::read_to_string;
use std::path::Path;

/// The bytes that can still be taken under each kind of cap; `u64::MAX` if there is none.
#[derive(Clone, Copy)]
pub struct Room {
    /// Under `ulimit -v` and `ulimit -d`. Beyond these, an allocation fails.
    pub process: u64,
    /// Under the cap of a container or a batch job. Beyond it, the process is killed.
    pub container: u64,
}

impl Room {
    /// The room now. `root` is the folder that holds `proc` and `sys`, and `container` is the cap
    /// that [`container_cap`] gives.
    pub fn measure(root: &Path, container: Option<u64>) -> Self {
        let limits = text_of(&root.join("proc/self/limits"));
        let address = number_after(&limits, "Max address space");
        let data = number_after(&limits, "Max data size");
        let is_capped = address.or(data).or(container).is_some();
        let status =
            if is_capped { text_of(&root.join("proc/self/status")) } else { String::new() };
        let left = |cap: Option<u64>, used: &str| {
            let used = 1024 * number_after(&status, used).unwrap_or(0);
            cap.map_or(u64::MAX, |cap| cap.saturating_sub(used))
        };
        Self {
            process: left(address, "VmSize:").min(left(data, "VmData:")),
            container: left(container, "VmRSS:"),
        }
    }
}

/// The lowest cap of this process's control group (version 1 or 2) and of the groups above it.
pub fn container_cap(root: &Path) -> Option<u64> {
    // Version 1 writes "no cap" as a number near 2^63.
    const UNCAPPED: u64 = 1 << 60;
    let (groups, mounts) = (text_of(&root.join("proc/self/cgroup")), root.join("sys/fs/cgroup"));
    let cap_of = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (mount, file) = if controllers.is_empty() {
            (mounts.clone(), "memory.max")
        } else if controllers.split(',').any(|name| name == "memory") {
            (mounts.join(controllers), "memory.limit_in_bytes")
        } else {
            return None;
        };
        // A container may be told the host's name for its group, and yet have that group at the
        // top of the mount. The last of the ancestors finds it there.
        let folders = Path::new(group.trim_start_matches('/')).ancestors();
        folders.filter_map(|x| number_after(&text_of(&mount.join(x).join(file)), "")).min()
    };
    groups.lines().filter_map(cap_of).min().filter(|&cap| cap < UNCAPPED)
}

fn text_of(file: &Path) -> String {
    read_to_string(file).unwrap_or_default()
}

/// The number that follows `label` at the start of a line. "unlimited" and "max" are none.
fn number_after(text: &str, label: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
}
