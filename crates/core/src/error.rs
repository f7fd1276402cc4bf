//! What can go wrong. Messages are for users, so they count positions from 1.

/// The result of anything that checks its input or can be interrupted.
pub type Result<T> = std::result::Result<T, Error>;

/// Why a call gave no result.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum Error {
    /// The input is faulty; the message names the cause.
    #[error("{0}")]
    Input(String),
    /// The work would not fit in the memory allowed.
    #[error("{task} needs about {needed} bytes, over the limit of {}; {cure}", limit.bytes)]
    TooLarge {
        /// What was about to be done.
        task: String,
        /// Estimated bytes.
        needed: u64,
        /// What is allowed.
        limit: Limit,
        /// How to need less. The option that does it follows in backticks.
        cure: String,
    },
    /// Many small allocations have used up the memory that the system gives.
    #[error("out of memory")]
    OutOfMemory,
    /// The caller asked to stop.
    #[error("interrupted")]
    Interrupted,
}

/// The memory that a step may take.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Limit {
    /// Its size; 0 if that is unknown.
    pub bytes: u64,
    /// What sets it.
    pub bound: Bound,
}

/// What limits memory.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Bound {
    /// The caller's own choice.
    Chosen,
    /// A cap on the process, as `ulimit` sets it.
    Process,
    /// The cap of a container or of a batch job.
    Container,
    /// The size of the machine.
    Machine,
}

impl Error {
    /// Whether the system lacked the memory, so that the work may fit once other work has ended.
    pub fn is_shortage(&self) -> bool {
        match self {
            Self::TooLarge { limit, .. } => limit.bound != Bound::Chosen,
            other => *other == Self::OutOfMemory,
        }
    }

    /// Puts the name of the record at fault in front of the message.
    pub fn in_record(self, name: &str) -> Self {
        match self {
            Self::Input(message) if !name.is_empty() => {
                Self::Input(format!("record '{name}': {message}"))
            }
            Self::TooLarge { task, needed, limit, cure } if !name.is_empty() => {
                Self::TooLarge { task: format!("record '{name}': {task}"), needed, limit, cure }
            }
            other => other,
        }
    }
}

/// Returns an [`Error::Input`] with a formatted message.
macro_rules! refuse {
    ($($message:tt)*) => {
        return Err($crate::Error::Input(format!($($message)*)))
    };
}
pub(crate) use refuse;
