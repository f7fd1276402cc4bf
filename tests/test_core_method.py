"""One `_core.Method` serves pairs, score matrices and families, and they agree."""

from itertools import product
from types import SimpleNamespace

import pytest

import epmtools as epm
from epmtools import _core
from epmtools._aligning.options import Rules

SEQUENCES = [
    "GCGGAUUUAGCUCAGUUGGGAGAGCGCCAGACUGAAGAUCUGGAGGUCCUGUGUUCGAUCCACAGAAUUCGCA",
    "GGGGCUAUAGCUCAGCUGGGAGAGCGCUUGCAUGGCAUGCAAGAGGUCAGCGGUUCGAUCCCGCUUAGCUCCA",
    "GCCCGGAUAGCUCAGUCGGUAGAGCAGGGGAUUGAAAAUCCCCGUGUCCUUGGUUCGAUUCCGAGUCCGGGCACCA",
]
RESOURCES = SimpleNamespace(threads=2, max_bytes=2**32, progress=None)
ENGINE = SimpleNamespace(
    rules=Rules(),
    identity=None,
    table=None,
    gap_open=-750,
    gap_extend=-150,
    structure_weight=200,
    tau=50,
    min_probability=0.001,
    lonely_pairs=True,
    exclusion=None,
    min_exclusion=1,
    best=1,
    reuse_penalty=None,
)
METHODS = {
    "posterior": _core.Method.posterior(None),
    "sankoff": _core.Method.sankoff(ENGINE),
    "mulora": _core.Method.mulora(ENGINE, False, 0.5, 0.5),
    "gassp": _core.Method.gassp(match=2, mismatch=-1, gap=-2, ratio=1),
    "lassp": _core.Method.lassp(2, -1, -2, 0.1),
    "edit": _core.Method.edit(1, 1, 1, 1, 2),
}


def rnas_for(method):
    folded = [epm.fold(sequence) for sequence in SEQUENCES]
    if method == "edit":
        folded = [epm.Rna(rna.sequence, structure=rna.structure) for rna in folded]
    return [rna._core for rna in folded]


def job_of(rnas, mode, anchors=()):
    return SimpleNamespace(
        rnas=rnas,
        mode=mode,
        anchors=anchors,
        lonely_pairs=True,
        resources=RESOURCES,
        sites=[[]] * len(rnas),
        motif_score=0,
    )


@pytest.mark.parametrize("name", METHODS)
def test_alignments_scores_and_matrices_agree(name):
    rnas, method = rnas_for(name), METHODS[name]
    pairs, anchors = [(0, 1), (2, 0), (1, 2)], [[(10, 22), (40, 41)], [], [(30, 5)]]
    modes = ["global"] if name == "edit" else ["global", "semiglobal", "local"]
    for mode, band, narrowed in product(modes, ["auto", "none", "diagonal"], [False, True]):
        expected = []
        for (a, b), own in zip(pairs, anchors, strict=True):
            job = job_of([rnas[a], rnas[b]], mode, own)
            guide = {
                "auto": _core.Guide.automatic(job),
                "none": _core.Guide.full(job),
                "diagonal": _core.Guide.diagonal(job, 4),
            }[band]
            guide = guide.narrowed(job) if narrowed else guide
            [found] = _core.align_pair(job, guide, method, False)
            assert _core.score_pair(job, guide, method) == found["score"]
            assert (found["match_probabilities"] is None) == (name != "posterior")
            expected.append(found["score"])
        search = SimpleNamespace(mode=mode, band=band, band_width=4, narrowed=narrowed)
        assert _core.score_pairs(rnas, pairs, anchors, method, search, RESOURCES) == expected


@pytest.mark.parametrize("mode", ["global", "local"])
def test_an_alignment_carries_the_matches_it_was_decoded_from(mode):
    job = job_of(rnas_for("posterior")[1:], mode)
    guide = _core.Guide.full(job)
    [found] = _core.align_pair(job, guide, METHODS["posterior"], False)
    assert list(found["match_probabilities"].unpacked()) == [
        (i, k, int(p * 1e4 + 0.5) / 1e4)
        for i, k, p in _core.match_probabilities(job, guide)
        if p >= 0.01
    ]


@pytest.mark.parametrize("name", ["lassp", "edit"])
def test_a_family_refuses_a_method_for_pairs(name):
    job = SimpleNamespace(
        **vars(job_of(rnas_for(name), "global")),
        given=[],
        structures=[],
        predicted=True,
        tree=None,
        reference=None,
        band_width=None,
    )
    with pytest.raises(epm.InputError, match=f"'{name}' aligns only two RNAs"):
        _core.align_family(job, METHODS[name])


def test_a_matrix_refuses_pairs_and_anchors_that_do_not_fit():
    rnas, method = rnas_for("gassp"), METHODS["gassp"]
    search = SimpleNamespace(mode="global", band="auto", band_width=0, narrowed=False)
    with pytest.raises(epm.InputError, match="2 lists of anchors for 1 pairs"):
        _core.score_pairs(rnas, [(0, 1)], [[], []], method, search, RESOURCES)
    with pytest.raises(epm.InputError, match="outside the 3 RNAs"):
        _core.score_pairs(rnas, [(0, 3)], [], method, search, RESOURCES)
