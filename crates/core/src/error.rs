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
    #[error(
        "{task} needs about {:.2} GB, over the limit of {:.2} GB; {cure}, or raise the memory limit",
        *needed as f64 / 1e9,
        *limit as f64 / 1e9
    )]
    TooLarge {
        /// What was about to be done.
        task: String,
        /// Estimated bytes.
        needed: u64,
        /// Bytes allowed.
        limit: u64,
        /// How to need less.
        cure: &'static str,
    },
    /// The caller asked to stop.
    #[error("interrupted")]
    Interrupted,
}

impl Error {
    /// Puts the name of the record at fault in front of the message.
    pub fn in_record(self, name: &str) -> Self {
        match self {
            Self::Input(message) if !name.is_empty() => {
                Self::Input(format!("record '{name}': {message}"))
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
