"""The examples of the docstrings and of the manual's page print what they show."""

import doctest
from pathlib import Path

import pytest

import bustree

MODULES = [bustree, bustree.dataset, bustree.store, bustree.strings, bustree.table]
FOUND = {test.name: test for module in MODULES for test in doctest.DocTestFinder().find(module) if test.examples}
PAGE = Path(__file__).resolve().parents[2] / "docs" / "python.md"
PROMOTERS = [
    "CCGTATGACGTCATCGGAGTT",
    "GATGACGTCATTAGCCTAAGC",
    "TTCAGGCAAGATGACGTCATA",
    "AGTCCATGACGTAATGCTTGG",
    "CATCGTTAATGACGTCATCCA",
    "GGCATTACGTCATACGATCTC",
]


def run(test):
    result = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE | doctest.ELLIPSIS).run(test)
    assert result.attempted > 0 and result.failed == 0


@pytest.mark.parametrize("name", FOUND)
def test_docstring(name):
    FOUND[name].globs = {
        "bustree": bustree,
        "phage": bustree.open("fixtures/lambda.fa"),
        "pair": bustree.open({"one": "GATTACAGATTACC", "two": "TTACCGGATCC"}),
        "promoters": bustree.open(dict(zip("abcdef", PROMOTERS))),
    }
    run(FOUND[name])


def test_page():
    run(doctest.DocTestParser().get_doctest(PAGE.read_text().replace("\n```", "\n\n```"), {}, PAGE.name, str(PAGE), 0))
