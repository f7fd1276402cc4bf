"""Where a file or a library of another project sets the rules, epmtools keeps to them."""

import random
import subprocess
import sys
import tomllib

import pytest
import RNA

import epmtools as epm

from .samples import ASP, PHE, ROOT, random_rna

HEADER = "## RNAfold parameter file v2.0\n"


def test_an_open_comment_in_a_parameter_file_hides_only_its_line(file):
    table = "\n# stack\n/* CG GC GU UG AU UA NN */\n" + ("-50 " * 7 + "\n") * 7 + "\n# END\n"
    plain, remarked = (
        epm.fold(PHE, parameters=file(HEADER + remark + table, "x.par")).ensemble_free_energy
        for remark in ("", "\n/* never closed /*\n")
    )
    assert remarked == plain != epm.fold(PHE).ensemble_free_energy


def test_viennarnas_own_dna_parameters_give_its_energy(reference_data):
    path = reference_data / "formats/dna_mathews2004.par"
    script = (
        "import RNA, sys; RNA.params_load(sys.argv[1]); "
        "print(RNA.fold_compound(sys.argv[2]).pf()[1])"
    )
    expected = float(subprocess.check_output([sys.executable, "-c", script, path, PHE]))
    assert epm.fold(PHE, parameters=path).ensemble_free_energy == pytest.approx(expected, abs=0.02)


@pytest.mark.parametrize("seed", range(30))
def test_the_structure_of_least_energy_meets_every_symbol_of_a_constraint(seed):
    sequence, allowed = random_rna(17, seed), {".": "(.)", "x": ".", "|": "()", "<": "(", ">": ")"}
    constraint = "".join(random.Random(seed).choices(".<>|x", [20, 1, 1, 1, 1], k=17))
    energies = {
        x.structure: x.energy
        for x in RNA.fold_compound(sequence, RNA.md(uniq_ML=1)).subopt(5000)
        if all(y in allowed[demand] for y, demand in zip(x.structure, constraint, strict=True))
    }
    rna = epm.Rna(sequence, constraint=constraint)
    if energies:
        assert energies[epm.find_epms(rna, rna).rnas[0].structure] == min(energies.values())
    else:
        with pytest.raises(epm.InputError, match="no structure meets"):
            epm.find_epms(rna, rna)


def test_a_callers_viennarna_settings_neither_reach_us_nor_are_changed():
    script = """
import sys, RNA, epmtools as epm
rnas = sys.argv[1:]
ours = lambda: [x.structure for at in range(0, len(rnas), 2)
                for x in epm.find_epms(*rnas[at : at + 2]).rnas]
theirs = lambda: [RNA.fold_compound(x, RNA.md()).mfe() for x in rnas]
usual = ours()
assert usual == [structure for structure, _ in theirs()]

def check(what):
    before = theirs()
    assert ours() == usual, what
    assert theirs() == before, what

for name, value in dict(noGU=1, noGUclosure=1, noLP=1, special_hp=0, circ=1, gquad=1,
                        temperature=70, salt=0.02, min_loop_size=6, max_bp_span=20,
                        nonstandards="GAAG").items():
    setattr(RNA.cvar, name, value)
    check(name)
rnas, usual = rnas[:2], usual[:2]
RNA.cvar.dangles = 0
check("dangles")
RNA.cvar.dangles = 2
RNA.params_load_DNA_Mathews2004()
theirs()
assert ours() == usual and RNA.last_parameter_file() == "DNA - Mathews 2004"
RNA.params_load_RNA_Turner2004()
assert ours() == usual
"""
    rnas = [PHE, ASP, *(random_rna(70, seed) for seed in range(4))]
    done = subprocess.run([sys.executable, "-c", script, *rnas], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_viennarnas_usual_energies_need_no_other_process():
    script = (
        "import RNA; from epmtools._folding.mfe import _has_other_energies as altered; "
        "print(altered()); RNA.params_load_RNA_Turner2004(); print(altered())"
    )
    assert subprocess.check_output([sys.executable, "-c", script]).split() == [b"False"] * 2


@pytest.mark.parametrize(("name", "warns"), [("a" * 10, False), ("a" * 11, True), ("é" * 6, True)])
def test_a_name_too_long_for_phylip_is_kept_with_a_warning(name, warns, cli):
    done = cli("matrix", "-", "-f", "phylip", stdin=f">{name}\n{PHE}\n>b\n{ASP}\n")
    assert (done.returncode, done.stdout.split()[1]) == (0, name)
    assert done.stderr.count("\n") == done.stderr.count("at most 10 characters") == warns


def test_viennarnas_credit_and_terms_go_into_the_wheel():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    assert "NOTICE" in project["license-files"]
    for name in ("NOTICE", project["readme"]):
        text = " ".join((ROOT / name).read_text(encoding="utf-8").split())
        assert "Institute for Theoretical Chemistry" in text and "commercial product" in text


def test_an_underscore_is_quoted_in_newick_and_read_either_way(file):
    rnas = {"E_coli": PHE, "b": ASP, "c": PHE[1:]}
    tree = epm.align(rnas).tree
    assert "'E_coli':" in tree and "'E_coli':" in epm.build_tree(rnas).newick
    for text in (tree, tree.replace("'", "")):
        assert epm.align(rnas, tree=file(text, "x.nwk")).tree == tree


@pytest.mark.parametrize("command", ["", "epm", "fold", "epm chain"])
def test_help_shows_no_value_beside_a_switch(command, cli):
    shown = cli(*command.split(), "--help").stdout
    assert "--help" in shown and "<bool>" not in shown and "BOOLEAN" not in shown
