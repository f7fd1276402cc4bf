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
    @staticmethod
    def from_posteriors(job: Job) -> Guide: ...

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
    lonely_pairs: bool,
    exclusion: int | None,
) -> Aligned: ...
def profile_align(job: Job, guide: Guide, scores: GasspScoring | LasspScoring) -> Aligned: ...
def profile_score(job: Job, guide: Guide, scores: GasspScoring | LasspScoring) -> float: ...
def compalign(
    reference: Sequence[Sequence[int | None]], test: Sequence[Sequence[int | None]]
) -> float: ...
