"""Builds under a cap on memory, up to a synthetic genome of human size."""

import shutil
from collections.abc import Iterator

from .measure import Bench, Cost, Row, faster, same, within


def under_cap(work: str, cost: Cost, cap_mebibytes: int) -> Row:
    return Row(work, str(cost), "", cost.peak_bytes / 2**20, "MiB at peak", at_most=cap_mebibytes)


def capped(bench: Bench) -> Iterator[Row]:
    ecoli = bench.letters("ecoli")
    bench.write_fasta("one-letter", ["A" * 10_000_000])
    bench.write_fasta("satellite", [ecoli[:171] * 58_480])
    bench.write_fasta("strains", [ecoli[:500_000]] * 20)
    for genome, cap in [("chrx", 256), ("one-letter", 96), ("satellite", 96), ("strains", 96)]:
        bench.run(f"bustree index {genome}.fa -o free.bst --force")
        runs = None if genome == "chrx" else 1
        cost = bench.time(
            f"bustree index {genome}.fa -o capped.bst --memory {cap}M", before="rm -f capped.bst", runs=runs
        )
        yield under_cap(f"{genome} under `--memory {cap}M`", cost, cap)
        differing = int(bench.run("cmp -l free.bst capped.bst 2>&1 | wc --lines"))
        yield Row("Its bytes", f"{bench.size('capped.bst'):,}", "with no cap", differing, "differ", at_most=0)
        if genome == "chrx":
            yield faster("Its time", cost, "`mkvtree`", bench.mkvtree(genome), 1)


def synthesize(bench: Bench, letters: int, records: int, unknown_percent: int, gigabytes: int) -> Cost:
    """Makes and indexes `synthetic.fa`, which takes `gigabytes` of disk in all."""
    if shutil.disk_usage(bench.scratch).free < gigabytes * 10**9:
        raise RuntimeError(f"this group needs {gigabytes} GB of free disk")
    bench.run(f"synthesize {letters} {records} {unknown_percent} chrx.fa contigs.fa")
    return bench.time("bustree index synthetic.fa -o synthetic.bst --memory 16G", runs=1)


def check(bench: Bench) -> Iterator[Row]:
    yield Row("`verify`", "", "", bench.time("bustree verify synthetic.bst", runs=1).seconds, "s")
    bench.run("bustree search synthetic.bst -f patterns.txt --strand forward > found")
    hits: set[tuple[object, ...]] = {tuple(row[1:4]) for row in bench.fields("found", 1)}
    yield same("Hits of 1,050 24-mers", hits, "a plain scan", {tuple(row) for row in bench.fields("hits.tsv")})
    bench.run("bustree words synthetic.bst --length 6 --all > found")
    counts: set[tuple[object, ...]] = {(row[1], row[3]) for row in bench.fields("found", 1)}
    yield same("Counts of 6-mers", counts, "a direct count", {tuple(row) for row in bench.fields("counts.tsv")})


def human(bench: Bench) -> Iterator[Row]:
    letters = 3_100_000_000
    small = bench.time("bustree index chrx.fa -o free.bst", before="rm -f free.bst")
    scaled = Cost(small.seconds * letters / len(bench.letters("chrx")), 0)
    cost = synthesize(bench, letters, 24, 5, 55)
    yield under_cap("A synthetic genome of 3.1 billion bases under `--memory 16G`", cost, 16 * 1024)
    yield within("Its time", cost, "chrx with no cap, scaled", scaled, 3)
    size = bench.size("synthetic.bst")
    yield Row("Its file", f"{size / 1e9:.3g} GB", "", size / letters, "bytes a base", at_most=8.5)
    yield from check(bench)
    repeats = bench.time("bustree repeats synthetic.bst --min-length 300", runs=1)
    yield Row("`repeats --min-length 300`", "", "", repeats.seconds, "s")
    bench.run("rm synthetic.fa synthetic.bst")


def wide(bench: Bench) -> Iterator[Row]:
    cost = synthesize(bench, 4_400_000_000, 1, 96, 10)
    yield under_cap("One synthetic record of 4.4 billion letters, 96% of them N", cost, 16 * 1024)
    yield from check(bench)
    beyond = sum(int(row[2]) > 2**32 for row in bench.fields("hits.tsv"))
    yield Row("Those of the hits that lie beyond 2^32", "", "", beyond, "hits", at_least=1)
    bench.run("rm synthetic.fa synthetic.bst")
