"""The E-values of motif hits: on shuffles, on kink-turn 23, and as weights in alignments.

Usage: python -m benches.motif_evalues [shuffles] [kink-turn] [alignments] [--training]

Without a name, all three are run. `--training` takes the training families in place of the
development set.
"""

import argparse
import random
from collections.abc import Iterator, Sequence
from statistics import mean, median

import epmtools as epm

from . import data, samples

KINK_TURN = "kink-turn-23"
# Its strands in the 16S rRNA of E. coli.
E_COLI_STRANDS = [(682, 688), (698, 707)]


def rrnas() -> list[epm.Rna]:
    return epm.read(data.path("long/bacterial-16s.fa.gz"))


def _nulls(pairs: Sequence[data.Reference]) -> Iterator[tuple[str, list[epm.Rna], bool]]:
    """Sets of RNAs with no motif but by chance, each with whether its hits are refined."""
    rng = random.Random(1)
    short = [samples.shuffled(x.alignment.sequences[0], rng) for x in pairs[::2]]
    long = [samples.shuffled(x.sequence, rng) for x in rrnas()[::3]]
    yield "short", (folded := list(map(epm.fold, short))), True
    yield "16S", list(map(epm.fold, long)), True
    yield (
        "short, structure given",
        [epm.Rna(x.sequence, structure=x.structure) for x in folded],
        True,
    )
    yield "short, not refined", [epm.Rna(x[:40]) for x in short], False


def shuffles(pairs: Sequence[data.Reference]) -> None:
    motifs = epm.read_motifs()
    alone = [x for x in motifs if x.name in (KINK_TURN, "tandem-sheared")]  # Rarest, commonest.
    print("Hits for each RNA at E <= 0.1 (and at any E-value, where that is under 0.2)")
    print(f"{'':33}", *(f"{name:>15}" for name in [*(x.name for x in alone), "all"]))
    for label, rnas, refine in _nulls(pairs):
        for errors in (0, 1, 2) if refine else (0, 1):
            cells = []
            for wanted in [*([x] for x in alone), motifs]:
                found = [epm.find_motifs(x, wanted, errors, refine, max_evalue=0.1) for x in rnas]
                cells.append(f"{mean(map(len, found)):.3f}")
                if mean(map(len, found)) < 0.05:
                    total = mean(len(epm.find_motifs(x, wanted, errors, refine)) for x in rnas)
                    cells[-1] += f" ({total:.3f})" * (total < 0.2)
            print(f"{label:23} {errors} errors ", *(f"{x:>15}" for x in cells), flush=True)


def kink_turn() -> None:
    """The true site is where an alignment without motifs puts the kink-turn of E. coli."""
    e_coli = epm.fold(epm.read(data.path("epm/16s.fa"))[0].sequence)
    ranks, evalues = [], []
    for rna in (epm.fold(x.sequence) for x in rrnas()):
        columns = samples.columns(epm.align([e_coli, rna], threads=1))
        site = {k for i, k in columns if any(i in range(*x) for x in E_COLI_STRANDS)}
        hits = epm.find_motifs(rna, KINK_TURN, 2)
        true, false = list[float](), list[float]()
        for hit in hits:
            # A gap can move the end of a strand by a base or two.
            bases = {k for span in hit.spans for k in range(*span)}
            (true if hit.rotation == 0 and len(bases ^ site) <= 2 else false).append(
                hit.evalue or 0
            )
        evalues.append(best := min(true, default=float("inf")))
        ranks.append(1 + sum(x <= best for x in false))
    print(
        f"{KINK_TURN}, 2 errors: the true site is best in {mean(x == 1 for x in ranks):.1%} of "
        f"{len(ranks)} rRNAs, among the best 3 in {mean(x <= 3 for x in ranks):.1%}; "
        f"its median E-value is {median(evalues):.2g}",
        flush=True,
    )


def alignments(pairs: Sequence[data.Reference]) -> None:
    motifs, references = epm.read_motifs(), [x.alignment for x in pairs]
    folded = [list(map(epm.fold, x.sequences)) for x in references]
    for method in ("posterior", "sankoff"):
        cells = []
        for errors in (None, 0, 1):
            wanted = None if errors is None else motifs
            found = (
                epm.align(x, method=method, motifs=wanted, motif_errors=errors) for x in folded
            )
            cells.append(mean(x.compalign for x in map(epm.compare, references, found)))
        print(
            "{}: Compalignp {:.4f}; all motifs {:.4f}; with one error {:.4f}".format(method, *cells)
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=["shuffles", "kink-turn", "alignments"])
    parser.add_argument("--training", action="store_true")
    given = parser.parse_args()
    if given.training:
        drawn = data.training_pairs(1, 0.7, seed=1)
        pairs = [x for x in drawn if max(map(len, x.alignment.sequences)) <= 400]
    else:
        pairs = data.pairs("rfam-dev-k2")
    if "shuffles" in given.parts:
        shuffles(pairs)
    if "kink-turn" in given.parts:
        kink_turn()
    if "alignments" in given.parts:
        alignments(pairs)


if __name__ == "__main__":
    main()
