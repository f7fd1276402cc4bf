//! Every DP against an independent oracle. One test binary, so that the core is linked once.

mod aligned_fold;
mod band;
mod control;
mod crf;
mod fold;
mod profile;
mod sankoff;
mod sankoff_plain;
mod scan;
mod support;
