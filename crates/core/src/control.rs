//! How a call runs, as opposed to what it computes: instruction set, threads, memory, interruption.

use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, mpsc};
use std::time::{Duration, Instant};

use rayon::prelude::*;

use crate::simd::Level;
use crate::{Error, Result};

const POLL_INTERVAL: Duration = Duration::from_millis(50);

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
    should_stop: Option<&'a (dyn Fn(Progress) -> bool + Sync)>,
    caller: std::thread::ThreadId,
    started: Instant,
    next_poll_ms: AtomicU64,
    stopped: AtomicBool,
    stage: Mutex<Progress>,
    done: AtomicUsize,
}

impl<'a> Control<'a> {
    /// One thread, no memory limit, no interruption.
    pub fn new(level: Level) -> Self {
        Self {
            level,
            threads: 1,
            max_memory: u64::MAX,
            should_stop: None,
            caller: std::thread::current().id(),
            started: Instant::now(),
            next_poll_ms: AtomicU64::new(POLL_INTERVAL.as_millis() as u64),
            stopped: AtomicBool::new(false),
            stage: Mutex::default(),
            done: AtomicUsize::new(0),
        }
    }

    /// Polls `should_stop` about 20 times a second, always on the thread that made this value.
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

    /// Fails if the caller has asked to stop. Costs a look at the clock.
    pub fn check(&self) -> Result<()> {
        if let Some(should_stop) = self.should_stop {
            let now = self.started.elapsed();
            if now.as_millis() as u64 >= self.next_poll_ms.load(Relaxed)
                && std::thread::current().id() == self.caller
            {
                self.next_poll_ms.store((now + POLL_INTERVAL).as_millis() as u64, Relaxed);
                self.stopped.fetch_or(should_stop(self.progress()), Relaxed);
            }
        }
        if self.stopped.load(Relaxed) { Err(Error::Interrupted) } else { Ok(()) }
    }

    /// [`Self::check`] on every 16th row of a table.
    #[inline]
    pub fn check_row(&self, row: usize) -> Result<()> {
        if row % 16 == 15 { self.check() } else { Ok(()) }
    }

    /// Refuses a `task` that is estimated to need more memory than is allowed.
    pub fn require(&self, bytes: u64, task: impl Fn() -> String, cure: &'static str) -> Result<()> {
        if bytes <= self.max_memory {
            return Ok(());
        }
        Err(Error::TooLarge { task: task(), needed: bytes, limit: self.max_memory, cure })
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

    /// [`Self::map`] for the parts of one step. If steps already run in parallel, these do not.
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
        // A pool for each call: a global one would hang in a process forked by `multiprocessing`.
        let pool = (threads > 1).then(|| rayon::ThreadPoolBuilder::new().num_threads(threads));
        let Some(Ok(pool)) = pool.map(rayon::ThreadPoolBuilder::build) else {
            return items.iter().map(|item| self.check().and_then(|()| work(item))).collect();
        };
        let mut results = Vec::new();
        let (running, finished) = mpsc::channel::<()>();
        pool.in_place_scope(|scope| {
            scope.spawn(|_| {
                // Longer runs cannot be split once begun, and leave threads idle at the end.
                let singly = items.par_iter().with_max_len(1);
                results = singly.map(|x| self.check().and_then(|()| work(x))).collect();
                drop(running);
            });
            while finished.recv_timeout(POLL_INTERVAL) == Err(mpsc::RecvTimeoutError::Timeout) {
                // The workers see the outcome through `stopped`.
                let _ = self.check();
            }
        });
        results.into_iter().collect()
    }
}
