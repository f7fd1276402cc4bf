//! Sequences, structures and pair probabilities, checked once so that algorithms can trust them.

mod pairs;
mod reactivities;
mod sequence;
mod structure;

pub use pairs::{Pair, PairProbabilities};
pub use reactivities::Reactivities;
pub use sequence::{Base, Sequence};
pub use structure::{Constraint, Demand, Structure, is_nested};

/// An RNA of more bases counts as long. To keep time and memory within reach, it is by default folded
/// with a bounded span, and a table of more than this many cells squared is cut to a band.
pub const LONG: usize = 5000;
