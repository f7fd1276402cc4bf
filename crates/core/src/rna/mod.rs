//! Sequences, structures and pair probabilities, checked once so that algorithms can trust them.

mod pairs;
mod sequence;
mod structure;

pub use pairs::{Pair, PairProbabilities};
pub use sequence::{Base, Sequence};
pub use structure::{Constraint, Demand, Structure, is_nested};
