//! Vector instructions (SIMD). A *kernel* is a hot loop that is written once and compiled for every
//! instruction set. The best set that the processor has is chosen at run time, so one build runs
//! everywhere.

mod aligned;
mod float_mode;
mod integers;
mod vector;

pub(crate) use aligned::Aligned;
pub(crate) use float_mode::FloatMode;
pub(crate) use integers::{IntegerVector, Integers};
pub(crate) use pulp::{Simd, WithSimd};
pub(crate) use vector::{Real, Vector};

use crate::Result;
use crate::error::refuse;

/// The environment variable that forces a lower [`Level`].
pub const LEVEL_VARIABLE: &str = "EPMTOOLS_SIMD";

/// An instruction set that this processor has.
#[derive(Debug, Clone, Copy)]
pub struct Level(Token);

#[derive(Debug, Clone, Copy)]
enum Token {
    Baseline,
    #[cfg(target_arch = "x86_64")]
    Avx2(pulp::x86::V3),
    #[cfg(target_arch = "x86_64")]
    Avx512(pulp::x86::V4),
    #[cfg(target_arch = "aarch64")]
    Neon(pulp::aarch64::Neon),
}

impl Level {
    /// Every level of this processor, the fastest first.
    pub fn available() -> Vec<Self> {
        let tokens = [
            #[cfg(target_arch = "x86_64")]
            pulp::x86::V4::try_new().map(Token::Avx512),
            #[cfg(target_arch = "x86_64")]
            pulp::x86::V3::try_new().map(Token::Avx2),
            #[cfg(target_arch = "aarch64")]
            pulp::aarch64::Neon::try_new().map(Token::Neon),
            Some(Token::Baseline),
        ];
        tokens.into_iter().flatten().map(Self).collect()
    }

    /// The fastest level of this processor.
    pub fn best() -> Self {
        Self::available()[0]
    }

    /// The level that [`LEVEL_VARIABLE`] names, or else the fastest.
    pub fn from_environment() -> Result<Self> {
        let name = std::env::var_os(LEVEL_VARIABLE).unwrap_or_default();
        let levels = Self::available();
        match levels.iter().find(|level| name.is_empty() || name == level.name()) {
            Some(&level) => Ok(level),
            None => {
                let names: Vec<_> = levels.iter().map(|level| level.name()).collect();
                refuse!("{LEVEL_VARIABLE} is {name:?}; this processor has {}", names.join(", "))
            }
        }
    }

    /// `avx512`, `avx2`, `neon` or `baseline`.
    pub fn name(self) -> &'static str {
        match self.0 {
            Token::Baseline => "baseline",
            #[cfg(target_arch = "x86_64")]
            Token::Avx2(_) => "avx2",
            #[cfg(target_arch = "x86_64")]
            Token::Avx512(_) => "avx512",
            #[cfg(target_arch = "aarch64")]
            Token::Neon(_) => "neon",
        }
    }

    /// Runs plain code as a kernel, so that the compiler may use the instruction set for it. The
    /// closure must be marked `#[inline(always)]`.
    #[inline(always)]
    pub(crate) fn compiled<T>(self, work: impl FnOnce() -> T) -> T {
        struct Plain<F>(F);
        impl<T, F: FnOnce() -> T> WithSimd for Plain<F> {
            type Output = T;

            #[inline(always)]
            fn with_simd<S: Simd>(self, _: S) -> T {
                self.0()
            }
        }
        self.run(Plain(work))
    }

    /// Runs a kernel. Only what is inlined into its `with_simd` gets the instruction set, hence
    /// the `#[inline(always)]` on everything that kernels call.
    pub(crate) fn run<K: WithSimd>(self, kernel: K) -> K::Output {
        let _restore = FloatMode::current().flushing_to_zero().enter();
        match self.0 {
            Token::Baseline => Simd::vectorize(pulp::Scalar128b, kernel),
            #[cfg(target_arch = "x86_64")]
            Token::Avx2(simd) => Simd::vectorize(simd, kernel),
            #[cfg(target_arch = "x86_64")]
            Token::Avx512(simd) => Simd::vectorize(simd, kernel),
            #[cfg(target_arch = "aarch64")]
            Token::Neon(simd) => Simd::vectorize(simd, kernel),
        }
    }
}
