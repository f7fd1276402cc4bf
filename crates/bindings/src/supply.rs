//! Keeps all calls in this process within the memory that the system will give.
//!
//! Rust ends the process when an allocation fails. So a step claims its estimated memory first, and
//! is refused if that does not fit beside what is in use and what other threads have claimed.
//! Measuring takes some tens of microseconds, so it is done only now and then, or when the claims
//! since the last time add up to the room that was found then.

use std::cell::Cell;
use std::path::Path;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use std::time::Instant;

use epmtools_core::{Bound, Limit, Supply};

use crate::caps::{Room, container_cap};

/// Kept free for the small allocations that nothing claims, and for reporting an error.
const RESERVE: u64 = 24 << 20;
/// The address space to allow for a thread: glibc sets aside 128 MB as it starts one.
const THREAD: u64 = 192 << 20;
/// From this size on, the allocator is asked too, since the machine itself may be too small.
const HUGE: u64 = 256 << 20;
const MEASURE_EVERY_MS: u64 = 4;

/// What can be claimed without measuring again. Its first value spares short runs any measuring.
static CREDIT: AtomicU64 = AtomicU64::new(2 << 20);
static NEXT_MEASURE_MS: AtomicU64 = AtomicU64::new(MEASURE_EVERY_MS);
/// The sum of `OWN` over all threads.
static CLAIMED: AtomicU64 = AtomicU64::new(0);

thread_local! {
    /// The latest claim of this thread, which it may not have allocated yet.
    static OWN: Cell<u64> = const { Cell::new(0) };
    /// The largest size that the allocator has granted this thread since its last release.
    static GRANTED: Cell<u64> = const { Cell::new(0) };
}

/// The memory of this process.
pub struct System {
    /// Whether the cap of a container counts. Swap may let a process pass it.
    pub heeds_container: bool,
}

impl Supply for System {
    fn claim(&self, bytes: u64) -> Result<(), Limit> {
        // An estimate covers the large tables, and a quarter more covers the rest.
        let needed = bytes.saturating_add(bytes / 4).min(1 << 56);
        if bytes > 0 {
            hold(needed);
        }
        let spend = |credit: u64| credit.checked_sub(needed);
        if is_due() || bytes > 0 && CREDIT.fetch_update(SeqCst, SeqCst, spend).is_err() {
            let (room, bound) = self.room();
            CREDIT.store(room.saturating_sub(needed), SeqCst);
            if needed >= room {
                return Err(Limit { bytes: room / 5 * 4, bound });
            }
        }
        if bytes >= HUGE.max(GRANTED.get()) { ask_allocator(needed) } else { Ok(()) }
    }

    fn release(&self) {
        hold(0);
        GRANTED.set(0);
    }

    fn threads(&self, wanted: usize) -> usize {
        let affordable = usize::try_from(measure().process / THREAD).unwrap_or(usize::MAX);
        wanted.min(affordable).max(1)
    }
}

impl System {
    /// What this thread can take now, and the cap that decides it.
    fn room(&self) -> (u64, Bound) {
        // A claim is counted before the memory is measured, so that none falls between the two.
        let others = CLAIMED.load(SeqCst).saturating_sub(OWN.get());
        let (room, bound) = match measure() {
            Room { process, container } if self.heeds_container && container < process => {
                (container, Bound::Container)
            }
            Room { process, .. } => (process, Bound::Process),
        };
        (room.saturating_sub(RESERVE + others), bound)
    }
}

fn hold(bytes: u64) {
    let earlier = OWN.replace(bytes);
    if earlier != bytes {
        CLAIMED.fetch_add(bytes.wrapping_sub(earlier), SeqCst);
    }
}

/// Whether it is time to measure again, because memory also goes to what nothing claims.
fn is_due() -> bool {
    static START: OnceLock<Instant> = OnceLock::new();
    let now = START.get_or_init(Instant::now).elapsed().as_millis() as u64;
    let is_due = now >= NEXT_MEASURE_MS.load(SeqCst);
    if is_due {
        NEXT_MEASURE_MS.store(now + MEASURE_EVERY_MS, SeqCst);
    }
    is_due
}

fn measure() -> Room {
    static CONTAINER: OnceLock<Option<u64>> = OnceLock::new();
    let root = Path::new("/");
    Room::measure(root, *CONTAINER.get_or_init(|| container_cap(root)))
}

/// Reserves the bytes and frees them untouched, which costs next to nothing.
fn ask_allocator(bytes: u64) -> Result<(), Limit> {
    let mut block = Vec::<u8>::new();
    if !usize::try_from(bytes).is_ok_and(|size| block.try_reserve_exact(size).is_ok()) {
        return Err(Limit { bytes: 0, bound: Bound::Machine });
    }
    drop(std::hint::black_box(block));
    GRANTED.set(bytes);
    Ok(())
}
