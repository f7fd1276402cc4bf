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
from ._matrix import score_matrix
from ._motif import AlignedMotif, Motif, MotifHit
from ._motif_search import find_motifs
from ._patterns import Chain, Epm, Epms
from ._rna import Rna
from ._rnacompete import KmerScores
from ._scoring import EditScoring, GasspScoring, LasspScoring, MuloraScoring, SankoffScoring
from ._search import SearchHit, search
from ._tree import RnaTree, build_tree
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
    "RnaTree",
    "SankoffScoring",
    "SearchHit",
    "SharedMatches",
    "__version__",
    "align",
    "best_alignments",
    "build_tree",
    "chain_epms",
    "cluster_epms",
    "compare",
    "draw",
    "find_epms",
    "find_motifs",
    "fold",
    "match_probabilities",
    "read",
    "read_alignment",
    "read_chain",
    "read_motifs",
    "read_unpaired",
    "score",
    "score_matrix",
    "search",
    "simd_level",
    "write",
]
