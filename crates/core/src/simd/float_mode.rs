//! The floating-point mode of a thread.
//!
//! Scaled weights often fall below the normal range of a float. There they no longer matter, but
//! cost an x86 processor over a hundred cycles an operation, so kernels run with such results
//! flushed to zero. The mode affects all code on the thread, and must never reach the caller's.
//! Other processors have no such cost, and keep their mode.

/// The bit of the x86 register MXCSR that turns results below the normal range into zero.
const FLUSH_TO_ZERO: u32 = 1 << 15;

/// The bits that are settings. The others only record what has happened.
const SETTINGS: u32 = !0x3f;

/// How a thread rounds, and what it does with tiny floats.
#[derive(Debug, Clone, Copy)]
pub struct FloatMode(u32);

/// Puts the earlier mode back when it is dropped.
#[must_use]
pub struct Restore(Option<FloatMode>);

impl FloatMode {
    /// The mode of this thread.
    #[inline]
    pub fn current() -> Self {
        Self(register::read())
    }

    /// This mode, but with tiny results flushed to zero.
    #[inline]
    pub fn flushing_to_zero(self) -> Self {
        Self(self.0 | FLUSH_TO_ZERO)
    }

    /// Puts this thread into the mode until the result is dropped.
    #[inline]
    pub fn enter(self) -> Restore {
        let earlier = Self::current();
        if earlier.0 & SETTINGS == self.0 & SETTINGS {
            return Restore(None);
        }
        self.set();
        Restore(Some(earlier))
    }

    #[inline]
    fn set(self) {
        register::write(self.0);
    }
}

impl Drop for Restore {
    #[inline]
    fn drop(&mut self) {
        if let Some(earlier) = self.0 {
            earlier.set();
        }
    }
}

#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod register {
    use std::arch::asm;

    #[inline]
    pub fn read() -> u32 {
        let mut bits = 0_u32;
        // SAFETY: writes the four bytes of `bits`, and nothing else.
        unsafe { asm!("stmxcsr [{}]", in(reg) &raw mut bits, options(nostack)) };
        bits
    }

    #[inline]
    pub fn write(bits: u32) {
        // SAFETY: `bits` were read from this register, but for one bit that only turns tiny results
        // into zero. No index or length in a kernel derives from a float.
        unsafe { asm!("ldmxcsr [{}]", in(reg) &raw const bits, options(nostack)) };
    }
}

#[cfg(not(target_arch = "x86_64"))]
mod register {
    pub fn read() -> u32 {
        0
    }

    pub fn write(_: u32) {}
}
