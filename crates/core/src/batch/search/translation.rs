//! The gaps and ends of a profile, in the terms of forward-backward and of the Sankoff engine.

use std::array::from_fn;

use crate::dp::crf::Boundary;
use crate::dp::sankoff::Place;
use crate::dp::scan::Column;

/// The Sankoff engine's scores are whole numbers, so many to a nat.
pub(super) const UNIT: f32 = 100.0;
/// Forward-backward has two classes of insertions, whose bases go on with these probabilities. Each
/// column mixes them, so that its insertions have the right mean length.
const GOING_ON: [f32; 2] = [0.35, 0.95];
/// The log of a weight that counts for nothing.
const NEVER: f32 = -40.0;

/// The gaps and ends of a profile, as forward-backward takes them.
pub(super) fn boundaries(columns: &[Column]) -> Vec<Boundary> {
    let lengths = GOING_ON.map(|x| 1.0 / (1.0 - x));
    let boundary = |i: usize| {
        let begin = columns.get(i).map_or(NEVER, |column| column.entry.ln());
        let mut boundary = Boundary::from_array([NEVER; Boundary::WEIGHTS]);
        if let Some(before) = i.checked_sub(1).map(|i| columns[i]) {
            let length = 1.0 / (1.0 - before.longer_insertion);
            let long = ((length - lengths[0]) / (lengths[1] - lengths[0])).clamp(0.01, 0.99);
            let shares = [1.0 - long, long];
            boundary.site = from_fn(|x| (before.insertion * length * shares[x] / lengths[x]).ln());
            boundary.extend[0] = before.longer_deletion.ln();
            boundary.open[0] = (before.deletion / before.longer_deletion).ln();
            boundary.end = before.exit.ln();
        }
        Boundary { begin, ..boundary }
    };
    (0..=columns.len()).map(boundary).collect()
}

/// The same for each base of a target.
pub(super) fn boundary_of_base() -> Boundary {
    let extend = GOING_ON.map(f32::ln);
    Boundary { extend, open: extend.map(|x| -x), ..Boundary::default() }
}

/// A score in the Sankoff engine's unit.
#[inline]
pub(super) fn whole(score: f32) -> i32 {
    (score * UNIT + 0.5_f32.copysign(score)) as i32
}

/// The gaps and ends of a profile, as the Sankoff engine takes them.
pub(super) fn places(columns: &[Column]) -> Vec<Place> {
    let gap = |first: f32, further: f32| [whole((first / further).ln()).min(0), whole(further.ln())];
    let place = |i: usize| {
        let before = |by: usize| i.checked_sub(by).map(|i| &columns[i]);
        Place {
            deletion: before(2).map_or([whole(NEVER), 0], |x| gap(x.deletion, x.longer_deletion)),
            insertion: before(1).map_or([whole(NEVER), 0], |x| gap(x.insertion, x.longer_insertion)),
            start: columns.get(i).map_or(whole(NEVER), |x| whole(x.entry.ln())),
            end: before(1).map_or(whole(NEVER), |x| whole(x.exit.ln())),
        }
    };
    (0..=columns.len()).map(place).collect()
}

