//! The scores of many pairs of RNAs, such as one block of an all-against-all matrix.

use crate::dp::{Anchors, Band, Mode};
use crate::epm::{Epms, Nested, Weight};
use crate::error::refuse;
use crate::pairwise::{Folded, Guide, Job, Method, Motifs, Subject};
use crate::{Control, Result};

/// Which cells of the alignment table are searched.
#[derive(Debug, Clone, Copy)]
pub enum BandChoice {
    /// Those of [`Band::automatic`].
    Automatic,
    /// Every cell.
    Full,
    /// The cells within this distance of the diagonal.
    Diagonal(usize),
}

/// Where the alignment of each pair is searched for.
#[derive(Debug, Clone, Copy)]
pub struct PairSearch {
    /// Which ends are free.
    pub mode: Mode,
    /// The band to start from.
    pub band: BandChoice,
    /// Whether that band is then narrowed by [`Guide::from_posteriors`].
    pub narrowed: bool,
}

/// The [`Method::score`] of each pair of indices into `rnas`.
///
/// `anchors` is either empty, or holds for each pair the positions that must be matched.
pub fn score_pairs(
    rnas: &[Subject],
    pairs: &[(usize, usize)],
    anchors: &[Vec<(usize, usize)>],
    method: Method,
    search: PairSearch,
    control: &Control,
) -> Result<Vec<f64>> {
    check_indices(pairs, rnas.len())?;
    if !anchors.is_empty() && anchors.len() != pairs.len() {
        refuse!("there are {} lists of anchors for {} pairs", anchors.len(), pairs.len());
    }
    control.map(&Vec::from_iter(0..pairs.len()), true, |&index| {
        let rnas = [&rnas[pairs[index].0], &rnas[pairs[index].1]];
        let [n, m] = rnas.map(|rna| rna.bases.len());
        let anchors = Anchors::new(anchors.get(index).cloned().unwrap_or_default(), n, m)?;
        let guide = Guide::Band(match search.band {
            BandChoice::Automatic => Band::automatic(rnas.map(|rna| rna.bases), &anchors),
            BandChoice::Full => Band::full(n, m).anchored(&anchors),
            BandChoice::Diagonal(width) => Band::diagonal(n, m, width, &anchors),
        });
        let job = Job { rnas, anchors: &anchors, mode: search.mode, motifs: Motifs::default() };
        let guide = match search.narrowed {
            true => Guide::from_posteriors(job.task(&guide), control)?,
            false => guide,
        };
        method.score(job, &guide, control)
    })
}

/// For each pair of indices into `rnas`, the number of bases in their best chain of exact pattern
/// matches (EPMs) of `min_size` bases or more. The pairs of each RNA must be a nested structure.
pub fn chain_sizes(
    rnas: &[Folded],
    pairs: &[(usize, usize)],
    min_size: u32,
    control: &Control,
) -> Result<Vec<f64>> {
    check_indices(pairs, rnas.len())?;
    let nested = |index: usize| Nested::new(rnas[index].bases, rnas[index].pairs);
    control.map(pairs, true, |&(a, b)| {
        let epms = Epms::find([&nested(a)?, &nested(b)?], min_size, control)?;
        epms.chain_weight(Weight::Size, control).map(f64::from)
    })
}

fn check_indices(pairs: &[(usize, usize)], count: usize) -> Result<()> {
    match pairs.iter().find(|&&(a, b)| a.max(b) >= count) {
        Some((a, b)) => refuse!("the pair of indices ({a}, {b}) lies outside the {count} RNAs"),
        None => Ok(()),
    }
}
