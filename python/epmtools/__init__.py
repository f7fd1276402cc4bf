"""Compare RNAs by sequence and structure.

>>> import epmtools as epm
>>> alignment = epm.align(["GGGGAAAACCCC", "GGCGAAAAACGCC"])
>>> alignment.structure
'((((.....))))'
"""

from ._align import align, match_probabilities, score
from ._alignment import Alignment
from ._compare import Comparison, compare
from ._core import __version__, simd_level
from ._errors import InputError, InputWarning
from ._fold import fold
from ._rna import Rna
from ._rnacompete import KmerScores
from ._scoring import GasspScoring, LasspScoring, SankoffScoring
from .io import read, read_alignment

__all__ = [
    "Alignment",
    "Comparison",
    "GasspScoring",
    "InputError",
    "InputWarning",
    "KmerScores",
    "LasspScoring",
    "Rna",
    "SankoffScoring",
    "__version__",
    "align",
    "compare",
    "fold",
    "match_probabilities",
    "read",
    "read_alignment",
    "score",
    "simd_level",
]
