//! The checks of memory that Python and the conversions ask for.

use std::path::PathBuf;

use epmtools_core::{Error, Supply};
use pyo3::prelude::*;

use crate::caps::{Room, container_cap};
use crate::run::{Resources, exception};
use crate::supply::System;

/// Raises `MemoryError` unless there is room for a conversion that takes about these `bytes`.
pub fn make_sure_of(bytes: usize) -> PyResult<()> {
    let system = System { heeds_container: false };
    let claimed = system.claim(bytes as u64);
    system.release();
    claimed.map_err(|_| exception(Error::OutOfMemory))
}

/// Refuses a `task` outside the core that is estimated to need too many `bytes`.
#[pyfunction]
pub fn require_memory(
    py: Python,
    bytes: u64,
    task: &str,
    cure: &str,
    resources: Resources,
) -> PyResult<()> {
    resources.run(py, |control| control.require(bytes, || task.into(), cure))
}

/// How many of the `wanted` threads there is memory for; at least one.
#[pyfunction]
pub fn affordable_threads(wanted: usize) -> usize {
    System { heeds_container: false }.threads(wanted)
}

/// The bytes left under the caps of the process and of its container, as the `proc` and `sys` in
/// the folder `root` report them.
#[pyfunction]
pub fn memory_room(root: PathBuf) -> (u64, u64) {
    let Room { process, container } = Room::measure(&root, container_cap(&root));
    (process, container)
}
