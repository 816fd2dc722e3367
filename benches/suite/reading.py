"""The reader alone, and the cost of many small records."""

from collections.abc import Iterator

from .measure import Bench, Row, within


def speed(bench: Bench) -> Iterator[Row]:
    for genome in ["chrx", "contigs"]:
        bench.run(f"gzip --fast < {genome}.fa > {genome}.fa.gz")
        for name in [f"{genome}.fa", f"{genome}.fa.gz"]:
            ours, theirs = bench.time(f"read_sequences {name}"), bench.time(f"seqkit stats --threads 2 {name}")
            yield within(f"Reading {name}", ours, "`seqkit stats`", theirs, 2)

    letters = bench.letters("contigs")[:100_000_000]
    bench.write_fasta("many", [letters[start : start + 100] for start in range(0, len(letters), 100)])
    bench.write_fasta("one", [letters])
    many, one = (
        bench.time(f"bustree index {name}.fa -o read.bst", before="rm -f read.bst") for name in ["many", "one"]
    )
    yield within("Indexing a million records of 100 letters", many, "as one record", one, 2)
