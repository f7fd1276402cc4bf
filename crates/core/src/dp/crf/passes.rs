//! The two passes over the band. The forward pass sums the weights of all alignments, `Z`. The
//! backward pass finds the derivative of `ln Z` by each forward entry; an entry times its
//! derivative is a probability.

use std::marker::PhantomData;
use std::ops::Range;

use super::row_gaps::RowGaps;
use super::{Boundary, CLASSES, Field, Marginals};
use crate::dp::band::ROW_ALIGNMENT;
use crate::simd::{Aligned, Real, Simd, Vector, WithSimd};
use crate::{Control, Result};

/// Zeros on both sides of a working row, for the diagonal step.
const PAD: usize = ROW_ALIGNMENT;
/// The forward entries that counting needs: `begin`, `H`, each `X` and each `Y`.
const STATES: usize = 2 + 2 * CLASSES;

/// Both passes in precision `T`; they give `None` if its range was too small.
pub(super) struct Passes<'a, T, const COUNTS: bool> {
    field: &'a Field<'a>,
    control: &'a Control<'a>,
    precision: PhantomData<T>,
}

/// The weights of B's boundaries, by column.
struct Columns<T> {
    extend: [Aligned<T>; CLASSES],
    open: [Aligned<T>; CLASSES],
    site: [Aligned<T>; CLASSES],
    begin: Aligned<T>,
    end: Aligned<T>,
    /// A run of ones between runs of zeros. A vector loaded from the right offset masks the lanes
    /// that lie outside a range.
    edges: [T; 3 * ROW_ALIGNMENT],
}

/// The weights of one of A's boundaries, for gaps.
#[derive(Clone, Copy)]
struct Row<T> {
    extend: [T; CLASSES],
    open: [T; CLASSES],
    site: [T; CLASSES],
}

struct Forward<T> {
    /// `M` without `begin`.
    matches: Vec<T>,
    /// The [`STATES`] tables, if counting.
    states: [Vec<T>; STATES],
    /// Each row's scale, relative to the row before, and the log of its whole scale.
    scales: Vec<(T, f64)>,
    log_partition: f64,
}

impl<'a, T: Real, const COUNTS: bool> Passes<'a, T, COUNTS> {
    pub fn new(field: &'a Field<'a>, control: &'a Control<'a>) -> Self {
        Self { field, control, precision: PhantomData }
    }

    #[inline(always)]
    fn forward<S: Simd>(&self, simd: S, rows: &[Row<T>], b: &Columns<T>) -> Result<Forward<T>> {
        let (Field { band, mode, .. }, lanes) = (self.field, Vector::<T, S>::LANES);
        let row_gaps =
            [RowGaps::<T, true>::new(simd, &b.extend[0]), RowGaps::new(simd, &b.extend[1])];
        let mut matches = vec![T::ZERO; band.table_size()];
        let mut states =
            [(); STATES].map(|()| vec![T::ZERO; if COUNTS { matches.len() } else { 0 }]);
        let mut scales = Vec::with_capacity(rows.len());
        // `H` of the last row and this, and for each class, `X` of the next row but for `extend`.
        let [mut last, mut this, mut short, mut long] = [(); 4].map(|()| b.working_row());
        let (mut last, mut this) = (&mut *last, &mut *this);
        let descending = [&mut *short, &mut *long];
        let zero = Vector::splat(simd, T::ZERO);
        let (mut scale, mut log_scale, mut log_partition) = (T::ONE, 0.0, f64::NEG_INFINITY);

        for (i, row) in rows.iter().enumerate() {
            self.control.check_row(i)?;
            let (columns, starts, ends) = (band.row(i), band.starts(*mode, i), band.ends(*mode, i));
            let boundary = &self.field.boundaries[0][i];
            let begin = if starts.is_empty() {
                T::ZERO
            } else {
                exp(f64::from(boundary.begin) + log_scale)
            };
            let above = &rows[i.saturating_sub(1)];
            let (mut total, mut ending, mut carries) = (zero, zero, [T::ZERO; CLASSES]);
            let vectors = columns.start / lanes..columns.end.div_ceil(lanes);
            for at in vectors.clone().map(|vector| vector * lanes) {
                let (cell, inside) = (band.index(i, at), b.mask(simd, &columns, at));
                let weight = Vector::load_f32(simd, &self.field.matches, cell) * scale;
                let matched = weight * Vector::load(simd, last, PAD + at - 1);
                matched.store(&mut matches, cell);
                let mut begun = zero;
                if starts.end > at {
                    begun = Vector::load(simd, &b.begin, at) * b.mask(simd, &starts, at) * begin;
                }
                let m = matched + begun;
                let (mut x, mut y) = ([zero; CLASSES], [zero; CLASSES]);
                for c in 0..CLASSES {
                    x[c] = Vector::load(simd, descending[c], PAD + at)
                        * (inside * (above.extend[c] * scale));
                }
                let before_y = m + x[0] + x[1];
                for c in 0..CLASSES {
                    let opening = before_y * (Vector::load(simd, &b.open[c], at) * row.site[c]);
                    y[c] = row_gaps[c].run(simd, at, opening, &mut carries[c]) * inside;
                }
                let (before_x, h) = (m + y[0] + y[1], before_y + y[0] + y[1]);
                for c in 0..CLASSES {
                    let opening = Vector::load(simd, &b.site[c], at) * row.open[c];
                    before_x.mul_add(opening, x[c]).store(descending[c], PAD + at);
                }
                h.store(this, PAD + at);
                total = total + h;
                if !ends.is_empty() {
                    ending = (h * b.mask(simd, &ends, at))
                        .mul_add(Vector::load(simd, &b.end, at), ending);
                }
                if COUNTS {
                    for (table, values) in states.iter_mut().zip([begun, h, x[0], x[1], y[0], y[1]])
                    {
                        values.store(table, cell);
                    }
                }
            }
            // The next row's diagonal step reads one column further left.
            this[PAD + vectors.start * lanes - 1] = T::ZERO;
            std::mem::swap(&mut last, &mut this);
            scales.push((scale, log_scale));
            if !ends.is_empty() {
                let term = ending.sum().into().ln() + f64::from(boundary.end) - log_scale;
                log_partition = log_add(log_partition, term);
            }
            // The power of two nearest to the inverse of the row's sum.
            let exponent = ((total.sum().into().to_bits() >> 52) as i64 - 1023).clamp(-100, 100);
            scale = T::narrow(f64::from_bits(((1023 - exponent) as u64) << 52));
            log_scale -= exponent as f64 * std::f64::consts::LN_2;
        }
        Ok(Forward { matches, states, scales, log_partition })
    }

    /// Turns `forward.matches` into probabilities.
    #[inline(always)]
    fn backward<S: Simd>(
        &self,
        simd: S,
        rows: &[Row<T>],
        b: &Columns<T>,
        forward: &mut Forward<T>,
    ) -> Result<Option<[Vec<Boundary>; 2]>> {
        let (Field { band, mode, .. }, lanes) = (self.field, Vector::<T, S>::LANES);
        let row_gaps =
            [RowGaps::<T, false>::new(simd, &b.extend[0]), RowGaps::new(simd, &b.extend[1])];
        // From here on, names are those of the forward pass, and stand for their derivatives.
        let [mut next, mut this, mut short, mut long] = [(); 4].map(|()| b.working_row());
        let (mut next, mut this) = (&mut *next, &mut *this);
        let descending = [&mut *short, &mut *long];
        let zero = Vector::splat(simd, T::ZERO);
        let mut counts_a = vec![Boundary::default(); if COUNTS { rows.len() } else { 0 }];
        let mut counts_b = [(); Boundary::WEIGHTS]
            .map(|()| vec![T::ZERO; if COUNTS { b.end.len() + 1 } else { 0 }]);
        // Too small to count, but it keeps the derivatives of a lost path from underflowing too.
        let (mut total, floor) = (zero, Vector::splat(simd, T::ONE / T::LIMIT));

        for (i, row) in rows.iter().enumerate().rev() {
            self.control.check_row(i)?;
            let (columns, ends) = (band.row(i), band.ends(*mode, i));
            let (scale, log_scale) = forward.scales[i];
            let log_end =
                f64::from(self.field.boundaries[0][i].end) - log_scale - forward.log_partition;
            let end = if ends.is_empty() { T::ZERO } else { exp(log_end) };
            let above = &rows[i.saturating_sub(1)];
            let (mut carries, mut row_counts) = ([T::ZERO; CLASSES], [zero; Boundary::WEIGHTS]);
            let vectors = columns.start / lanes..columns.end.div_ceil(lanes);
            for at in vectors.clone().rev().map(|vector| vector * lanes) {
                let (cell, inside) = (band.index(i, at), b.mask(simd, &columns, at));
                let mut ended = zero;
                if !ends.is_empty() {
                    ended = Vector::load(simd, &b.end, at) * b.mask(simd, &ends, at) * end;
                }
                let h = inside.mul_add(floor, Vector::load(simd, next, PAD + at + 1) + ended);
                // By class: the value of going on in a gap, and that of opening it.
                let (mut down, mut into_x) = ([zero; CLASSES], [zero; CLASSES]);
                for c in 0..CLASSES {
                    down[c] = Vector::load(simd, descending[c], PAD + at) * inside;
                    into_x[c] = down[c] * (Vector::load(simd, &b.site[c], at) * row.open[c]);
                }
                let after_y = h + into_x[0] + into_x[1];
                let (mut right, mut into_y) = ([zero; CLASSES], [zero; CLASSES]);
                for c in 0..CLASSES {
                    right[c] = row_gaps[c].run(simd, at, after_y, &mut carries[c]) * inside;
                    into_y[c] = right[c] * (Vector::load(simd, &b.open[c], at) * row.site[c]);
                }
                let (m, after_x) = (after_y + into_y[0] + into_y[1], h + into_y[0] + into_y[1]);
                for c in 0..CLASSES {
                    ((after_x + down[c]) * (above.extend[c] * scale))
                        .store(descending[c], PAD + at);
                }
                (Vector::load_f32(simd, &self.field.matches, cell) * scale * m)
                    .store(this, PAD + at);
                let matched = Vector::load(simd, &forward.matches, cell);
                (matched * m).store(&mut forward.matches, cell);
                total = total + m;

                if COUNTS {
                    let mut states = [zero; STATES];
                    for (values, table) in states.iter_mut().zip(&forward.states) {
                        *values = Vector::load(simd, table, cell);
                    }
                    let [begun, h, x_0, x_1, y_0, y_1] = states;
                    let (before_x, before_y) =
                        (matched + begun + y_0 + y_1, matched + begun + x_0 + x_1);
                    let opens_x = [before_x * into_x[0], before_x * into_x[1]];
                    let opens_y = [before_y * into_y[0], before_y * into_y[1]];
                    let (begins, ends) = (begun * m, h * ended);
                    let extends_x =
                        [x_0.mul_add(down[0], opens_x[0]), x_1.mul_add(down[1], opens_x[1])];
                    let extends_y =
                        [y_0.mul_add(right[0], opens_y[0]), y_1.mul_add(right[1], opens_y[1])];
                    let of_a = [extends_x, opens_x, opens_y, [begins, ends]];
                    let of_b = [extends_y, opens_y, opens_x, [begins, ends]];
                    for weight in 0..Boundary::WEIGHTS {
                        row_counts[weight] = row_counts[weight] + of_a.as_flattened()[weight];
                        let sums = &mut counts_b[weight];
                        (Vector::load(simd, sums, at) + of_b.as_flattened()[weight])
                            .store(sums, at);
                    }
                }
            }
            // The row above reads one column further right.
            this[PAD + vectors.end * lanes] = T::ZERO;
            std::mem::swap(&mut next, &mut this);
            if COUNTS {
                let mut sums = [0.0; Boundary::WEIGHTS];
                for weight in 0..Boundary::WEIGHTS {
                    sums[weight] = row_counts[weight].sum().into() as f32;
                }
                counts_a[i] = Boundary::from_array(sums);
            }
        }
        let columns = 0..if COUNTS { self.field.boundaries[1].len() } else { 0 };
        let column =
            |k: usize| Boundary::from_array(std::array::from_fn(|w| counts_b[w][k].into() as f32));
        // A forward entry that underflowed mattered only if its derivative is huge, so watching the
        // derivatives tells whether this precision was enough.
        Ok((total.sum() < T::LIMIT).then(|| [counts_a, columns.map(column).collect()]))
    }
}

impl<T: Real, const COUNTS: bool> WithSimd for Passes<'_, T, COUNTS> {
    type Output = Result<Option<Marginals>>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        let [a, b] = &self.field.boundaries;
        let weights = |logs: [f32; CLASSES]| logs.map(|log| T::from(log.exp()));
        let row = |x: &Boundary| Row {
            extend: weights(x.extend),
            open: weights(x.open),
            site: weights(x.site),
        };
        let (rows, columns) = (a.iter().map(row).collect::<Vec<_>>(), Columns::new(b));
        let mut forward = self.forward(simd, &rows, &columns)?;
        if !forward.log_partition.is_finite() {
            return Ok(None);
        }
        let Some(boundaries) = self.backward(simd, &rows, &columns, &mut forward)? else {
            return Ok(None);
        };
        let matches = forward.matches.into_iter().map(|p| p.into() as f32).collect();
        Ok(Some(Marginals { log_partition: forward.log_partition, matches, boundaries }))
    }
}

impl<T: Real> Columns<T> {
    #[inline(always)]
    fn new(boundaries: &[Boundary]) -> Self {
        let column = |weight: &dyn Fn(&Boundary) -> T| {
            let mut weights =
                Aligned::filled(T::ZERO, boundaries.len().next_multiple_of(ROW_ALIGNMENT));
            weights.iter_mut().zip(boundaries).for_each(|(x, boundary)| *x = weight(boundary));
            weights
        };
        Self {
            extend: [0, 1].map(|c| column(&|x| x.extend[c].exp().into())),
            open: [0, 1].map(|c| column(&|x| x.open[c].exp().into())),
            site: [0, 1].map(|c| column(&|x| x.site[c].exp().into())),
            begin: column(&|x| exp(x.begin.into())),
            end: column(&|x| exp(x.end.into())),
            edges: std::array::from_fn(|x| if x / ROW_ALIGNMENT == 1 { T::ONE } else { T::ZERO }),
        }
    }

    fn working_row(&self) -> Aligned<T> {
        Aligned::filled(T::ZERO, self.end.len() + 2 * PAD)
    }

    /// One in the lanes, from column `at`, that lie in `range`; zero in the others.
    #[inline(always)]
    fn mask<S: Simd>(&self, simd: S, range: &Range<usize>, at: usize) -> Vector<T, S> {
        let before = |column: usize| column.saturating_sub(at).min(ROW_ALIGNMENT);
        Vector::load(simd, &self.edges, ROW_ALIGNMENT - before(range.start))
            * Vector::load(simd, &self.edges, 2 * ROW_ALIGNMENT - before(range.end))
    }
}

#[inline(always)]
fn exp<T: Real>(log: f64) -> T {
    T::narrow(log.exp())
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
