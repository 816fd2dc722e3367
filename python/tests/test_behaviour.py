"""Streams, data frames, failures, threads and processes."""

import multiprocessing
import os
import pickle
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import duckdb
import pandas
import polars
import pyarrow
import pytest

import bustree

LAMBDA = "fixtures/lambda.fa"


def test_a_large_table_is_made_as_it_is_read_and_can_be_read_again():
    hits = bustree.open(LAMBDA).search(["A", "C", "G", "T"])
    assert "at least" in repr(hits)
    # Each letter of lambda is a hit of one pattern on each strand.
    assert sum(1 for _ in hits) == len(hits) == pyarrow.table(hits).num_rows == 2 * 48502
    assert hits[-1] == hits[2 * 48502 - 1] == list(hits)[-1] and hits[5:1:-2] == [hits[5], hits[3]]


def test_data_frames_take_a_table():
    hits = bustree.open(LAMBDA).search("GAATTC")
    starts = [21226, 26104, 31747, 39168, 44972]
    assert polars.DataFrame(hits)["start"].to_list() == list(pandas.DataFrame(hits)["start"]) == starts
    assert duckdb.sql("select max(start) from hits").fetchall() == [(starts[-1],)]
    assert pyarrow.table(bustree.open(LAMBDA).search("GAATTCGAATTC")).column_names == list(hits.columns)


def test_a_tiny_p_value_is_zero_beside_its_logarithm():
    [row] = bustree.open({"run": "ACGGT" * 2000}).score("ACGGTACGGT")
    assert row.p_value == 0 and row.log10_p_value < -400


def test_names_stay_text():
    Path("odd.fa").write_bytes("><b>é\nGATTACA\n".encode())
    hits = bustree.open("odd.fa").search("GATT")
    assert hits[0].record == pyarrow.table(hits)["record"][0].as_py() == "<b>é"
    assert "<b>" not in hits._repr_html_()


def test_failures_are_of_the_usual_classes(caplog):
    phage = bustree.open(LAMBDA)
    Path("cut.bst").write_bytes(Path("fixtures/format-2/tiny.bst").read_bytes()[:1000])
    for kind, message, call in [
        (FileNotFoundError, "missing.fa", lambda: bustree.open("missing.fa")),
        (FileNotFoundError, "missing.txt", lambda: phage.search(file="missing.txt")),
        (ValueError, "GATE", lambda: phage.count("GATE")),
        (ValueError, "mismatches", lambda: phage.search("GATC", mismatches=-1)),
        (ValueError, "both, forward", lambda: phage.search("GATC", strand="reverse")),
        (ValueError, "regions", lambda: phage.words(upstream=20)),
        (ValueError, "no letter", lambda: bustree.open({"a": "ACGT1"})),
        (FileExistsError, "force", lambda: phage.export("cut.bst")),
        (bustree.DamagedError, "truncated", lambda: bustree.open("cut.bst").info()),
    ]:
        with pytest.raises(kind, match=message) as caught:
            call()
        assert isinstance(caught.value, bustree.Error)
    with pytest.raises(TypeError, match="patterns"):
        phage.search(["GATC", None])
    bustree.open("fixtures/tiny.fa").info()
    assert "letters are unknown" in caplog.text


def test_the_other_members_of_a_collection_still_answer():
    both = bustree.index([LAMBDA, "fixtures/tiny.fa"], each=True, collection="both")
    os.remove(dict(bustree.open("tiny").info())["path"])
    with pytest.raises(bustree.IncompleteError, match="tiny") as caught:
        both.search("GAATTC", count=True)
    assert list(caught.value.table) == [("lambda", "GAATTC", 5)]


def test_ctrl_c_stops_a_query_and_its_threads():
    ecoli = bustree.open("fixtures/ecoli.fa.xz")
    # The timer's thread can fire only if the query has released the GIL.
    threading.Timer(0.2, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        ecoli.motifs(top=50, logo="never.svg")
    while any(name.startswith(".tmp") for name in os.listdir()):
        time.sleep(0.05)
    assert not Path("never.svg").exists()


def first_hit(dataset):
    return dataset.search("GATTACA", mismatches=1)[0], dataset.count("GATT")


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_datasets_go_to_other_processes(method):
    datasets = [
        bustree.open(LAMBDA),
        bustree.index("fixtures/tiny.fa"),
        bustree.open({"a": "gattCCGATTACA"}, skip_masked=True),
    ]
    expected = [first_hit(dataset) for dataset in datasets]
    assert len(pickle.dumps(datasets[0])) < 1000
    os.chdir("fixtures")
    with multiprocessing.get_context(method).Pool(2) as pool:
        assert pool.map(first_hit, datasets) == expected


def test_threads_share_a_dataset_and_unread_tables_hold_none_up():
    phage = bustree.open(LAMBDA, threads=1)
    unread = [phage.search(["N"] * 20) for _ in range(3)]
    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(lambda _: len(phage.search("GAATTC")), range(20))) == {5}
    assert all(unread)


def test_a_motif_has_its_matrix_sites_and_logo():
    records = {f"r{number}": "ACGT"[number % 4] * 3 + "TGACTCAGC" + "CTAG"[number % 3] * 4 for number in range(12)}
    motif = pickle.loads(pickle.dumps(bustree.open(records).motifs(top=1, max_e_value=100, strand="forward")[0]))
    assert {site.record for site in motif.sites} == set(records) and len(motif.sites) == motif.row.sites
    assert all(sum(column) == pytest.approx(1) for column in motif.matrix) and len(motif.matrix) == motif.length
    assert motif.consensus in motif.meme and "<svg" in motif._repr_svg_()
