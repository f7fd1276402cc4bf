//! The sum over the stacks, bulges and interior loops of a vector of pairs.
//!
//! The inside pass sums over the pairs within them, which lie in later rows and earlier columns. The
//! outside pass sums over the pairs around them, in the opposite directions. Both keep their last
//! rows here, once for each kind of loop, already multiplied by the factor of the far side.

use super::BLOCK;
use super::weights::{BULGE, EXTRA, GENERIC, LONGEST, ONE_BY_ONE, ONE_BY_TWO, TWO_BY_TWO, Weights};
use crate::simd::{Aligned, Simd, Vector};

/// Rows kept: those that a loop can reach, and the one being written.
const RING: usize = LONGEST + 2;
/// After the kinds up to [`GENERIC`], a row holds its plain values and the sums of its generic loops.
const PLAIN: usize = GENERIC + 1;
const GROWN: usize = GENERIC + 2;
const PARTS: usize = GENERIC + 3;

/// The scales of 1 to `LONGEST + 1` bases that start at one position.
pub(super) type Runs = [f32; LONGEST + 1];

/// The runs that start one position sooner, at a base with this `scale`.
#[inline(always)]
pub(super) fn extended(runs: &Runs, scale: f32) -> Runs {
    std::array::from_fn(|length| if length == 0 { scale } else { scale * runs[length - 1] })
}

pub(super) struct Loops<const OUTSIDE: bool> {
    stride: usize,
    ring: Aligned<f32>,
    /// By `b` and column: the scale of the `b + 1` bases that a loop adds on its 3' strand.
    column_runs: Aligned<f32>,
    rows_begun: usize,
}

/// [`Loops`] within one row.
pub(super) struct Row<'a, const OUTSIDE: bool> {
    stride: usize,
    ring: &'a mut [f32],
    column_runs: &'a [f32],
    /// Where this row and the earlier ones have their column 0 in the ring.
    own: usize,
    earlier: [usize; LONGEST + 1],
    /// [`Weights::shapes`], with the scales of the 5' strand.
    shapes: [[f32; 8]; LONGEST + 1],
    /// The weights of a stack, and of one with a bulge on its 5' and its 3' strand.
    stacks: [&'a [f32]; 3],
}

impl<const OUTSIDE: bool> Loops<OUTSIDE> {
    #[inline(always)]
    pub fn new(columns: usize) -> Self {
        // An odd number of cache lines, so that the rows spread over all cache sets.
        let stride = ((columns.div_ceil(BLOCK) + 2) | 1) * BLOCK;
        let [ring, column_runs] =
            [RING * PARTS, LONGEST + 1].map(|x| Aligned::filled(0.0, x * stride));
        Self { stride, ring, column_runs, rows_begun: 0 }
    }

    /// Records the runs of bases that start at `column`.
    #[inline(always)]
    pub fn set_column_runs(&mut self, column: usize, runs: &Runs) {
        for (b, &run) in runs.iter().enumerate() {
            let at = if OUTSIDE { BLOCK + column - 1 } else { BLOCK + column + b };
            self.column_runs[b * self.stride + at] = run;
        }
    }

    /// Begins a row, whose loops add the bases of `runs` on their 5' strands.
    #[inline(always)]
    pub fn row<'a>(
        &'a mut self,
        weights: &Weights,
        runs: &Runs,
        stacks: [&'a [f32]; 3],
    ) -> Row<'a, OUTSIDE> {
        self.rows_begun += 1;
        let start =
            |back: usize| (self.rows_begun + RING - back) % RING * PARTS * self.stride + BLOCK;
        let mut shapes = weights.shapes;
        for a in 0..=LONGEST {
            shapes[a].iter_mut().for_each(|weight| *weight *= runs[a]);
        }
        Row {
            stride: self.stride,
            own: start(0),
            earlier: std::array::from_fn(|a| start(a + 1)),
            ring: &mut self.ring,
            column_runs: &self.column_runs[BLOCK..],
            shapes,
            stacks,
        }
    }
}

impl<const OUTSIDE: bool> Row<'_, OUTSIDE> {
    /// The sum over the loops of the pairs in the columns from `at`, which have the factors `own`.
    ///
    /// # Safety
    /// `at` must be a multiple of the lanes, and below the number of columns rounded up to
    /// [`BLOCK`]. `own` and the stacks must be rows of the profiles of the same RNA.
    #[inline(always)]
    pub unsafe fn sum<S: Simd>(&mut self, simd: S, at: usize, own: &[f32]) -> Vector<f32, S> {
        let (stride, shapes) = (self.stride, &self.shapes);
        // SAFETY: no index lies more than `LONGEST + 1` columns from the vector at `at`, and all
        // rows have `BLOCK` columns to spare on the sides that are read.
        unsafe {
            macro_rules! far {
                ($part:expr, $a:expr, $b:expr) => {{
                    let at = self.earlier[$a] + $part * stride + at;
                    let at = if OUTSIDE { at + 1 + $b } else { at - 1 - $b };
                    Vector::load_unchecked(simd, self.ring, at)
                }};
            }
            macro_rules! run {
                ($b:expr) => {
                    Vector::load_unchecked(simd, self.column_runs, $b * stride + at)
                };
            }
            // The loops of one kind with `b` unpaired bases on the 3' strand, for each listed `a`.
            macro_rules! strand {
                ($part:expr, $b:expr, [$first:expr $(, $a:expr)*]) => {{
                    let sum = far!($part, $first, $b) * shapes[$first][$b];
                    $(let sum = far!($part, $a, $b).mul_add(Vector::splat(simd, shapes[$a][$b]), sum);)*
                    sum
                }};
            }
            macro_rules! loops {
                ($part:expr, $first:expr => $of_first:tt $(, $b:expr => $a:tt)*) => {{
                    let sum = strand!($part, $first, $of_first) * run!($first);
                    $(let sum = strand!($part, $b, $a).mul_add(run!($b), sum);)*
                    sum
                }};
            }
            macro_rules! factor {
                ($kind:expr) => {
                    super::profiles::factor(simd, own, at, $kind)
                };
            }
            macro_rules! stack {
                ($index:expr, $b:expr) => {
                    Vector::load_unchecked(
                        simd,
                        self.stacks[$index],
                        at + usize::from(OUTSIDE) * (1 + $b),
                    )
                };
            }
            let straight = strand!(PLAIN, 0, [0]) * stack!(0, 0);
            let mut total = strand!(PLAIN, 0, [1]).mul_add(stack!(1, 0), straight) * run!(0);
            total = loops!(PLAIN, 1 => [0]).mul_add(stack!(2, 1), total);
            let bulges = loops!(BULGE, 0 => [2, 3, 4, 5], 1 => [3, 4], 2 => [0], 3 => [0, 1], 4 => [0, 1], 5 => [0]);
            total = bulges.mul_add(factor!(BULGE), total);
            total = loops!(ONE_BY_ONE, 1 => [1]).mul_add(factor!(ONE_BY_ONE), total);
            total = loops!(ONE_BY_TWO, 1 => [2], 2 => [1]).mul_add(factor!(ONE_BY_TWO), total);
            total = loops!(TWO_BY_TWO, 2 => [2]).mul_add(factor!(TWO_BY_TWO), total);
            let uneven = loops!(GENERIC, 2 => [3, 4, 5], 3 => [2], 4 => [2], 5 => [2]);
            let generic = (far!(GROWN, 0, 0) * shapes[0][EXTRA]).mul_add(run!(0), uneven);
            (far!(GENERIC, 2, 2) * shapes[2][EXTRA])
                .mul_add(run!(2), generic)
                .store_unchecked(self.ring, self.own + GROWN * stride + at);
            generic.mul_add(factor!(GENERIC), total)
        }
    }

    /// Keeps the `values` of the pairs in the columns from `at`, whose far sides have these factors.
    ///
    /// # Safety
    /// As for [`Self::sum`].
    #[inline(always)]
    pub unsafe fn keep<S: Simd>(
        &mut self,
        simd: S,
        at: usize,
        values: Vector<f32, S>,
        far: &[f32],
    ) {
        // SAFETY: by the caller's promise.
        unsafe {
            for kind in 0..=GENERIC {
                (values * super::profiles::factor(simd, far, at, kind))
                    .store_unchecked(self.ring, self.own + kind * self.stride + at);
            }
            values.store_unchecked(self.ring, self.own + PLAIN * self.stride + at);
        }
    }
}
