//! A register of floats, generic over precision as well as over the instruction set.
#![allow(unsafe_code)]

use std::ops::{Add, AddAssign, BitAnd, Div, Mul, MulAssign};

use bytemuck::Pod;
use pulp::Simd;

/// `f32`, in which kernels run first, or `f64`, in which they run again if its range was too small.
pub trait Real:
    Pod
    + PartialOrd
    + From<f32>
    + Into<f64>
    + Add<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + AddAssign
    + MulAssign
{
    const ZERO: Self;
    const ONE: Self;
    /// Anything that underflowed, times at most this, is still below 1e-10.
    const LIMIT: Self;
    type Register<S: Simd>: Pod;

    fn narrow(value: f64) -> Self;
    fn splat<S: Simd>(simd: S, value: Self) -> Self::Register<S>;
    fn plus<S: Simd>(simd: S, a: Self::Register<S>, b: Self::Register<S>) -> Self::Register<S>;
    fn times<S: Simd>(simd: S, a: Self::Register<S>, b: Self::Register<S>) -> Self::Register<S>;
    fn fused<S: Simd>(simd: S, operands: [Self::Register<S>; 3]) -> Self::Register<S>;
    fn sum<S: Simd>(simd: S, a: Self::Register<S>) -> Self;
    fn is_below<S: Simd>(simd: S, a: Self::Register<S>, b: Self::Register<S>) -> Self::Register<S>;
    fn and<S: Simd>(simd: S, a: Self::Register<S>, b: Self::Register<S>) -> Self::Register<S>;
}

macro_rules! real {
    ($float:ty, $limit:expr, $lanes:ident, $splat:ident, $add:ident, $mul:ident, $fma:ident, $sum:ident, $less:ident, $select:ident, $and:ident) => {
        impl Real for $float {
            const ZERO: Self = 0.0;
            const ONE: Self = 1.0;
            const LIMIT: Self = $limit;
            type Register<S: Simd> = S::$lanes;

            #[inline(always)]
            fn narrow(value: f64) -> Self {
                value as Self
            }
            #[inline(always)]
            fn splat<S: Simd>(simd: S, value: Self) -> S::$lanes {
                simd.$splat(value)
            }
            #[inline(always)]
            fn plus<S: Simd>(simd: S, a: S::$lanes, b: S::$lanes) -> S::$lanes {
                simd.$add(a, b)
            }
            #[inline(always)]
            fn times<S: Simd>(simd: S, a: S::$lanes, b: S::$lanes) -> S::$lanes {
                simd.$mul(a, b)
            }
            #[inline(always)]
            fn fused<S: Simd>(simd: S, [a, b, c]: [S::$lanes; 3]) -> S::$lanes {
                simd.$fma(a, b, c)
            }
            #[inline(always)]
            fn sum<S: Simd>(simd: S, a: S::$lanes) -> Self {
                simd.$sum(a)
            }
            #[inline(always)]
            fn is_below<S: Simd>(simd: S, a: S::$lanes, b: S::$lanes) -> S::$lanes {
                simd.$select(simd.$less(a, b), simd.$splat(Self::from_bits(!0)), simd.$splat(0.0))
            }
            #[inline(always)]
            fn and<S: Simd>(simd: S, a: S::$lanes, b: S::$lanes) -> S::$lanes {
                simd.$and(a, b)
            }
        }
    };
}
real!(
    f32,
    1e28,
    f32s,
    splat_f32s,
    add_f32s,
    mul_f32s,
    mul_add_f32s,
    reduce_sum_f32s,
    less_than_f32s,
    select_f32s,
    and_f32s
);
real!(
    f64,
    1e298,
    f64s,
    splat_f64s,
    add_f64s,
    mul_f64s,
    mul_add_f64s,
    reduce_sum_f64s,
    less_than_f64s,
    select_f64s,
    and_f64s
);

#[derive(Clone, Copy)]
pub struct Vector<T: Real, S: Simd>(T::Register<S>, S);

impl<T: Real, S: Simd> Vector<T, S> {
    /// A divisor of 16.
    pub const LANES: usize = size_of::<T::Register<S>>() / size_of::<T>();

    #[inline(always)]
    pub fn splat(simd: S, value: T) -> Self {
        Self(T::splat(simd, value), simd)
    }

    #[inline(always)]
    pub fn load(simd: S, values: &[T], at: usize) -> Self {
        Self(bytemuck::pod_read_unaligned(bytemuck::cast_slice(&values[at..][..Self::LANES])), simd)
    }

    #[inline(always)]
    pub fn store(self, values: &mut [T], at: usize) {
        bytemuck::cast_slice_mut(&mut values[at..][..Self::LANES])
            .copy_from_slice(bytemuck::bytes_of(&self.0));
    }

    /// As [`Self::load_unchecked`], from single precision.
    ///
    /// # Safety
    /// `at + LANES` must be at most `values.len()`.
    #[inline(always)]
    pub unsafe fn widened(simd: S, values: &[f32], at: usize) -> Self {
        debug_assert!(at + Self::LANES <= values.len());
        if size_of::<T>() == size_of::<f32>() {
            // SAFETY: by the caller's promise.
            return unsafe { Self::load_unchecked(simd, bytemuck::cast_slice(values), at) };
        }
        let mut vector = Self::splat(simd, T::ZERO);
        for (lane, &value) in values[at..][..Self::LANES].iter().enumerate() {
            vector.set_lane(lane, T::from(value));
        }
        vector
    }

    #[inline(always)]
    pub fn lane(&self, index: usize) -> T {
        bytemuck::cast_slice(std::slice::from_ref(&self.0))[index]
    }

    #[inline(always)]
    pub fn set_lane(&mut self, index: usize, value: T) {
        bytemuck::cast_slice_mut(std::slice::from_mut(&mut self.0))[index] = value;
    }

    /// A mask for `&`, which keeps the lanes in which this is less than `other` and clears the rest.
    #[inline(always)]
    pub fn is_below(self, other: Self) -> Self {
        Self(T::is_below(self.1, self.0, other.0), self.1)
    }

    /// A bit for each lane, set if this is greater than `other` there.
    #[inline(always)]
    pub fn above(self, other: Self) -> u32 {
        let mask = other.is_below(self).0;
        #[cfg(target_arch = "x86_64")]
        if size_of::<T>() == size_of::<f32>() {
            use std::arch::x86_64 as x86;
            // SAFETY: a register of each size exists only with the instruction set that has it.
            return unsafe {
                match size_of::<T::Register<S>>() {
                    64 => x86::_mm512_movepi32_mask(bytemuck::cast(mask)).into(),
                    32 => x86::_mm256_movemask_ps(bytemuck::cast(mask)) as u32,
                    _ => x86::_mm_movemask_ps(bytemuck::cast(mask)) as u32,
                }
            };
        }
        let words: &[u32] = bytemuck::cast_slice(std::slice::from_ref(&mask));
        (0..Self::LANES).map(|lane| words[lane * size_of::<T>() / 4] & 1 << lane).sum()
    }

    /// The lanes in which this is greater than `other`, ascending.
    #[inline(always)]
    pub fn lanes_above(self, other: Self) -> impl Iterator<Item = usize> {
        let mut bits = self.above(other);
        std::iter::from_fn(move || {
            let lane = (bits != 0).then(|| bits.trailing_zeros() as usize % Self::LANES);
            bits &= bits.wrapping_sub(1);
            lane
        })
    }

    /// For loops in which a bounds check would cost as much as the arithmetic.
    ///
    /// # Safety
    /// `at + LANES` must be at most `values.len()`.
    #[inline(always)]
    pub unsafe fn load_unchecked(simd: S, values: &[T], at: usize) -> Self {
        debug_assert!(at + Self::LANES <= values.len());
        // SAFETY: in bounds by the caller's promise, and any bits are a valid register.
        Self(unsafe { values.as_ptr().add(at).cast::<T::Register<S>>().read_unaligned() }, simd)
    }

    /// # Safety
    /// `at + LANES` must be at most `values.len()`.
    #[inline(always)]
    pub unsafe fn store_unchecked(self, values: &mut [T], at: usize) {
        debug_assert!(at + Self::LANES <= values.len());
        // SAFETY: in bounds by the caller's promise, and any bits are valid floats.
        unsafe { values.as_mut_ptr().add(at).cast::<T::Register<S>>().write_unaligned(self.0) }
    }

    /// `self * factor + term`.
    #[inline(always)]
    pub fn mul_add(self, factor: Self, term: Self) -> Self {
        // The x86 baseline has no fused instruction, and emulating one is slow.
        if size_of::<T::Register<S>>() > 16 || cfg!(target_arch = "aarch64") {
            Self(T::fused(self.1, [self.0, factor.0, term.0]), self.1)
        } else {
            self * factor + term
        }
    }

    #[inline(always)]
    pub fn sum(self) -> T {
        T::sum(self.1, self.0)
    }
}

impl<T: Real, S: Simd> Add for Vector<T, S> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(T::plus(self.1, self.0, other.0), self.1)
    }
}

impl<T: Real, S: Simd> BitAnd for Vector<T, S> {
    type Output = Self;

    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        Self(T::and(self.1, self.0, other.0), self.1)
    }
}

impl<T: Real, S: Simd> Mul for Vector<T, S> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self(T::times(self.1, self.0, other.0), self.1)
    }
}

impl<T: Real, S: Simd> Mul<T> for Vector<T, S> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: T) -> Self {
        self * Self::splat(self.1, factor)
    }
}

impl<S: Simd> Vector<f32, S> {
    #[inline(always)]
    pub fn at_least(self, floor: f32) -> Self {
        Self(self.1.max_f32s(self.0, self.1.splat_f32s(floor)), self.1)
    }

    #[inline(always)]
    pub fn at_most(self, ceiling: f32) -> Self {
        Self(self.1.min_f32s(self.0, self.1.splat_f32s(ceiling)), self.1)
    }

    /// `e^x` to about six digits, with `x` clamped to ±80.
    #[inline(always)]
    pub fn exp(self) -> Self {
        // Adding this rounds to a whole number, which then stands in the lowest bits.
        const ROUNDER: f32 = 12_582_912.0;
        let simd = self.1;
        let x = self.at_least(-80.0).at_most(80.0);
        let rounded =
            x.mul_add(Self::splat(simd, std::f32::consts::LOG2_E), Self::splat(simd, ROUNDER));
        let whole = rounded + Self::splat(simd, -ROUNDER);
        let rest = whole.mul_add(Self::splat(simd, -std::f32::consts::LN_2), x);
        let mut series = Self::splat(simd, 1.0 / 720.0);
        for coefficient in [1.0 / 120.0, 1.0 / 24.0, 1.0 / 6.0, 0.5, 1.0, 1.0] {
            series = series.mul_add(rest, Self::splat(simd, coefficient));
        }
        let exponent = simd.mul_u32s(simd.transmute_u32s_f32s(rounded.0), simd.splat_u32s(1 << 23));
        Self(
            simd.transmute_f32s_u32s(simd.add_u32s(simd.transmute_u32s_f32s(series.0), exponent)),
            simd,
        )
    }
}
