//! The backward pass, which finds the derivative of `ln Z` by each forward entry. An entry times its
//! derivative is a probability.

use std::f64::consts::LN_2;

use super::forward::{COUNTED, Done, Forward};
use super::layout::{DOWN, EXTEND, Front, Layout, OPEN, RIGHT, SITE, STATES};
use super::slabs::SLAB;
use super::{Boundary, CLASSES, Field};
use crate::dp::Match;
use crate::simd::{Real, Simd, Vector};
use crate::{Control, Result};

/// Turns `forward.matches` into probabilities. It gives the use of the boundaries if `COUNTS`, and
/// `None` if the range of `T` was too small.
#[inline(always)]
pub(super) fn backward<T: Real, S: Simd, const COUNTS: bool>(
    simd: S,
    field: &Field,
    layout: &Layout,
    forward: &mut Forward<T>,
    control: &Control,
) -> Result<Option<[Vec<Boundary>; 2]>> {
    let (lanes, zero) = (Vector::<T, S>::LANES, Vector::splat(simd, T::ZERO));
    // Names are those of the forward pass, and stand for their derivatives. In place of `H`, the
    // front holds what a match hands back to it.
    let mut front = Front::<T>::new(layout);
    let (origins, mut later, mut work) = (front.origins(), None::<&Done>, 0);
    let mut counts = [layout.rows, layout.b_stride].map(|length| {
        [(); Boundary::WEIGHTS].map(|()| vec![T::ZERO; if COUNTS { length } else { 0 }])
    });
    // Too small to count, but it keeps the derivatives of a lost path from underflowing too.
    let (mut total, floor) = (zero, Vector::splat(simd, T::ONE / T::LIMIT));

    for done in forward.slabs.iter().rev() {
        let (first, rows) = (done.slab.first, done.slab.rows.clone());
        control.check_after(SLAB * rows.len(), &mut work)?;
        let later_rows = later.map_or(0..0, |later| later.slab.rows.clone());
        if let Some(later) = later.filter(|later| later.exponent != done.exponent) {
            front.scale(&later_rows, later.exponent - done.exponent);
        }
        if later_rows.start > rows.start {
            // The forward pass left the row before the later slab.
            origins[..RIGHT]
                .iter()
                .for_each(|origin| front.values[origin + later_rows.start] = T::ZERO);
        }
        let end = T::narrow((-f64::from(done.exponent) * LN_2 - forward.log_partition).exp());
        let own = &forward.weights.0[done.starts[0]..][..SLAB * rows.len()];
        let table = &mut forward.matches.0[done.starts[1]..][..SLAB * rows.len()];
        for step in (0..SLAB).rev() {
            let (values, planes) = (&mut *front.values, layout.planes());
            for i in (rows.start / lanes..rows.end / lanes).map(|vector| vector * lanes) {
                let (cell, newer) = (step * rows.len() + i - rows.start, origins[step % 2] + i);
                // SAFETY: the forward pass has checked the slab, and the front has all rows of the
                // layout and one after them.
                unsafe {
                    let cells = planes.cells::<T, S>(simd, first + step, i);
                    let (inside, mut ended) = (cells.inside(), floor);
                    if cells.may_end {
                        ended = ended + cells.ends(end);
                    }
                    let h = Vector::load_unchecked(simd, values, newer + 1) + ended;
                    // By class: the value of going on in a gap, and that of opening it.
                    let [mut down, mut right, mut into_x, mut into_y] = [[zero; CLASSES]; 4];
                    for c in 0..CLASSES {
                        let below = Vector::load_unchecked(simd, values, origins[DOWN + c] + i + 1);
                        let beside = Vector::load_unchecked(simd, values, origins[RIGHT + c] + i);
                        (down[c], right[c]) =
                            (below * cells.a(EXTEND + c), beside * cells.b(EXTEND + c));
                        into_x[c] = below * (cells.a(OPEN + c) * cells.b(SITE + c));
                        into_y[c] = beside * (cells.b(OPEN + c) * cells.a(SITE + c));
                    }
                    let (after_y, after_x) = (h + into_x[0] + into_x[1], h + into_y[0] + into_y[1]);
                    for c in 0..CLASSES {
                        ((after_x + down[c]) & inside)
                            .store_unchecked(values, origins[DOWN + c] + i);
                        ((after_y + right[c]) & inside)
                            .store_unchecked(values, origins[RIGHT + c] + i);
                    }
                    let m = (after_y + into_y[0] + into_y[1]) & inside;
                    (Vector::widened(simd, own, cell) * m).store_unchecked(values, newer);
                    let matched = Vector::load_unchecked(simd, table, cell);
                    (matched * m).store_unchecked(table, cell);
                    total = total + m;

                    if COUNTS {
                        let mut states = [zero; COUNTED];
                        for (state, all) in states.iter_mut().zip(&forward.counted) {
                            *state = Vector::load(simd, all, done.starts[1] + cell);
                        }
                        let [begun, h, x_0, x_1, y_0, y_1] = states;
                        let (before_x, before_y) =
                            (matched + begun + y_0 + y_1, matched + begun + x_0 + x_1);
                        let opens_x = [before_x * into_x[0], before_x * into_x[1]];
                        let opens_y = [before_y * into_y[0], before_y * into_y[1]];
                        let ends = [begun * m, h * ended];
                        let extends_x =
                            [x_0.mul_add(down[0], opens_x[0]), x_1.mul_add(down[1], opens_x[1])];
                        let extends_y =
                            [y_0.mul_add(right[0], opens_y[0]), y_1.mul_add(right[1], opens_y[1])];
                        let uses = [
                            [extends_x, opens_x, opens_y, ends],
                            [extends_y, opens_y, opens_x, ends],
                        ];
                        for (side, at) in [(0, i), (1, cells.in_b)] {
                            for (sums, &used) in
                                counts[side].iter_mut().zip(uses[side].as_flattened())
                            {
                                (Vector::load(simd, sums, at) + (used & inside)).store(sums, at);
                            }
                        }
                    }
                }
            }
            if step + 2 >= SLAB && later_rows != rows {
                front.leave(simd, step % 2, &later_rows, &rows);
                for state in DOWN..if step + 1 == SLAB { STATES } else { DOWN } {
                    front.leave(simd, state, &later_rows, &rows);
                }
            }
        }
        later = Some(done);
    }
    let counted = |side: usize| {
        let boundary = |x: usize| {
            let at = if side == 0 { x } else { layout.place_in_b(x) };
            Boundary::from_array(std::array::from_fn(|weight| {
                counts[side][weight][at].into() as f32
            }))
        };
        (0..if COUNTS { field.boundaries[side].len() } else { 0 }).map(boundary).collect()
    };
    // A forward entry that underflowed mattered only if its derivative is huge, so watching the
    // derivatives tells whether this precision was enough.
    Ok((total.sum() < T::LIMIT).then(|| [0, 1].map(counted)))
}

/// The sorted matches whose probability is above `least`, after the backward pass.
#[inline(always)]
pub(super) fn probable<T: Real, S: Simd>(
    simd: S,
    forward: &Forward<T>,
    n: usize,
    least: f32,
) -> Vec<Match> {
    let (lanes, least) = (Vector::<T, S>::LANES, Vector::splat(simd, T::from(least)));
    let mut found = Vec::with_capacity(12 * n);
    for Done { slab, starts: [_, start], .. } in &forward.slabs {
        let width = slab.rows.len() as u32;
        let table = &forward.matches.0[*start..][..SLAB * slab.rows.len()];
        for (part, offset) in table.chunks(64).zip((0..).step_by(64)) {
            let mut bits = 0_u64;
            for at in 0..part.len() / lanes {
                bits |=
                    u64::from(Vector::load(simd, part, at * lanes).above(least)) << (at * lanes);
            }
            while bits != 0 {
                let cell: u32 = offset + bits.trailing_zeros();
                let row = slab.rows.start as u32 + cell % width;
                let (k, p) = (slab.first as u32 + cell / width - row, table[cell as usize].into());
                found.push(Match { i: row - 1, k: k - 1, p: (p as f32).min(1.0) });
                bits &= bits - 1;
            }
        }
    }
    // They were found by diagonal, so those of one row are in order already.
    Match::by_row(&found, n).0
}
