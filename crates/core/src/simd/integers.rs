//! Integer scores behind one trait, whether a single one or a vector of them, so that the Sankoff
//! recurrence is written once for both.

use pulp::Simd;

pub trait Integers: Copy {
    /// `value` in every lane. `self` only proves that the instruction set exists.
    fn splat(self, value: i32) -> Self;
    fn plus(self, term: i32) -> Self;
    fn max(self, other: Self) -> Self;
}

impl Integers for i32 {
    #[inline(always)]
    fn splat(self, value: i32) -> Self {
        value
    }

    #[inline(always)]
    fn plus(self, term: i32) -> Self {
        self + term
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Ord::max(self, other)
    }
}

#[derive(Clone, Copy)]
pub struct IntegerVector<S: Simd>(S::i32s, S);

impl<S: Simd> IntegerVector<S> {
    #[inline(always)]
    pub fn zero(simd: S) -> Self {
        Self(simd.splat_i32s(0), simd)
    }

    #[inline(always)]
    pub fn lanes(&mut self) -> &mut [i32] {
        bytemuck::cast_slice_mut(std::slice::from_mut(&mut self.0))
    }
}

impl<S: Simd> Integers for IntegerVector<S> {
    #[inline(always)]
    fn splat(self, value: i32) -> Self {
        Self(self.1.splat_i32s(value), self.1)
    }

    #[inline(always)]
    fn plus(self, term: i32) -> Self {
        Self(self.1.add_i32s(self.0, self.1.splat_i32s(term)), self.1)
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self(self.1.max_i32s(self.0, other.0), self.1)
    }
}
