"""The examples in docstrings and in the manual run as they stand."""

import doctest
import importlib
import pkgutil

import pytest

import epmtools as epm

from .samples import ROOT


def test_docstrings():
    names = [x.name for x in pkgutil.walk_packages(epm.__path__, "epmtools.")]
    modules = [epm, *(importlib.import_module(x) for x in names if "__main__" not in x)]
    results = [doctest.testmod(module) for module in modules]
    assert sum(result.attempted for result in results) > 0
    assert sum(result.failed for result in results) == 0


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_manual(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    text = (ROOT / page).read_text().replace("```", "")
    examples = doctest.DocTestParser().get_doctest(text, {}, page, page, 0)
    failed, attempted = doctest.DocTestRunner().run(examples)
    assert (failed, attempted > 0) == (0, True)


def test_the_readme_shows_the_real_output():
    assert str(epm.align(epm.read(ROOT / "examples/pair.fa"))) in (ROOT / "README.md").read_text()
