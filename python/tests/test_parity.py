"""Each method gives the rows of its command, and has its options with the same defaults."""

import inspect
import json
import re
import subprocess
import sys
from pathlib import Path

import pyarrow
import pytest

import bustree

COMMAND = str(Path(sys.executable).with_name("bustree"))
DATASET = "genome.fa"

CALLS = [
    ("search", [["GAATTC", "GGNCC"]], {}),
    ("search", [["GAATTCGG"]], {"mismatches": 1, "strand": "forward", "max_hits": 3, "circular": True}),
    ("search", [], {"file": "query.fa", "edits": 2, "by_record": True, "span_unknown": True}),
    ("search", [["GAAT+C"]], {"regex": True, "count": True, "regions": "regions.bed", "upstream": 500}),
    ("search", [["GGGCGGCG"]], {"bundle": "4:1"}),
    ("match", ["query.fa"], {"kind": "mum", "min_length": 12}),
    ("match", ["query.fa"], {"statistics": True}),
    ("screen", ["query.fa"], {}),
    ("screen", ["query.fa"], {"exact": 12}),
    ("motifs", [], {"top": 2, "max_e_value": 100, "length": "6-10", "seed": 3, "known": "matrix.jaspar"}),
    ("sites", ["matrix.jaspar"], {"max_p_value": 0.001, "probs": "A=0.3,C=0.2,G=0.2,T=0.3"}),
    ("sites", ["matrix.jaspar"], {"max_p_value": 0.001, "count": True, "motif": "site"}),
    ("words", [], {}),
    ("words", [], {"length": 3, "all": True, "model": "markov:1", "under": True, "strand": "both", "score": "ratio"}),
    ("words", [], {"length": "5-40", "rank": "significance", "distinct": True, "min_count": 3, "top": 4}),
    ("score", [["GATC", "CCCCCCCCCCCC"]], {"background": "fixtures/lambda.fa"}),
    ("absent", [], {"length": 5}),
    *[
        ("repeats", [], {"kind": kind, "min_length": 10})
        for kind in ["maximal", "supermaximal", "near-supermaximal", "longest", "pairs", "tandem", "palindrome"]
    ],
    ("unique", [], {"shortest": True, "strand": "both"}),
    ("common", [], {"occurrences": True, "full_words": True}),
    ("common", [], {"length": 5, "mismatches": 1}),
    ("overlaps", [], {"min_length": 5}),
    ("tree", [], {"root": "GAT", "depth": 5}),
    ("bundle", ["2:1"], {"max_length": 4, "labels": "stored"}),
    ("info", [], {}),
]
CALLS_WITHOUT_DATASET = [
    ("compare", [["GATTACA", "GATACC"]], {"costs": "2,1,3"}),
    ("periods", ["ACACA"], {}),
    ("census", ["aperiodic"], {"length": 70, "letters": 2}),
    ("census", ["distance"], {"length": 4, "letters": 2, "edits": 1}),
    ("list", [], {}),
]


@pytest.fixture(autouse=True)
def files():
    letters = "".join(Path("fixtures/lambda.fa").read_text().splitlines()[1:])
    Path(DATASET).write_text(
        f">a\n{letters[:8000]}\n>b é\n{letters[7900:8100]}NNACACACACACACACAC{letters[21000:21300]}\n"
    )
    Path("query.fa").write_text(f">q\n{letters[300:360]}\n")
    Path("regions.bed").write_text("a\t3000\t7000\n")
    Path("matrix.jaspar").write_text(">site\nA 0 0 0 0 0 0\nC 0 0 0 9 0 0\nG 9 9 9 0 9 9\nT 0 0 0 0 0 0\n")


def command(name, arguments, keywords, *more):
    words = [word for argument in arguments for word in ([argument] if isinstance(argument, str) else argument)]
    for keyword, value in keywords.items():
        words += [f"--{keyword.replace('_', '-')}"] + ([] if value is True else [str(value)])
    return subprocess.run([COMMAND, name, *words, *more], check=True, capture_output=True, text=True).stdout


def assert_same_rows(table, printed):
    expected = [json.loads(line) for line in printed.splitlines()]
    rows = [getattr(row, "row", row)._asdict() for row in table]
    assert len(rows) == len(expected) == len(table) > 0
    for row, wanted in zip(rows, expected):
        assert list(row.items()) == [
            (column, pytest.approx(value, rel=1e-4, abs=1e-300) if isinstance(value, float) else value)
            for column, value in wanted.items()
        ]
    # Arrow has one type for a column, so it has text where the types are mixed.
    for row, stored in zip(rows, pyarrow.table(table).to_pylist(), strict=True):
        assert all(stored[column] in (value, str(value)) for column, value in row.items())


@pytest.mark.parametrize("name, arguments, keywords", CALLS)
def test_method(name, arguments, keywords):
    table = getattr(bustree.open(DATASET), name)(*arguments, **keywords)
    assert_same_rows(table, command(name, [DATASET, *arguments], keywords, "--format", "jsonl"))


@pytest.mark.parametrize("name, arguments, keywords", CALLS_WITHOUT_DATASET)
def test_function(name, arguments, keywords):
    bustree.index(DATASET)
    assert_same_rows(
        getattr(bustree, name)(*arguments, **keywords), command(name, arguments, keywords, "--format", "jsonl")
    )


def test_sequences_and_other_formats():
    genome = bustree.open(DATASET)
    for table, arguments in [
        (
            genome.extract(["b:190-220"], reverse_complement=True),
            ["extract", DATASET, "b:190-220", "--reverse-complement"],
        ),
        (genome.superstring(), ["superstring", DATASET]),
        (bustree.rotate(["GATTACA"]), ["rotate", "GATTACA"]),
    ]:
        header, *lines = command(arguments[0], arguments[1:], {}).splitlines()
        assert list(table) == [(header[1:], "".join(lines))]
    genome.search(file="query.fa", edits=1).write("hits.sam", "sam")
    assert Path("hits.sam").read_text() == command(
        "search", [DATASET], {"file": "query.fa", "edits": 1, "format": "sam"}
    )
    with pytest.raises(FileExistsError):
        genome.info().write("hits.sam")


def test_files_are_those_of_the_command():
    bustree.index(DATASET, output="python.bstz", lean=True)
    bustree.index({"one": "GATTACA"}, output="records.bst")
    command("index", [DATASET], {"output": "command.bstz", "lean": True})
    assert Path("python.bstz").read_bytes() == Path("command.bstz").read_bytes()
    assert command("extract", ["records.bst"], {}) == ">one\nGATTACA\n"


QUERIES = [name for name in vars(bustree.Dataset) if not name.startswith("_") and name != "count"]


@pytest.mark.parametrize("name", [*QUERIES, "index", "compare", "periods", "rotate", "census"])
def test_options_and_defaults(name):
    parameters = inspect.signature(getattr(bustree.Dataset, name, None) or getattr(bustree, name)).parameters
    elsewhere = {"format", "help", "quiet", *inspect.signature(bustree.open).parameters}
    for entry in re.split(r"\n +(?:-\w, )?--", command(name, [], {"help": True}))[1:]:
        keyword, default = re.match(r"[\w-]+", entry)[0].replace("-", "_"), re.search(r"\[default: (\S+)\]", entry)
        if keyword not in elsewhere:
            own = parameters[keyword].default
            assert own in (None, False, inspect.Parameter.empty) or own == type(own)(default[1]), keyword
