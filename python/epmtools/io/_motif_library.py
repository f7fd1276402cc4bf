"""The built-in motifs.

Their pairs are FR3D's annotations of the PDB entries named, without the near pairs. The choice of
motifs and of their ranges is model-labelled.
"""

from .._model.motif import Motif


def _motif(name: str, description: str, strands: str, pairs: str) -> Motif:
    """`pairs` are written as in a motif file, with positions from 1."""
    words = (pair.replace("-", " ").split() for pair in pairs.split(","))
    numbered = [(int(i) - 1, int(j) - 1, family) for i, j, family in words]
    return Motif(name, strands.split("&"), numbered, description)


BUILT_IN = (
    _motif(
        "kink-turn-23",
        "Kink-turn 23 of E. coli 16S rRNA (PDB 5J7L, AA 683-688 and 699-707)",
        "GUGUAG&CGUAGAGAU",
        "1-15 cWW, 2-14 cWW, 3-13 tSH, 4-12 tWH, 5-11 tHS, 6-7 cWW, 6-12 tSS",
    ),
    _motif(
        "kink-turn-7",
        "Kink-turn 7 of H. marismortui 23S rRNA (PDB 4V9F, 0 76-82 and 92-101)",
        "GGGGAGC&GCGAAGAACC",
        "1-17 cWW, 2-16 cWW, 3-15 tSH, 4-14 tSH, 5-13 tHS, 6-9 cWW, 6-14 tSS, 7-8 cWW",
    ),
    _motif(
        "c-loop",
        "C-loop of E. coli 23S rRNA (PDB 5J7L, DA 2680-2684 and 2725-2727)",
        "UCACU&AAA",
        "1-8 cWW, 2-4 cSH, 2-6 tWH, 4-8 cWS, 5-6 cWW",
    ),
    _motif(
        "sarcin-ricin",
        "Sarcin-ricin loop of H. marismortui 23S rRNA (PDB 4V9F, 0 2689-2695 and 2700-2705)",
        "AUAGUAC&GGAACU",
        "1-13 cWW, 2-12 tSH, 3-11 tHH, 4-5 cSH, 5-10 tWH, 6-9 tHS, 7-8 cWW",
    ),
    _motif(
        "tandem-sheared",
        "Tandem sheared pairs of E. coli 16S rRNA (PDB 5J7L, AA 1416-1419 and 1481-1484)",
        "GGAG&UGAC",
        "1-8 cWW, 2-7 tSH, 3-6 tHS, 4-5 cWW",
    ),
)
