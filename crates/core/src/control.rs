//! How a call runs, as opposed to what it computes: instruction set, threads, memory, interruption.

use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, mpsc};
use std::time::{Duration, Instant};

use rayon::prelude::*;

use crate::simd::{FloatMode, Level};
use crate::{Bound, Error, Limit, Result};

const POLL_INTERVAL: Duration = Duration::from_millis(50);
const CELLS_BETWEEN_CHECKS: usize = 1 << 16;
/// A [`Supply`] keeps a reserve for steps that are smaller than this, so they are not claimed.
const LEAST_CLAIM: u64 = 1 << 20;

/// The memory that the system can give. A failed allocation would end the process, so a step asks
/// here first.
pub trait Supply: Sync {
    /// Sets `bytes` aside for this thread, in place of its last claim, or tells how many there are.
    /// A claim of 0 only asks whether any are left.
    fn claim(&self, bytes: u64) -> std::result::Result<(), Limit>;

    /// Gives up this thread's claim.
    fn release(&self);

    /// How many of the `wanted` threads there is memory for.
    fn threads(&self, wanted: usize) -> usize;
}

/// A supply that never runs out.
struct Endless;

impl Supply for Endless {
    fn claim(&self, _: u64) -> std::result::Result<(), Limit> {
        Ok(())
    }

    fn release(&self) {}

    fn threads(&self, wanted: usize) -> usize {
        wanted
    }
}

/// How far a call has come.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Progress {
    /// What is being done; empty if nothing is counted.
    pub stage: &'static str,
    /// The steps of it that are done.
    pub done: usize,
    /// All its steps.
    pub total: usize,
}

/// The resources of one call.
pub struct Control<'a> {
    /// The instruction set of the kernels.
    pub level: Level,
    /// The most threads to use.
    pub threads: usize,
    /// The most bytes that one step may be estimated to need.
    pub max_memory: u64,
    /// What the system can give, whatever `max_memory` allows.
    pub supply: &'a dyn Supply,
    should_stop: Option<&'a (dyn Fn(Progress) -> bool + Sync)>,
    caller: std::thread::ThreadId,
    callers_mode: FloatMode,
    started: Instant,
    next_poll_ms: AtomicU64,
    stopped: AtomicBool,
    stage: Mutex<Progress>,
    done: AtomicUsize,
    pool: Mutex<Option<Arc<rayon::ThreadPool>>>,
}

impl<'a> Control<'a> {
    /// One thread, no memory limit, no interruption.
    pub fn new(level: Level) -> Self {
        Self {
            level,
            threads: 1,
            max_memory: u64::MAX,
            supply: &Endless,
            should_stop: None,
            caller: std::thread::current().id(),
            callers_mode: FloatMode::current(),
            started: Instant::now(),
            next_poll_ms: AtomicU64::new(POLL_INTERVAL.as_millis() as u64),
            stopped: AtomicBool::new(false),
            stage: Mutex::default(),
            done: AtomicUsize::new(0),
            pool: Mutex::default(),
        }
    }

    /// Polls `should_stop` about 20 times a second, always on the thread that made this value, and
    /// in the floating-point mode that the thread had then.
    pub fn interrupted_by(self, should_stop: &'a (dyn Fn(Progress) -> bool + Sync)) -> Self {
        Self { should_stop: Some(should_stop), ..self }
    }

    /// Starts to count a `stage` of `total` steps. Each item of [`Self::map`] is one.
    pub fn begin(&self, stage: &'static str, total: usize) {
        *self.stage.lock().expect("nothing panics with the lock") =
            Progress { stage, done: 0, total };
        self.done.store(0, Relaxed);
    }

    /// Counts one step.
    pub fn advance(&self) {
        self.done.fetch_add(1, Relaxed);
    }

    fn progress(&self) -> Progress {
        let stage = *self.stage.lock().expect("nothing panics with the lock");
        Progress { done: self.done.load(Relaxed).min(stage.total), ..stage }
    }

    /// Fails if the caller has asked to stop, or memory has run out. Costs a look at the clock.
    pub fn check(&self) -> Result<()> {
        if let Some(should_stop) = self.should_stop {
            let now = self.started.elapsed();
            if now.as_millis() as u64 >= self.next_poll_ms.load(Relaxed)
                && std::thread::current().id() == self.caller
            {
                self.next_poll_ms.store((now + POLL_INTERVAL).as_millis() as u64, Relaxed);
                // This may be inside a kernel, whose mode would turn the callback's tiny floats into 0.
                let _restore = self.callers_mode.enter();
                self.stopped.fetch_or(should_stop(self.progress()), Relaxed);
            }
        }
        if self.stopped.load(Relaxed) {
            return Err(Error::Interrupted);
        }
        self.supply.claim(0).map_err(|_| Error::OutOfMemory)
    }

    /// [`Self::check`] on every 16th row of a table.
    #[inline]
    pub fn check_row(&self, row: usize) -> Result<()> {
        if row % 16 == 15 { self.check() } else { Ok(()) }
    }

    /// [`Self::check`] whenever the `cells` of work that a caller has counted in `done` add up to a
    /// good part of a millisecond.
    #[inline]
    pub fn check_after(&self, cells: usize, done: &mut usize) -> Result<()> {
        *done += cells;
        if *done < CELLS_BETWEEN_CHECKS {
            return Ok(());
        }
        *done = 0;
        self.check()
    }

    /// Refuses a `task` that is estimated to need more memory than is allowed, or than there is.
    #[inline]
    pub fn require(&self, bytes: u64, task: impl Fn() -> String, cure: &str) -> Result<()> {
        let claimed = if bytes < LEAST_CLAIM { Ok(()) } else { self.supply.claim(bytes) };
        let limit = match claimed {
            Ok(()) if bytes <= self.max_memory => return Ok(()),
            // The lower limit is named, since raising the other would not help.
            Err(limit) if bytes <= self.max_memory => limit,
            Err(limit) if limit.bound != Bound::Machine && limit.bytes < self.max_memory => limit,
            _ => Limit { bytes: self.max_memory, bound: Bound::Chosen },
        };
        Err(Error::TooLarge { task: task(), needed: bytes, limit, cure: cure.into() })
    }

    /// Applies `work` to every item, on several threads if `worthwhile`. The results, and the
    /// error if there are several, do not depend on the number of threads.
    pub fn map<T: Sync, U: Send>(
        &self,
        items: &[T],
        worthwhile: bool,
        work: impl Fn(&T) -> Result<U> + Sync,
    ) -> Result<Vec<U>> {
        self.spread(items, worthwhile, |item| work(item).inspect(|_| self.advance()))
    }

    /// Like [`Self::map`], for the parts of one step, which do not count as progress. On a worker
    /// thread the parts run one after another, since the other threads are busy with other steps.
    pub fn map_parts<T: Sync, U: Send>(
        &self,
        parts: &[T],
        work: impl Fn(&T) -> Result<U> + Sync,
    ) -> Result<Vec<U>> {
        self.spread(parts, std::thread::current().id() == self.caller, work)
    }

    fn spread<T: Sync, U: Send>(
        &self,
        items: &[T],
        worthwhile: bool,
        work: impl Fn(&T) -> Result<U> + Sync,
    ) -> Result<Vec<U>> {
        let threads = if worthwhile { self.threads.min(items.len()) } else { 1 };
        let checked = |item| self.check().and_then(|()| work(item));
        let Some(pool) = (threads > 1).then(|| self.pool(threads)).flatten() else {
            return items.iter().map(checked).collect();
        };
        self.supply.release();
        // Work must round on a worker as it would on this thread.
        let (mut results, mode) = (Vec::new(), FloatMode::current());
        let (running, finished) = mpsc::channel::<()>();
        pool.in_place_scope(|scope| {
            scope.spawn(|_| {
                // Items are handed out one at a time. A longer run of them cannot be split once it
                // is begun, and would leave threads idle at the end.
                let singly = items.par_iter().with_max_len(1);
                let checked = |item| {
                    let _restore = mode.enter();
                    checked(item)
                };
                let released = |result| {
                    self.supply.release();
                    result
                };
                results = singly.map(checked).map(released).collect();
                drop(running);
            });
            while finished.recv_timeout(POLL_INTERVAL) == Err(mpsc::RecvTimeoutError::Timeout) {
                // The workers see the outcome through `stopped`.
                let _ = self.check();
            }
        });
        // What did not fit beside the work of the other threads may fit alone.
        let settled = |(result, item): (Result<U>, _)| match result {
            Err(error) if error.is_shortage() => checked(item),
            other => other,
        };
        results.into_iter().zip(items).map(settled).collect()
    }

    /// The threads of this call, or `None` if the system allows no more than one. They are kept from
    /// step to step, but a global pool would hang in a process forked by Python's `multiprocessing`.
    fn pool(&self, wanted: usize) -> Option<Arc<rayon::ThreadPool>> {
        let mut pool = self.pool.lock().expect("nothing panics with the lock");
        let present = pool.as_ref().map_or(1, |pool| pool.current_num_threads());
        let threads = if wanted > present { self.supply.threads(wanted) } else { present };
        if threads > present
            && let Ok(larger) = rayon::ThreadPoolBuilder::new().num_threads(threads).build()
        {
            *pool = Some(Arc::new(larger));
        }
        pool.clone()
    }
}

#[cfg(all(test, target_arch = "x86_64"))]
mod tests {
    use std::hint::black_box;

    use super::*;

    fn flushes_to_zero() -> bool {
        black_box(black_box(f32::MIN_POSITIVE) / black_box(2.0)).to_bits() == 0
    }

    #[test]
    fn the_callback_runs_in_the_callers_mode_and_the_kernel_gets_its_own_back() {
        let seen = Mutex::new(Vec::new());
        let should_stop = |_| {
            seen.lock().unwrap().push(flushes_to_zero());
            false
        };
        let control = Control::new(Level::best()).interrupted_by(&should_stop);
        std::thread::sleep(POLL_INTERVAL);
        let in_kernel = control.level.compiled(|| {
            let before = flushes_to_zero();
            control.check().unwrap();
            [before, flushes_to_zero()]
        });
        assert_eq!(*seen.lock().unwrap(), [false]);
        assert_eq!(in_kernel, [true, true]);
        assert!(!flushes_to_zero());
    }

    #[test]
    fn work_has_the_mode_of_its_caller_on_any_number_of_threads() {
        for threads in [1, 3] {
            let mut control = Control::new(Level::best());
            control.threads = threads;
            let modes = || control.map(&[(); 6], true, |()| Ok(flushes_to_zero())).unwrap();
            assert_eq!(control.level.compiled(modes), [true; 6]);
            assert_eq!(modes(), [false; 6]);
        }
    }
}
