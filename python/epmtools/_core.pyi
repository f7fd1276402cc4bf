from collections.abc import Sequence
from typing import Self, TypedDict, final, type_check_only

from ._align import Job
from ._checks import Resources
from ._fold import Folding
from ._scoring import GasspScoring, LasspScoring, SankoffScoring

__version__: str

@type_check_only
class Aligned(TypedDict):
    rows: tuple[str, str]
    structure: str
    score: float
    normalized_score: float
    confidence: list[float] | None
    spans: tuple[tuple[int, int], tuple[int, int]]
    exclusions: tuple[list[tuple[int, int]], list[tuple[int, int]]]

@final
class Rna:
    def __new__(
        cls,
        sequence: str,
        structure: str | None,
        pairs: Sequence[tuple[int, int, float]] | None,
        unpaired: Sequence[float] | None,
        constraint: str | None,
    ) -> Self: ...
    @property
    def sequence(self) -> str: ...
    @property
    def has_pairs(self) -> bool: ...
    @property
    def unpaired(self) -> list[float] | None: ...
    def pairs(self) -> list[tuple[int, int, float]]: ...
    def centroid(self) -> str | None: ...

@final
class EnergyModel:
    def __new__(cls, parameters: str | None, temperature: float) -> Self: ...

@final
class Ribosum:
    def __new__(cls, text: str) -> Self: ...

@final
class KmerScores:
    def __new__(cls, scores: Sequence[tuple[str, float]]) -> Self: ...
    def score(self, rna: Rna) -> float: ...

@final
class Guide:
    @staticmethod
    def full(job: Job) -> Guide: ...
    @staticmethod
    def diagonal(job: Job, width: int) -> Guide: ...
    @staticmethod
    def around(job: Job, rows: Sequence[str], start: tuple[int, int], width: int) -> Guide: ...
    def narrowed(self, job: Job) -> Guide: ...

@final
class Weights:
    def __new__(cls, text: str) -> Self: ...
    @staticmethod
    def layout() -> tuple[list[str], list[str], int]: ...
    def with_last_round(self, values: Sequence[float]) -> Weights: ...

@final
class Examples:
    def __new__(
        cls,
        references: Sequence[tuple[Sequence[Rna], Sequence[str]]],
        fitted: Weights,
        resources: Resources,
    ) -> Self: ...
    def loss(
        self, weights: Weights, chosen: Sequence[int], resources: Resources
    ) -> tuple[float, list[float]]: ...

def simd_level() -> str: ...
def check_structure(text: str, length: int) -> None: ...
def fold(
    rnas: Sequence[tuple[str, Rna]], options: Folding, resources: Resources, window: int | None
) -> list[Rna]: ...
def sankoff(
    job: Job,
    guide: Guide,
    scores: SankoffScoring,
    table: Ribosum | None,
    min_probability: float,
    exclusion: int | None,
) -> Aligned: ...
def posterior(job: Job, guide: Guide, weights: Weights | None) -> Aligned: ...
def match_probabilities(job: Job, guide: Guide) -> list[tuple[int, int, float]]: ...
def profile_align(job: Job, guide: Guide, scores: GasspScoring | LasspScoring) -> Aligned: ...
def profile_score(job: Job, guide: Guide, scores: GasspScoring | LasspScoring) -> float: ...
def compalign(
    reference: Sequence[Sequence[int | None]], test: Sequence[Sequence[int | None]]
) -> float: ...
