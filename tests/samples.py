"""Input that several test files use."""

import random
from pathlib import Path

import epmtools as epm
from epmtools._aligning import methods

ROOT = Path(__file__).parents[1]
EXAMPLE = ROOT / "examples" / "pair.fa"
PHE, ASP = (rna.sequence for rna in epm.read(EXAMPLE))
CLOVERLEAF = "(((((((..((((........)))).(((((.......))))).....(((((.......))))))))))))...."
METHODS = {method.name: method for method in methods.every()}
MODES = ("global", "semiglobal", "local")


def random_rna(length, seed=0, letters="ACGU"):
    return "".join(random.Random(f"{length} {seed}").choices(letters, k=length))


def matches(alignment):
    """The positions, in the whole RNAs, of the bases that two rows match."""
    (i, _), (k, _) = alignment.spans
    found = []
    for x, y in zip(*alignment.rows, strict=True):
        if x != "-" and y != "-":
            found.append((i, k))
        i, k = i + (x != "-"), k + (y != "-")
    return found
