//! The weights of both RNAs' boundaries and the shape of the band, laid out for vectors that run
//! along a diagonal: A's by ascending row, and B's by descending column.

use std::ops::Range;

use super::slabs::{OVERHANG, SLAB};
use super::{Boundary, CLASSES, Field};
use crate::simd::{Aligned, Real, Simd, Vector};

/// The planes of both RNAs, in the order of [`Boundary::to_array`]. The first three have one for
/// each class. Here `OPEN` includes the extension by the first base.
pub(super) const EXTEND: usize = 0;
pub(super) const OPEN: usize = CLASSES;
pub(super) const SITE: usize = 2 * CLASSES;
pub(super) const BEGIN: usize = 3 * CLASSES;
pub(super) const END: usize = BEGIN + 1;
/// The further planes of A hold diagonals, less one half: the first of a row, the first after it,
/// the first in which no alignment begins, and the first in which one may end.
const ENTERS: usize = Boundary::WEIGHTS;
const LEAVES: usize = ENTERS + 1;
const BEGINS_UNTIL: usize = ENTERS + 2;
const ENDS_FROM: usize = ENTERS + 3;
const PLANES: usize = ENTERS + 4;
/// A's planes are interleaved in blocks of this many rows.
pub(super) const BLOCK: usize = 16;

pub(super) struct Layout {
    a: Aligned<f32>,
    b: Aligned<f32>,
    /// The length of B, and that of each of its planes.
    m: usize,
    pub b_stride: usize,
    /// The number of rows, rounded up to whole blocks.
    pub rows: usize,
    /// For each block of rows, the diagonals before which and from which alignments begin and end.
    open_ends: Vec<(usize, usize)>,
}

/// A [`Layout`] as plain values, which can stay in registers.
#[derive(Clone, Copy)]
pub(super) struct Planes<'a> {
    a: &'a [f32],
    b: &'a [f32],
    m: usize,
    b_stride: usize,
    open_ends: &'a [(usize, usize)],
}

/// The vector of cells from one row on, in one diagonal.
#[derive(Clone, Copy)]
pub(super) struct Cells<'a, T: Real, S: Simd> {
    planes: Planes<'a>,
    simd: S,
    diagonal: Vector<T, S>,
    /// Where the first plane of A, and of B, has these cells.
    in_a: usize,
    pub in_b: usize,
    pub may_begin: bool,
    pub may_end: bool,
}

impl Layout {
    /// All log weights are multiplied by `flatness`.
    #[inline(always)]
    pub fn new<S: Simd>(simd: S, field: &Field, flatness: f32) -> Self {
        let (Field { band, mode, .. }, (n, m)) = (field, field.band.lengths());
        let (rows, lanes) = ((n + 1).next_multiple_of(BLOCK), Vector::<f32, S>::LANES);
        let b_stride = (m + 1).next_multiple_of(BLOCK) + 2 * OVERHANG;
        let mut a = Aligned::filled(0.0, PLANES * rows);
        let mut b = Aligned::filled(0.0, Boundary::WEIGHTS * b_stride);
        let mut open_ends = vec![(0, usize::MAX); rows / BLOCK];
        let logs = |boundary: &Boundary| {
            let mut logs = boundary.to_array();
            (0..CLASSES).for_each(|c| logs[OPEN + c] += logs[EXTEND + c]);
            logs
        };
        let blocks = a.as_chunks_mut::<BLOCK>().0.as_chunks_mut::<PLANES>().0;
        for (i, boundary) in field.boundaries[0].iter().enumerate() {
            let (row, starts, ends) = (band.row(i), band.starts(*mode, i), band.ends(*mode, i));
            let until = if starts.is_empty() { 0 } else { i + starts.end };
            let from = if ends.is_empty() { n + m + 1 } else { i + ends.start };
            let limits = [i + row.start, i + row.end, until, from].map(|x| x as u32 as f32 - 0.5);
            let (block, own) = (&mut blocks[i / BLOCK], &mut open_ends[i / BLOCK]);
            for (plane, value) in logs(boundary).into_iter().enumerate() {
                block[plane][i % BLOCK] = value;
            }
            (0..4).for_each(|x| block[ENTERS + x][i % BLOCK] = limits[x]);
            *own = (own.0.max(until), own.1.min(from));
        }
        for (k, boundary) in field.boundaries[1].iter().enumerate() {
            for (plane, log) in logs(boundary).into_iter().enumerate() {
                b[plane * b_stride + OVERHANG + m - k] = log;
            }
        }
        let of_a = blocks.iter_mut().map(|block| block[..Boundary::WEIGHTS].as_flattened_mut());
        let of_b = b.chunks_exact_mut(b_stride).map(|x| &mut x[OVERHANG..b_stride - OVERHANG]);
        for logs in of_a.chain(of_b) {
            for at in (0..logs.len()).step_by(lanes) {
                (Vector::load(simd, logs, at) * flatness).exp().store(logs, at);
            }
        }
        Self { a, b, m, b_stride, rows, open_ends }
    }

    /// Refuses rows whose cells would lie beyond the planes in the slab from this diagonal.
    #[inline(always)]
    pub fn check(&self, first: usize, rows: &Range<usize>) {
        assert!(rows.end <= self.rows && first + SLAB <= OVERHANG + self.m + rows.start);
        assert!(OVERHANG + self.m + rows.end <= first + self.b_stride);
    }

    #[inline(always)]
    pub fn planes(&self) -> Planes<'_> {
        let Self { a, b, m, b_stride, open_ends, .. } = self;
        Planes { a, b, m: *m, b_stride: *b_stride, open_ends }
    }

    /// Where B's planes have its boundary `k`.
    pub fn place_in_b(&self, k: usize) -> usize {
        OVERHANG + self.m - k
    }
}

impl<'a> Planes<'a> {
    /// # Safety
    /// [`Layout::check`] must have passed for a slab that holds these cells, and `row` must be a
    /// multiple of the lanes.
    #[inline(always)]
    pub unsafe fn cells<T: Real, S: Simd>(
        self,
        simd: S,
        diagonal: usize,
        row: usize,
    ) -> Cells<'a, T, S> {
        // SAFETY: by the caller's promise.
        let (begins_until, ends_from) = unsafe { *self.open_ends.get_unchecked(row / BLOCK) };
        Cells {
            planes: self,
            simd,
            diagonal: Vector::splat(simd, T::from(diagonal as u32 as f32)),
            in_a: row / BLOCK * BLOCK * PLANES + row % BLOCK,
            in_b: OVERHANG + self.m + row - diagonal,
            may_begin: diagonal < begins_until,
            may_end: diagonal >= ends_from,
        }
    }
}

impl<T: Real, S: Simd> Cells<'_, T, S> {
    #[inline(always)]
    pub fn a(&self, plane: usize) -> Vector<T, S> {
        // SAFETY: these cells are within the planes, by the promise with which they were made.
        unsafe { Vector::widened(self.simd, self.planes.a, self.in_a + plane * BLOCK) }
    }

    #[inline(always)]
    pub fn b(&self, plane: usize) -> Vector<T, S> {
        // SAFETY: as above.
        unsafe {
            Vector::widened(self.simd, self.planes.b, self.in_b + plane * self.planes.b_stride)
        }
    }

    /// A mask of the cells that lie in the band.
    #[inline(always)]
    pub fn inside(&self) -> Vector<T, S> {
        self.a(ENTERS).is_below(self.diagonal) & self.diagonal.is_below(self.a(LEAVES))
    }

    /// The weights of beginning in those cells that lie in the band, times a factor.
    #[inline(always)]
    pub fn begins(&self, factor: T) -> Vector<T, S> {
        (self.a(BEGIN) * self.b(BEGIN) * factor) & self.diagonal.is_below(self.a(BEGINS_UNTIL))
    }

    /// The same for ending.
    #[inline(always)]
    pub fn ends(&self, factor: T) -> Vector<T, S> {
        (self.a(END) * self.b(END) * factor) & self.a(ENDS_FROM).is_below(self.diagonal)
    }
}

/// What passes from one diagonal to the next ones, by row: `H` of the last even and the last odd
/// diagonal, then `X` of each class, then `Y`.
pub(super) struct Front<T> {
    pub values: Aligned<T>,
    stride: usize,
}

pub(super) const DOWN: usize = 2;
pub(super) const RIGHT: usize = DOWN + CLASSES;
pub(super) const STATES: usize = RIGHT + CLASSES;

impl<T: Real> Front<T> {
    pub fn new(layout: &Layout) -> Self {
        let stride = layout.rows + BLOCK;
        Self { values: Aligned::filled(T::ZERO, STATES * stride + BLOCK), stride }
    }

    /// Where each state has its row 0. There are zeros before that and after the last row.
    #[inline(always)]
    pub fn origins(&self) -> [usize; STATES] {
        std::array::from_fn(|state| BLOCK + state * self.stride)
    }

    /// Clears those of the `old` rows of a state that are not among the `new` ones.
    #[inline(always)]
    pub fn leave<S: Simd>(
        &mut self,
        simd: S,
        state: usize,
        old: &Range<usize>,
        new: &Range<usize>,
    ) {
        let (lanes, origin) = (Vector::<T, S>::LANES, BLOCK + state * self.stride);
        for rows in [old.start..new.start.min(old.end), new.end.max(old.start)..old.end] {
            for vector in rows.start / lanes..rows.end / lanes {
                Vector::splat(simd, T::ZERO).store(&mut self.values, origin + vector * lanes);
            }
        }
    }

    /// Multiplies some rows by a power of two.
    #[inline(always)]
    pub fn scale(&mut self, rows: &Range<usize>, exponent: i32) {
        for origin in self.origins() {
            let values = &mut self.values[origin..][rows.clone()];
            values.iter_mut().for_each(|value| *value *= power_of_two(exponent));
        }
    }
}

#[inline(always)]
pub(super) fn power_of_two<T: Real>(exponent: i32) -> T {
    T::narrow(f64::from_bits(((1023 + exponent).clamp(0, 2047) as u64) << 52))
}

/// The parts of a table that is filled slab by slab. Its memory is touched only as far as it is used.
pub(super) struct Growing<T>(pub Vec<T>);

impl<T: Real> Growing<T> {
    pub fn with_capacity(capacity: usize) -> Self {
        let mut values = Vec::<T>::with_capacity(capacity + BLOCK);
        values.resize(values.as_ptr().align_offset(64).min(BLOCK), T::ZERO);
        Self(values)
    }

    /// Adds zeros, and tells where they start.
    #[inline(always)]
    pub fn grow(&mut self, count: usize) -> usize {
        self.0.resize(self.0.len() + count, T::ZERO);
        self.0.len() - count
    }
}
