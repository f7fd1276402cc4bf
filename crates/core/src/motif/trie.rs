//! Exact search for all patterns of one strand at once.

use super::{Pattern, WILDCARD};
use crate::rna::Base;

/// The patterns of a strand all have their wildcards in the same places, so one path is enough.
pub(super) struct Trie {
    /// By node and the code of a base: the next node, or at the last base one more than the index
    /// of the pattern; 0 for none.
    children: Vec<[u32; 5]>,
    pub length: usize,
}

impl Trie {
    pub fn new(patterns: &[Pattern]) -> Self {
        let (mut children, length) = (vec![[0; 5]], patterns[0].len());
        for (pattern, number) in patterns.iter().zip(1..) {
            let mut node = 0;
            for (depth, &code) in pattern.iter().enumerate() {
                if children[node][usize::from(code)] == 0 {
                    let child = if depth + 1 < length { children.len() as u32 } else { number };
                    children.extend((depth + 1 < length).then_some([0; 5]));
                    match code {
                        WILDCARD => children[node].fill(child),
                        _ => children[node][usize::from(code)] = child,
                    }
                }
                node = children[node][usize::from(code)] as usize;
            }
        }
        Self { children, length }
    }

    /// The index of the pattern that the text starts with.
    #[inline]
    pub fn find(&self, text: &[Base]) -> Option<usize> {
        let child = |node: usize, base: &Base| {
            Some(self.children[node][base.code()] as usize).filter(|&x| x != 0)
        };
        text.get(..self.length)?.iter().try_fold(0, child).map(|number| number - 1)
    }
}
