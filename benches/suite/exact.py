"""Building an index, exact search, and words under independent letters."""

from collections.abc import Iterator

from . import patterns
from .measure import Bench, Row, faster, same, within


def build(bench: Bench) -> Iterator[Row]:
    for genome, speed, memory, limit in [
        ("ecoli", None, None, 7.5),
        ("chrx", 3, 12, 7.5),
        ("saureus5", None, None, 10),
    ]:
        bases = len(bench.letters(genome))
        ours = bench.time(f"bustree index {genome}.fa -o built.bst", before="rm -f built.bst")
        theirs = bench.mkvtree(genome)
        yield faster(f"Index {genome}", ours, "`mkvtree`", theirs, speed)
        beside = f"`mkvtree`: {theirs.peak_bytes / 1e6:.0f} MB"
        yield Row(
            "Its peak memory",
            f"{ours.peak_bytes / 1e6:.0f} MB",
            beside,
            ours.peak_bytes / bases,
            "bytes a base",
            at_most=memory,
        )
        size = bench.size("built.bst")
        yield Row("Its `.bst`", f"{size / 1e6:.1f} MB", "", size / bases, "bytes a base", at_most=limit)


def queries(bench: Bench) -> Iterator[Row]:
    bench.index("ecoli", "chrx")
    unit = bench.mkvtree("ecoli")
    drawn = patterns.draw(bench.letters("ecoli"), 1_000_000, 32)
    bench.write_fasta("million", drawn)
    ours = bench.time("bustree search ecoli -f million.fa", "ours")
    theirs = bench.time("vmatch -complete -d -p -q million.fa ecoli.vmatch", "theirs")
    yield faster("1,000,000 32-mers, both strands of ecoli", ours, "`vmatch -complete`", theirs, 8)
    palindromes = {number for number, pattern in enumerate(drawn) if pattern == patterns.reverse_complement(pattern)}
    yield same(
        "Their hits",
        {(int(row[1]), int(row[3]) - 1, row[5] == "+") for row in bench.fields("ours", skip=1)},
        "`vmatch`",
        {(int(row[5]), int(row[2]), row[3] == "D" or int(row[5]) in palindromes) for row in bench.fields("theirs")},
    )

    pattern = patterns.draw(bench.letters("chrx"), 1, 32)[0]
    version, search, score = bench.time_brief(
        "bustree --version", f"bustree search chrx {pattern}", "bustree score chrx GCTGGTGG"
    )
    yield within("One `search` on chrx, by name", search, "`bustree --version`", version, 2)
    yield within("One `score` likewise", score, "`bustree --version`", version, 2)
    yield within("`words ecoli --length 4-12`", bench.time("bustree words ecoli --length 4-12"), "`mkvtree`", unit, 1)

    # A tenth of each strain keeps the long repeats that they share.
    bench.run("seqkit subseq --region 1:283000 < saureus5.fa > saureus5-tenth.fa")
    bench.write_fasta("ac", ["AC" * 5_000_000])
    bench.write_fasta("ac-tenth", ["AC" * 500_000])
    for genome, label in [("saureus5", "saureus5"), ("ac", "`AC` five million times")]:
        bench.index(genome, f"{genome}-tenth")
        whole, tenth = (bench.time(f"bustree words {name} --length 1-") for name in [genome, f"{genome}-tenth"])
        yield within(f"`words --length 1-` on {label}", whole, "a tenth of the text", tenth, 15)
