//! The forward pass, which sums the weights of all alignments, `Z`.

use std::f64::consts::LN_2;
use std::ops::Range;

use super::layout::{
    DOWN, EXTEND, Front, Growing, Layout, OPEN, RIGHT, SITE, STATES, power_of_two,
};
use super::slabs::{SLAB, Slab};
use super::{CLASSES, Field, Settings};
use crate::dp::Band;
use crate::simd::{Real, Simd, Vector};
use crate::{Control, Result};

/// The front is scaled back once its sum is further from 1 than 2 to this power.
const DRIFT: i32 = 16;
/// In a pass that narrows, a row is left once it has less than this share of the front.
const NEGLIGIBLE: f32 = 1e-7;
/// The forward entries that counting needs: `begin`, `H`, each `X` and each `Y`.
pub(super) const COUNTED: usize = 2 + 2 * CLASSES;

/// A slab that has been done.
pub(super) struct Done {
    pub slab: Slab,
    /// Where it starts in the weights, and in the matches.
    pub starts: [usize; 2],
    /// Its values are the true ones times 2 to this power.
    pub exponent: i32,
}

pub(super) struct Forward<T> {
    pub slabs: Vec<Done>,
    pub weights: Growing<f32>,
    /// `M` without `begin`.
    pub matches: Growing<T>,
    /// If counting, the [`COUNTED`] tables, laid out as the matches.
    pub counted: [Vec<T>; COUNTED],
    pub log_partition: f64,
}

/// For each slab, the rows that have a cell of the band in it or in the two diagonals before.
fn reach(band: &Band) -> Vec<Range<usize>> {
    let ((n, m), mut rows) = (band.lengths(), 0..0);
    let of_slab = |first: usize| {
        while rows.start + band.row(rows.start).end + 2 <= first {
            rows.start += 1;
        }
        while rows.end <= n && rows.end + band.row(rows.end).start < first + SLAB {
            rows.end += 1;
        }
        rows.clone()
    };
    (0..=n + m).step_by(SLAB).map(of_slab).collect()
}

#[inline(always)]
pub(super) fn forward<T: Real, S: Simd, const COUNTS: bool>(
    simd: S,
    field: &Field,
    layout: &Layout,
    Settings { halvings, narrows, .. }: Settings,
    control: &Control,
) -> Result<Forward<T>> {
    let (lanes, unit) = (Vector::<T, S>::LANES, Vector::<f32, S>::LANES);
    let whole = |rows: &Range<usize>| rows.start / unit * unit..rows.end.next_multiple_of(unit);
    let (reach, (n, m)) = (reach(field.band), field.band.lengths());
    let size = SLAB * reach.iter().map(|rows| whole(rows).len()).sum::<usize>();
    let (mut weights, mut matches) = (Growing::with_capacity(size), Growing::with_capacity(size));
    let mut counted = [(); COUNTED].map(|()| vec![T::ZERO; if COUNTS { size + 16 } else { 0 }]);
    let (mut slabs, mut front) = (Vec::with_capacity(reach.len()), Front::<T>::new(layout));
    let (origins, zero) = (front.origins(), Vector::splat(simd, T::ZERO));
    let (mut last_rows, mut exponent, mut log_partition, mut work) =
        (0..0, 0, f64::NEG_INFINITY, 0);

    for (first, mut rows) in (0..).step_by(SLAB).zip(reach) {
        let vectors = last_rows.start / lanes..last_rows.end / lanes;
        macro_rules! latest {
            ($vector:expr) => {
                Vector::load(simd, &front.values, origins[0] + $vector * lanes)
                    + Vector::load(simd, &front.values, origins[1] + $vector * lanes)
            };
        }
        let mut total = zero;
        for vector in vectors.clone() {
            total = total + latest!(vector);
        }
        let total = total.sum();
        if narrows && total > T::ZERO {
            let (least, mut kept) = (Vector::splat(simd, total * T::from(NEGLIGIBLE)), vectors);
            while !kept.is_empty() && latest!(kept.start).above(least) == 0 {
                kept.start += 1;
            }
            let mut top = 0;
            while !kept.is_empty() && top == 0 {
                kept.end -= 1;
                top = (u32::BITS - latest!(kept.end).above(least).leading_zeros()) as usize;
            }
            // Rows nearer to the straight way into the last corner have more bases left to match, so
            // they may yet catch up.
            let straight = ((first + n).saturating_sub(m) / 2).clamp(rows.start, rows.end - 1);
            rows.start = rows.start.max((kept.start * lanes).min(straight));
            rows.end = rows.end.min((kept.end * lanes + top).max(straight + 1) + SLAB);
        }
        let slab = Slab { first, rows: whole(&rows) };
        let rows = slab.rows.clone();
        layout.check(first, &rows);
        control.check_after(SLAB * rows.len(), &mut work)?;
        for state in 0..STATES {
            front.leave(simd, state, &last_rows, &rows);
        }
        let drift = ((total.into().to_bits() >> 52) as i32 - 1023).clamp(-100, 100);
        if total > T::ZERO && drift.abs() > DRIFT {
            front.scale(&rows, -drift);
            exponent -= drift;
        }

        let starts = [weights.grow(SLAB * rows.len()), matches.grow(SLAB * rows.len())];
        let (own, table) = (&mut weights.0[starts[0]..], &mut matches.0[starts[1]..]);
        field.matches.fill(&slab, own, control.level);
        (0..halvings).for_each(|_| own.iter_mut().for_each(|weight| *weight = weight.sqrt()));
        let (values, begin, mut ending) = (&mut *front.values, power_of_two(exponent), zero);
        let planes = layout.planes();
        for step in 0..SLAB {
            // From the last row to the first, so that the front can be updated in place.
            for i in (rows.start / lanes..rows.end / lanes).rev().map(|vector| vector * lanes) {
                let (cell, older) = (step * rows.len() + i - rows.start, origins[step % 2] + i);
                // SAFETY: the slab has been checked, both tables have grown by its size, and the
                // front has all rows of the layout and one before them.
                unsafe {
                    let cells = planes.cells::<T, S>(simd, first + step, i);
                    let inside = cells.inside();
                    let matched = (Vector::widened(simd, own, cell)
                        * Vector::load_unchecked(simd, values, older - 1))
                        & inside;
                    matched.store_unchecked(table, cell);
                    let (mut m, mut begun) = (matched, zero);
                    if cells.may_begin {
                        begun = cells.begins(begin) & inside;
                        m = m + begun;
                    }
                    let (mut x, mut y) = ([zero; CLASSES], [zero; CLASSES]);
                    for c in 0..CLASSES {
                        x[c] = Vector::load_unchecked(simd, values, origins[DOWN + c] + i - 1)
                            & inside;
                        y[c] =
                            Vector::load_unchecked(simd, values, origins[RIGHT + c] + i) & inside;
                    }
                    let (before_y, before_x) = (m + (x[0] + x[1]), m + (y[0] + y[1]));
                    for c in 0..CLASSES {
                        (cells.a(OPEN + c) * cells.b(SITE + c))
                            .mul_add(before_x, x[c] * cells.a(EXTEND + c))
                            .store_unchecked(values, origins[DOWN + c] + i);
                        (cells.b(OPEN + c) * cells.a(SITE + c))
                            .mul_add(before_y, y[c] * cells.b(EXTEND + c))
                            .store_unchecked(values, origins[RIGHT + c] + i);
                    }
                    let h = before_y + (y[0] + y[1]);
                    h.store_unchecked(values, older);
                    if cells.may_end {
                        ending = h.mul_add(cells.ends(T::ONE), ending);
                    }
                    if COUNTS {
                        for (all, own) in counted.iter_mut().zip([begun, h, x[0], x[1], y[0], y[1]])
                        {
                            own.store(all, starts[1] + cell);
                        }
                    }
                }
            }
        }
        let ending: f64 = ending.sum().into();
        if ending != 0.0 {
            log_partition = log_add(log_partition, ending.ln() - f64::from(exponent) * LN_2);
        }
        slabs.push(Done { slab, starts, exponent });
        last_rows = rows;
    }
    Ok(Forward { slabs, weights, matches, counted, log_partition })
}

/// `ln(exp(a) + exp(b))`; NaN if either is.
fn log_add(a: f64, b: f64) -> f64 {
    let (high, low) = if a > b { (a, b) } else { (b, a) };
    if low < high - 40.0 || low == f64::NEG_INFINITY {
        high
    } else {
        high + (low - high).exp().ln_1p()
    }
}
