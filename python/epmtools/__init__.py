"""Compare RNAs by sequence and structure.

>>> import epmtools as epm
>>> alignment = epm.align(["GGGGAAAACCCC", "GGCGAAAAACGCC"])
>>> alignment.structure
'((((.....))))'
"""

from ._align import align, match_probabilities, score
from ._alignment import Alignment
from ._compare import Comparison, SharedMatches, compare
from ._core import __version__, simd_level
from ._epm import chain_epms, cluster_epms, find_epms
from ._errors import InputError, InputWarning
from ._fold import fold
from ._patterns import Chain, Epm, Epms
from ._rna import Rna
from ._rnacompete import KmerScores
from ._scoring import EditScoring, GasspScoring, LasspScoring, SankoffScoring
from .io import read, read_alignment, read_chain

__all__ = [
    "Alignment",
    "Chain",
    "Comparison",
    "EditScoring",
    "Epm",
    "Epms",
    "GasspScoring",
    "InputError",
    "InputWarning",
    "KmerScores",
    "LasspScoring",
    "Rna",
    "SankoffScoring",
    "SharedMatches",
    "__version__",
    "align",
    "chain_epms",
    "cluster_epms",
    "compare",
    "find_epms",
    "fold",
    "match_probabilities",
    "read",
    "read_alignment",
    "read_chain",
    "score",
    "simd_level",
]
