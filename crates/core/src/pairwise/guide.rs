//! Where the Sankoff engine searches: a band, and the matches at which pairs may be matched.

use super::crf::{Boundary, Field};
use super::{Anchors, Band, Folded, Mode};
use crate::{Control, Result};

/// Less probable matches neither widen the band nor end an arc match.
const PLAUSIBLE: f32 = 1e-4;

/// A band, perhaps with the plausible matches in it.
#[derive(Debug, Clone)]
pub struct Guide {
    /// The cells allowed.
    pub band: Band,
    plausible: Option<Vec<bool>>,
}

impl From<Band> for Guide {
    fn from(band: Band) -> Self {
        Self { band, plausible: None }
    }
}

impl Guide {
    /// The matches that are plausible by the posteriors of a sequence alignment.
    pub fn from_posteriors(
        [a, b]: [Folded; 2],
        anchors: &Anchors,
        mode: Mode,
        control: &Control,
    ) -> Result<Self> {
        let (n, m) = (a.bases.len(), b.bases.len());
        let all = Band::full(n, m).anchored(anchors);
        all.require(8, control)?;
        let [x, y] = [a, b].map(|rna| {
            rna.pairs.profile().iter().map(|p| p.map(|p| p.sqrt() as f32)).collect::<Vec<_>>()
        });
        let weight = |i: usize, k: usize| {
            let alike: f32 = (0..3).map(|kind| x[i][kind] * y[k][kind]).sum();
            (0.4 + 0.6 * alike) * if a.bases[i].matches(b.bases[k]) { 2.4 } else { 0.8 }
        };
        let overhang = if mode == Mode::Global { -0.1 } else { 0.0 };
        let boundaries = |length: usize| {
            let (extend, open) = ([-0.6, -0.1], [-3.0, -5.0]);
            let at = |i: usize| {
                let (begin, end) = (overhang * i as f32, overhang * (length - i) as f32);
                Boundary { extend, open, site: [0.0; 2], begin, end }
            };
            (0..=length).map(at).collect()
        };
        let field = Field {
            band: &all,
            mode: if mode == Mode::Local { mode } else { Mode::Semiglobal },
            matches: all.tabulate(weight),
            boundaries: [boundaries(n), boundaries(m)],
        };
        let posteriors = field.marginals(control)?.matches;
        let plausible = |i: usize, k: usize| {
            all.partners(i).contains(&k) && posteriors[all.index(i + 1, k + 1)] >= PLAUSIBLE
        };
        let matches = (0..n)
            .flat_map(|i| all.partners(i).filter(move |&k| plausible(i, k)).map(move |k| (i, k)));
        let band = Band::covering(n, m, matches.flat_map(|(i, k)| [(i, k), (i + 1, k + 1)]), 0)
            .anchored(anchors);
        Ok(Self { plausible: Some(band.tabulate(plausible)), band })
    }

    /// Whether an arc match may end by matching `i` with `k`, which the band allows.
    #[inline]
    pub fn is_plausible(&self, i: usize, k: usize) -> bool {
        self.plausible.as_ref().is_none_or(|table| table[self.band.index(i + 1, k + 1)])
    }
}
