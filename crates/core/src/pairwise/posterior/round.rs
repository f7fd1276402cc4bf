//! One round: networks turn features into the weights of a random field.
//!
//! The first round weighs every cell, by the dot product of two embeddings. Later rounds weigh only
//! the matches that the round before found probable, each by a network.

use super::cells::CELL_FEATURES;
use super::helices::{HELIX_FEATURES, Helices};
use super::side::Side;
use super::summary::Summary;
use super::{cells, support, unknown};
use crate::dp::crf::{Boundary, CLASSES, Field};
use crate::dp::{Band, Mode};
use crate::network::{Batch, Network};
use crate::pairwise::matches::MatchProbabilities;
use crate::rna::Base;
use crate::simd::{Aligned, Level, Simd, Vector, WithSimd};
use crate::{Control, Result};

/// The length of a base's embedding.
pub(super) const EMBEDDING: usize = 8;
/// In the first round a base's network also gives its share of a match's log weight, and its embedding.
pub const FIRST_ROUND_OUTPUTS: usize = Boundary::WEIGHTS + 1 + EMBEDDING;
/// Log weights of matches are clamped to this size.
pub(super) const LOG_LIMIT: f32 = 30.0;

/// The networks of one round.
#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Round {
    pub bases: Network,
    /// Empty in the first round.
    pub cells: Network,
}

/// The inputs of one round.
pub(super) struct Inputs {
    pub bases: [Batch; 2],
    pub cells: Cells,
    /// The bases of both RNAs, if any is marked as unknown.
    unknown: Option<[Vec<Base>; 2]>,
}

pub(super) enum Cells {
    All(Band),
    Probable(MatchProbabilities, Batch),
}

impl Inputs {
    fn new(sides: &[Side; 2], summary: &Summary, cells: Cells, mode: Mode) -> Self {
        let other = |side: usize| (mode != Mode::Local).then(|| sides[1 - side].len());
        let bases = [0, 1].map(|side| sides[side].features(other(side), summary, side));
        let has_unknown = sides.iter().any(|side| side.has_unknown);
        let unknown = has_unknown.then(|| sides.each_ref().map(|side| side.bases.clone()));
        Self { bases, cells, unknown }
    }

    pub fn first(sides: &[Side; 2], band: Band, mode: Mode) -> Self {
        Self::new(sides, &Summary::default(), Cells::All(band), mode)
    }

    pub fn after(
        sides: &[Side; 2],
        known: MatchProbabilities,
        mode: Mode,
        control: &Control,
    ) -> Result<Self> {
        require_memory(&known, control)?;
        let support = support::support(sides, &known, control, |_| {})?;
        let (summary, beside) = (Summary::new(sides, &known, &support), cells::neighbours(&known));
        let features = cells::features::<{ CELL_FEATURES.len() }>(
            sides,
            &known,
            &beside,
            &support,
            &summary,
            &[],
        );
        Ok(Self::new(sides, &summary, Cells::Probable(known, features), mode))
    }

    /// As [`Self::after`], with the features of helices too.
    pub fn distant(
        sides: &[Side; 2],
        known: MatchProbabilities,
        mode: Mode,
        control: &Control,
    ) -> Result<Self> {
        require_memory(&known, control)?;
        let beside = cells::neighbours(&known);
        let mut helices = Helices::new(sides, &known, &beside);
        let support = support::support(sides, &known, control, |shared| helices.visit(shared))?;
        let (summary, helices) =
            (Summary::new(sides, &known, &support), helices.features(control)?);
        let features = cells::features::<{ CELL_FEATURES.len() + HELIX_FEATURES.len() }>(
            sides, &known, &beside, &support, &summary, &helices,
        );
        Ok(Self::new(sides, &summary, Cells::Probable(known, features), mode))
    }

    pub fn band(&self) -> &Band {
        match &self.cells {
            Cells::All(band) => band,
            Cells::Probable(known, _) => known.band(),
        }
    }
}

fn require_memory(known: &MatchProbabilities, control: &Control) -> Result<()> {
    let count = known.matches().len();
    let task = || format!("weighing {count} probable matches");
    control.require(400 * count as u64, task, "use a band `band` or anchors `anchors`")
}

/// The output of every layer of a round's networks.
pub(super) struct Activations {
    pub bases: [Vec<Batch>; 2],
    pub cells: Vec<Batch>,
}

impl Round {
    pub fn activations(&self, inputs: &Inputs, level: Level) -> Activations {
        Activations {
            bases: inputs.bases.each_ref().map(|features| self.bases.activations(level, features)),
            cells: match &inputs.cells {
                Cells::All(_) => Vec::new(),
                Cells::Probable(_, features) => self.cells.activations(level, features),
            },
        }
    }
}

impl Activations {
    pub fn base_outputs(&self) -> [&Batch; 2] {
        self.bases.each_ref().map(|layers| &layers[layers.len() - 1])
    }

    /// The random field. Log weights are relative to leaving bases unaligned at an end, which
    /// costs nothing per base; `penalty` is taken off for every other base.
    pub fn field<'a>(
        &self,
        inputs: &'a Inputs,
        mode: Mode,
        penalty: f32,
        level: Level,
    ) -> Field<'a> {
        let (band, outputs) = (inputs.band(), self.base_outputs());
        let matches = match &inputs.cells {
            Cells::All(_) => level.run(Embedded(band, outputs, -2.0 * penalty)),
            Cells::Probable(known, _) => {
                let (mut weights, logs) =
                    (vec![0.0; band.table_size()], &self.cells[self.cells.len() - 1]);
                for (index, found) in known.matches().iter().enumerate() {
                    let log = (logs.get(index, 0) - 2.0 * penalty).clamp(-LOG_LIMIT, LOG_LIMIT);
                    weights[band.index(found.i as usize + 1, found.k as usize + 1)] = log.exp();
                }
                weights
            }
        };
        let boundaries = outputs.map(|outputs| {
            let boundary = |i: usize| {
                let mut boundary = Boundary::from_array(std::array::from_fn(|x| outputs.get(i, x)));
                // No inner gap, however long, beats an overhang by its length.
                boundary.extend =
                    std::array::from_fn::<_, CLASSES, _>(|c| -ramp(boundary.extend[c]).0 - penalty);
                if mode != Mode::Global {
                    (boundary.begin, boundary.end) = (0.0, 0.0);
                }
                boundary
            };
            (0..outputs.len()).map(boundary).collect()
        });
        let mode = if mode == Mode::Local { mode } else { Mode::Semiglobal };
        let mut field = Field { band, mode, matches, boundaries };
        if let Some([a, b]) = &inputs.unknown {
            unknown::weigh(&mut field, [a, b], penalty);
        }
        field
    }
}

/// A smooth, positive version of `max(x, 0)`, and its slope.
#[inline]
pub(super) fn ramp(x: f32) -> (f32, f32) {
    let root = (x * x + 0.25).sqrt();
    ((x + root) / 2.0, (1.0 + x / root) / 2.0)
}

/// The weight of every match in a band, from the first round's outputs and a constant.
struct Embedded<'a>(&'a Band, [&'a Batch; 2], f32);

impl WithSimd for Embedded<'_> {
    type Output = Vec<f32>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Vec<f32> {
        let Self(band, [a, b], constant) = self;
        let ((n, m), lanes) = (band.lengths(), Vector::<f32, S>::LANES);
        // B's outputs by vector, at the columns that its matches enter.
        let mut columns = Aligned::filled(0.0, band.stored(n).end * (1 + EMBEDDING));
        for k in 1..=m {
            for x in 0..=EMBEDDING {
                columns[(k / lanes * (1 + EMBEDDING) + x) * lanes + k % lanes] =
                    b.get(k - 1, Boundary::WEIGHTS + x);
            }
        }
        let mut weights = vec![0.0; band.table_size()];
        for i in 0..n {
            let mut own =
                [Vector::splat(simd, a.get(i, Boundary::WEIGHTS) + constant); 1 + EMBEDDING];
            for x in 1..=EMBEDDING {
                own[x] = Vector::splat(simd, a.get(i, Boundary::WEIGHTS + x));
            }
            let (stored, partners) = (band.stored(i + 1), band.partners(i));
            let row = &mut weights[band.indices(i + 1, stored.clone())];
            for at in stored.clone().step_by(lanes) {
                let others = &columns[at * (1 + EMBEDDING)..][..lanes * (1 + EMBEDDING)];
                let mut log = own[0] + Vector::load(simd, others, 0);
                for x in 1..=EMBEDDING {
                    log = own[x].mul_add(Vector::load(simd, others, x * lanes), log);
                }
                log.exp().store(row, at - stored.start);
            }
            row[..partners.start + 1 - stored.start].fill(0.0);
            row[partners.end + 1 - stored.start..].fill(0.0);
        }
        weights
    }
}
