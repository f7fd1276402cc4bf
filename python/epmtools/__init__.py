"""Compare RNAs by sequence and structure.

>>> import epmtools as epm
>>> alignment = epm.align(["GGGGAAAACCCC", "GGCGAAAAACGCC"])
>>> alignment.structure
'((((.....))))'
"""

from ._align import align, best_alignments, match_probabilities, score
from ._alignment import Alignment
from ._compare import Comparison, SharedMatches, compare
from ._core import __version__, simd_level
from ._covariation import Covariation
from ._drawing import draw
from ._epm import chain_epms, cluster_epms, find_epms
from ._errors import InputError, InputWarning
from ._fold import fold
from ._motif import AlignedMotif, Motif, MotifHit
from ._motif_search import find_motifs
from ._patterns import Chain, Epm, Epms
from ._rna import Rna
from ._rnacompete import KmerScores
from ._scoring import EditScoring, GasspScoring, LasspScoring, MuloraScoring, SankoffScoring
from .io import read, read_alignment, read_chain, read_motifs, read_unpaired, write

__all__ = [
    "AlignedMotif",
    "Alignment",
    "Chain",
    "Comparison",
    "Covariation",
    "EditScoring",
    "Epm",
    "Epms",
    "GasspScoring",
    "InputError",
    "InputWarning",
    "KmerScores",
    "LasspScoring",
    "Motif",
    "MotifHit",
    "MuloraScoring",
    "Rna",
    "SankoffScoring",
    "SharedMatches",
    "__version__",
    "align", "draw", "read_unpaired", "write",
    "best_alignments",
    "chain_epms",
    "cluster_epms",
    "compare",
    "find_epms",
    "find_motifs",
    "fold",
    "match_probabilities",
    "read",
    "read_alignment",
    "read_chain",
    "read_motifs",
    "score",
    "simd_level",
]
