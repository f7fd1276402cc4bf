//! Null models, which tell how likely a find is by chance.
//!
//! Every E-value is made in the same way. The input is shuffled, the shuffles are searched as the
//! input was, and a [`Null`] is fitted to the scores of their finds. All is seeded, so the same input
//! always has the same E-values. Where the shuffles would cost too much, the finds that they would
//! give are summed from their [`Composition`] instead, in an [`Expected`]. Covarying
//! columns are weighed against their [`Descent`].

mod background;
mod composition;
mod descent;
mod enrichment;
mod expected;
mod null;
mod random;
mod shuffle;
mod structured;

pub use background::surprises_in_place;
pub use composition::Composition;
pub use descent::{Descent, Drift};
pub use enrichment::enrichment;
pub use expected::Expected;
pub use null::{Null, Tail};
pub use random::{Random, seed_of};
pub use shuffle::dinucleotide_shuffle;
pub use structured::shuffle_on_structure;
