"""The Bundled Suffix Tree."""

import math
from collections import Counter
from collections.abc import Iterator

from .measure import Bench, Cost, Row, faster, within


def build(bench: Bench, genome: str, arguments: str, runs: int | None = None) -> tuple[Cost, int, int]:
    """The cost, the labels and the bytes of a bundle that is built anew."""
    bench.index(genome)
    cost = bench.time(f"bustree bundle {genome} {arguments}", before="rm -rf store/layers", runs=runs)
    *_, labels, size = bench.fields("output")[1]
    return cost, int(labels), int(size)


def write_prefix(bench: Bench, letters: str, length: int) -> str:
    bench.write_fasta(f"first-{length}", [letters[:length]])
    return f"first-{length}"


def speed(bench: Bench) -> Iterator[Row]:
    links, labels, _ = build(bench, "lambda", "4:1 --labels stored")
    naive, *_ = build(bench, "lambda", "4:1 --labels stored --algorithm naive")
    yield faster(f"lambda, `4:1`, {labels:,} labels stored", links, "the naive construction", naive, 1)

    ecoli = bench.letters("ecoli")
    per_label = []
    for length in [10_000, 100_000]:
        cost, labels, _ = build(bench, write_prefix(bench, ecoli, length), "4:1 --labels stored")
        per_label.append(1e9 * cost.seconds / labels)
    small, large = per_label
    work = "Time per stored label, 100 kb of ecoli"
    yield Row(work, f"{large:.0f} ns", f"10 kb: {small:.0f} ns", large / small, "times as long", 0.5, 2)

    unit = bench.mkvtree("ecoli")
    cost, _, size = build(bench, "ecoli", "4:1 --max-length 32")
    yield within("ecoli, `4:1`, to 32 letters", cost, "`mkvtree`", unit, 60)
    yield Row("Its peak memory", "", "", cost.peak_bytes / 1e9, "GB", at_most=2)
    yield Row("Its file", f"{size / 1e6:.0f} MB", "", size / len(ecoli), "bytes a base", at_most=40)
    words = "words ecoli --bundle 4:1 --length 8-16"
    yield within(f"`{words}`", bench.time(f"bustree {words}"), "`mkvtree`", unit, 2)


def labels(bench: Bench) -> Iterator[Row]:
    """The paper bounds the labels by n^(1 + delta), where delta is log V / log(1 / p), V is the
    number of blocks related to one, and p is the probability of the likeliest block."""
    ecoli = bench.letters("ecoli")
    for block in [2, 3, 4, 6, 8]:
        for length in [10_000, 100_000, 1_000_000][: 2 if block == 2 else 3]:
            _, count, _ = build(bench, write_prefix(bench, ecoli, length), f"{block}:1 --labels derived", runs=1)
            likeliest = (max(Counter(ecoli[:length]).values()) / length) ** block
            delta = math.log(1 + 3 * block) / -math.log(likeliest)
            bound = length ** (1 + delta)
            beside = f"n^{1 + delta:.3f}: {bound:.2e}"
            yield Row(
                f"Labels of `{block}:1` on {length:,} bases of ecoli",
                f"{count:.2e}",
                beside,
                count / bound,
                "of the bound",
            )
