"""The command lines that Galaxy's wrappers of LocARNA 2.0.1 build for their own tests.

The wrappers are in bgruening/galaxytools, under tools/rna_tools/locarna. Here they get our RNAs.
"""

import pytest

import epmtools as epm

from .samples import ROOT

RNAS = epm.read(ROOT / "examples/family.fa")
SCORES = "--indel -350 --indel-opening -500 --struct-weight 200 --tau 50 --ribofit true"
WINDOWS = "--plfold-span 150 --plfold-winsize 300"


def limits(band="60"):
    return f"-p 0.0005 --max-diff {band} --max-diff-am 30"


def anchored(rna):
    """As FASTA, with the last three bases unpaired and anchored."""
    lines = [f"{end:.>{len(rna)}} #{tag}\n" for end, tag in (("xxx", "S"), ("BBB", 1), ("123", 2))]
    return f">{rna.name}\n{rna.sequence}\n{''.join(lines)}"


@pytest.fixture(autouse=True)
def inputs(file):
    """Galaxy's files have no telling suffix."""
    file("".join(f">{x.name}\n{x.sequence}\n" for x in RNAS), "plain.dat")
    file("".join(map(anchored, RNAS)), "anchored.dat")
    file(epm.align(RNAS).format("clustal"), "reference.dat")
    for name, rna in zip("ab", RNAS, strict=False):
        file(f">{rna.name}\n{rna.sequence}\n", f"{name}.dat")
    for name, rnas in (("left", RNAS[:2]), ("right", RNAS[2:3])):
        width = max(map(len, rnas))
        rows = [f"{x.name} {x.sequence:->{width}}\n" for x in rnas]
        file(f"{''.join(rows)}#A1 {'BBB':.>{width}}\n#A2 {'123':.>{width}}\n", f"{name}.dat")


@pytest.mark.parametrize(
    ("input", "mode", "band"),
    [
        ("plain", "", "20"),
        ("anchored", "", "60"),
        ("plain", "--probabilistic --consistency-transformation", "60"),
        ("plain", "", "2 --max-diff-aln reference.dat"),
    ],
)
def test_the_multiple_aligner(cli, tmp_path, input, mode, band):
    line = (
        f"mlocarna {input}.dat --tgtdir mlocarna_results {mode} {SCORES} {WINDOWS} {limits(band)}"
    )
    done = cli(*line.split())
    assert done.returncode == 0, done.stderr
    assert done.stdout.startswith("mLocARNA --- multiple Local (and global) Alignment of RNA --- ")
    for suffix in ("aln", "stk", "pp"):
        found = epm.read_alignment(tmp_path / f"mlocarna_results/results/result.{suffix}")
        assert found.sequences == tuple(x.sequence for x in RNAS)
        assert ("cA2" in found.annotation.gc) == (input == "anchored")


@pytest.mark.parametrize(("files", "count"), [("a.dat b.dat", 2), ("left.dat right.dat", 3)])
def test_the_pairwise_aligner(cli, tmp_path, files, count):
    line = (
        f"locarna {files} {SCORES} --consensus-structure none {limits()} --clustal out.dat --quiet"
    )
    done = cli(*line.split())
    assert (done.returncode, done.stdout) == (0, ""), done.stderr
    found = epm.read_alignment(tmp_path / "out.dat")
    assert found.sequences == tuple(x.sequence for x in RNAS[:count])
