"""Repeats, unique words and string comparison."""

from collections.abc import Iterator

from .measure import Bench, Cost, Row, faster, same, within

ON_THE_TREE = [
    "repeats X --kind maximal",
    "repeats X --kind supermaximal",
    "repeats X --kind near-supermaximal",
    "repeats X --kind pairs",
    "repeats X --kind tandem",
    "repeats X --kind palindrome",
    "unique X",
    "common X --min-records 2",
    "overlaps X",
    "superstring X",
]


def peers(bench: Bench) -> Iterator[Row]:
    bench.index("ecoli", "chrx")
    bench.mkvtree("ecoli")
    bench.mkvtree("chrx")
    ours, theirs = (
        bench.time("bustree repeats ecoli --kind pairs", "ours"),
        bench.time("vmatch -l 20 ecoli.vmatch", "theirs"),
    )
    yield faster("Maximal pairs of 20 letters, ecoli", ours, "`vmatch -l 20`", theirs, 2)
    found: set[tuple[object, ...]] = {
        (int(row[1]), int(row[3]) - 1, int(row[6]) - 1) for row in bench.fields("ours", skip=1)
    }
    yield same(
        "The pairs", found, "`vmatch`", {(int(row[0]), int(row[2]), int(row[6])) for row in bench.fields("theirs")}
    )

    for genome, length, speed in [("ecoli", 20, None), ("chrx", 100, 3)]:
        command = f"bustree repeats {genome} --kind supermaximal --min-length {length}"
        ours, theirs = bench.time(command), bench.time(f"vmatch -supermax -l {length} {genome}.vmatch", "theirs")
        yield faster(f"Supermaximal repeats of {length} letters, {genome}", ours, "`vmatch -supermax`", theirs, speed)
        bench.run(f"{command} --occurrences > ours")
        found = {(int(row[1]), int(row[4]) - 1) for row in bench.fields("ours", skip=1)}
        yield same(
            "Their occurrences",
            found,
            "`vmatch`",
            {(int(row[0]), int(row[place])) for row in bench.fields("theirs") for place in (2, 6)},
        )

    bench.run("gt suffixerator -dna -suf -lcp -tis -db ecoli.fa -indexname ecoli.gt")
    ours = bench.time("bustree unique ecoli", "ours")
    theirs = bench.time("gt uniquesub -esa ecoli.gt -query ecoli.fa -min 1 -output querypos", "theirs", runs=1)
    yield faster("Shortest unique words, ecoli", ours, "`gt uniquesub`", theirs, 1)

    bench.write_fasta("two", [bench.letters(genome)[:100_000] for genome in ["ecoli", "ecoli536"]])
    for measure in ["levenshtein", "transposition", "subsequence"]:
        cost = bench.time(f"bustree compare -f two.fa --measure {measure}")
        yield Row(f"Two 100 kb sequences aligned, `{measure}`", str(cost), "", cost.peak_bytes / 1e6, "MB at peak")


def growth(bench: Bench) -> Iterator[Row]:
    """Each text has two records. A unit is a letter of the text or a byte of the output."""
    contigs = bench.letters("contigs")
    for kind in ["real", "periodic"]:
        for size in [500_000, 5_000_000]:
            real, periodic = [contigs[:size], contigs[size : 2 * size]], ["AC" * (size // 2), "AAG" * (size // 3)]
            bench.write_fasta(f"{kind}{size}", real if kind == "real" else periodic)
            bench.index(f"{kind}{size}")
        for command in ON_THE_TREE:
            costs, units = [], []
            for size in [500_000, 5_000_000]:
                costs.append(bench.time("bustree " + command.replace("X", f"{kind}{size}")))
                units.append(2 * size + bench.size("output"))
            scaled = Cost(costs[0].seconds * units[1] / units[0], 0)
            yield within(f"`{command.replace(' X', '')}`, 10 Mb, {kind}", costs[1], "1 Mb, scaled", scaled, 1.5)
