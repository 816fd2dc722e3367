"""The compressed forms: their sizes, queries in place, recovery, and what checksums by page cost a `.bst`."""

from collections.abc import Iterator
from pathlib import Path

from . import patterns
from .finding import bowtie, compare, counts_beside_genedex, write_patterns
from .measure import Bench, Row, faster, within


def sizes_and_conversions(bench: Bench, genome: str) -> Iterator[Row]:
    """Leaves the files `GENOME.bst`, `GENOME.bstz` and `GENOME-lean.bstz`."""
    bases = len(bench.letters(genome))
    built = bench.time(f"bustree index {genome}.fa -o {genome}.bst", before=f"rm -f {genome}.bst")
    for file, option, limit in [(f"{genome}.bstz", "", 2.2), (f"{genome}-lean.bstz", "--lean", 1.0)]:
        name = f"{genome}'s {'lean ' if option else ''}`.bstz`"
        written = bench.time(f"bustree index {genome}.fa -o {file} {option}", before=f"rm -f {file}")
        yield within(f"Writing {name} from FASTA", written, "its `.bst`", built, 1.5)
        size = bench.size(file)
        yield Row("Its size", f"{size / 1e6:.3g} MB", "", size / bases, "bytes a base", at_most=limit)
        recovered = bench.time(f"bustree export {file} -o recovered.bst", before="rm -f recovered.bst")
        bench.run(f"cmp recovered.bst {genome}.bst")
        yield faster("Recovering the `.bst` from it", recovered, "building that", built, None if option else 2)


def in_place(bench: Bench, genome: str) -> Iterator[Row]:
    lean, drawn = f"{genome}-lean.bstz", patterns.draw(bench.letters(genome), 1_000_000, 32)
    version, search = bench.time_brief("bustree --version", f"bustree search {lean} {drawn[0]} --store empty")
    yield within(f"One `search` in {genome}'s lean file, with no store", search, "`bustree --version`", version, 2)

    bench.write_fasta("million", drawn)
    bench.run(f"genedex-peer build {genome}.fa {genome}.genedex")
    yield from counts_beside_genedex(bench, "Counting 1,000,000 32-mers in it", lean, genome, 1)

    write_patterns(bench, genome, 100_000, 32, 2)
    ours = bench.time(f"bustree search {lean} -f patterns.fa --mismatches 2", "ours")
    yield faster("100,000 32-mers with two mismatches in it", ours, "`bowtie -p 2 -v 2 -a`", bowtie(bench, genome), 2)
    yield compare(bench, "Their hits", "`bowtie`", "NR > 1 { print $2, $4, $6 }", "{ print $1, $4 + 1, $2 }")


def speed(bench: Bench) -> Iterator[Row]:
    for genome in ["ecoli", "chrx"]:
        yield from sizes_and_conversions(bench, genome)
        yield from in_place(bench, genome)


def beside_release(bench: Bench, release: Path | None = None) -> Iterator[Row]:
    """Queries on a `.bst`, each binary with the file that it writes itself."""
    if not release:
        return
    for genome in ["ecoli", "chrx"]:
        for program, folder in [("bustree", "new"), (release, "old")]:
            bench.run(f"mkdir -p {folder}; {program} index {genome}.fa -o {folder}/{genome}.bst")
        drawn = patterns.draw(bench.letters(genome), 1_000_000, 32)
        for count in [1000, 20_000, 1_000_000]:
            bench.write_fasta(str(count), drawn[:count])
        brief = [f"search X {drawn[0]}", "score X GCTGGTGG", "search X -f 1000.fa"]
        for query in brief + [
            "search X -f 20000.fa",
            "search X -f 1000000.fa",
            "search X -f 20000.fa --mismatches 2",
            "search X -f 1000.fa --edits 2",
            "search X --regex 'TTGACAN{15,19}TATAAT'",
            "match X ecoli536.fa",
            "words X",
            "repeats X --min-length 100",
        ]:
            commands = [
                f"{program} {query.replace(' X', f' {folder}/{genome}.bst')}"
                for program, folder in [("bustree", "new"), (release, "old")]
            ]
            ours, theirs = bench.time_brief(*commands) if query in brief else map(bench.time, commands)
            yield within(f"`{query.replace(' X', f' {genome}')}`", ours, "the release", theirs, 1.1)
