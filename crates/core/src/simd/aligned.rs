//! A buffer that starts on a cache line, so that no aligned vector load straddles two.

use std::ops::{Deref, DerefMut};

const CACHE_LINE: usize = 64;

pub struct Aligned<T> {
    storage: Vec<T>,
    start: usize,
}

impl<T: Copy> Aligned<T> {
    pub fn filled(value: T, len: usize) -> Self {
        let spare = CACHE_LINE / size_of::<T>();
        let mut storage = vec![value; len + spare];
        let start = storage.as_ptr().align_offset(CACHE_LINE).min(spare);
        storage.truncate(start + len);
        Self { storage, start }
    }
}

impl<T> Deref for Aligned<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &self.storage[self.start..]
    }
}

impl<T> DerefMut for Aligned<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.storage[self.start..]
    }
}
