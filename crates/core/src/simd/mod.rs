//! Run-time dispatch: each kernel is written once, and compiled for every instruction set.

mod aligned;
mod integers;
mod vector;

pub(crate) use aligned::Aligned;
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

    /// Runs a kernel. Only what is inlined into its `with_simd` gets the instruction set, hence
    /// the `#[inline(always)]` on everything that kernels call.
    pub(crate) fn run<K: WithSimd>(self, kernel: K) -> K::Output {
        #[cfg(target_arch = "x86_64")]
        let _flush = denormals::Flush::start();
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

/// Scaled weights often fall below the normal range of a float, where they no longer matter but
/// cost x86 processors over a hundred cycles an operation. Kernels run with them flushed to zero.
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod denormals {
    use std::arch::asm;

    const FLUSH_TO_ZERO: u32 = 1 << 15;

    pub struct Flush(u32);

    impl Flush {
        pub fn start() -> Self {
            let mut saved = 0_u32;
            // SAFETY: writes the four bytes of `saved`, and nothing else.
            unsafe { asm!("stmxcsr [{}]", in(reg) &raw mut saved, options(nostack)) };
            set(saved | FLUSH_TO_ZERO);
            Self(saved)
        }
    }

    impl Drop for Flush {
        fn drop(&mut self) {
            set(self.0);
        }
    }

    fn set(control: u32) {
        // SAFETY: `control` is this thread's own register but for one bit, which only turns
        // denormal results into zero. No index or length in a kernel derives from a float.
        unsafe { asm!("ldmxcsr [{}]", in(reg) &raw const control, options(nostack)) };
    }
}
