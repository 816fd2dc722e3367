"""Search beside Columba, and counting and building beside genedex."""

from collections.abc import Iterator

from . import patterns
from .finding import counts_beside_genedex, write_patterns
from .measure import Bench, Cost, Row, faster

# The genome, the patterns' number and length, the errors, the output format, and the speed to reach.
SEARCHES = [
    ("ecoli", 100_000, 32, "edits", 2, "tsv", 4),
    ("chrx", 100_000, 32, "edits", 2, "tsv", 2),
    ("ecoli", 100_000, 150, "edits", 4, "sam", 3),
    ("chrx", 100_000, 150, "edits", 4, "sam", 2),
    ("chrx", 1000, 23, "edits", 3, "tsv", 2),
    ("chrx", 1000, 23, "mismatches", 4, "tsv", 6),
]


def columba(bench: Bench, genome: str, errors: str, most: int) -> Cost:
    """Has Columba report all hits of `patterns.fa`. Its index is kept with the data."""
    index = bench.data / f"{genome}-columba"
    if not index.with_suffix(".done").exists():
        bench.run(f"columba_build -r {index} -f {genome}.fa && touch {index}.done")
    metric = "edit" if errors == "edits" else "hamming"
    return bench.time_once(f"columba -r {index} -f patterns.fa -o theirs.sam -t 2 -a all -m {metric} -e {most}")


def beside_columba(bench: Bench) -> Iterator[Row]:
    if not bench.has("columba"):
        return
    bench.index("ecoli", "chrx")
    for genome, count, length, errors, most, form, speed in SEARCHES:
        write_patterns(bench, genome, count, length, min(most, 2) if length < 100 else most)
        ours = bench.time(f"bustree search {genome} -f patterns.fa --{errors} {most} --format {form}")
        work = f"{count:,} {length}-mers, {most} {errors}, {genome}{', as SAM' if form == 'sam' else ''}"
        yield faster(work, ours, "Columba", columba(bench, genome, errors, most), speed)


def beside_genedex(bench: Bench) -> Iterator[Row]:
    ours = bench.time("bustree index chrx.fa -o chrx.bst", before="rm -f chrx.bst")
    yield faster("Building chrx", ours, "genedex", bench.time("genedex-peer build chrx.fa chrx.genedex"), 1.2)
    bench.write_fasta("million", patterns.draw(bench.letters("chrx"), 1_000_000, 32))
    yield from counts_beside_genedex(bench, "Counting 1,000,000 32-mers, chrx", "chrx.bst", "chrx", 3)


def speed(bench: Bench) -> Iterator[Row]:
    yield from beside_columba(bench)
    yield from beside_genedex(bench)
