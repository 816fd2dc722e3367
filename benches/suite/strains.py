"""Collections of near copies: a thousand real genomes of SARS-CoV-2, and up to 100,000 synthetic ones.

ropebwt3 is the peer if it is on the path.
"""

import lzma
import random
import sys
from collections.abc import Iterator
from pathlib import Path

from .measure import Bench, Cost, Row, faster

LENGTH = 30_000


def size_row(bench: Bench, file: str, bases: int, beside: str, at_most: float | None) -> Row:
    size = bench.size(file)
    return Row("Its size", f"{size / 1e6:.3g} MB", beside, size / bases, "bytes a base", at_most=at_most)


def per_base(work: str, ours: Cost, bases: int, peer: str, theirs: Cost, their_bases: int, at_most: float) -> Row:
    ratio = ours.seconds / bases / (theirs.seconds / their_bases)
    return Row(work, str(ours), f"{peer}: {theirs}", ratio, "times as long a base", at_most=at_most)


def real(bench: Bench, genomes: Path) -> Iterator[Row]:
    packed = genomes.read_bytes()
    (bench.scratch / "strains.fa").write_bytes(lzma.decompress(packed) if genomes.suffix == ".xz" else packed)
    bases, work, beside = len(bench.letters("strains")), "A lean index of the real genomes", ""
    lean = bench.time("bustree index strains.fa --lean -o strains.bstz", before="rm -f strains.bstz")
    if bench.has("ropebwt3"):
        steps = "ropebwt3 build -t 2 -do strains.fmd strains.fa && ropebwt3 ssa -t 2 -o strains.ssa strains.fmd"
        yield faster(work, lean, "`ropebwt3 build` and `ssa`", bench.time(f"sh -c '{steps}'"), 1)
        beside = f"ropebwt3: {(bench.size('strains.fmd') + bench.size('strains.ssa')) / 1e6:.3g} MB"
    else:
        yield Row(work, str(lean), "", lean.seconds, "s")
    yield size_row(bench, "strains.bstz", bases, beside, 0.06)
    whole, chrx = (
        bench.time(f"bustree index {name}.fa -o x.bst", before="rm -f x.bst") for name in ["strains", "chrx"]
    )
    yield per_base("Their `.bst`", whole, bases, "chrx", chrx, len(bench.letters("chrx")), 2)


def write_synthetic(bench: Bench, count: int, primer: bytes) -> int:
    """Each genome copies a random earlier one with two substitutions, and one in four gets its own run of 200 N.

    Returns how often `primer` occurs.
    """
    generator, hits = random.Random(1), 0
    root = bench.letters("lambda")[:LENGTH].encode()
    changes: list[dict[int, int]] = []
    with open(bench.scratch / "synthetic.fa", "wb") as file:
        for number in range(count):
            own = dict(generator.choice(changes)) if changes else {}
            for place in generator.sample(range(LENGTH), 2):
                own[place] = generator.choice([base for base in b"ACGT" if base != own.get(place, root[place])])
            changes.append(own)
            letters = bytearray(root)
            for place, base in own.items():
                letters[place] = base
            if generator.randrange(4) == 0:
                start = generator.randrange(LENGTH - 200)
                letters[start : start + 200] = b"N" * 200
            hits += letters.count(primer)
            file.write(b">genome%d\n%b\n" % (number, bytes(letters)))
    return hits


def synthetic(bench: Bench) -> Iterator[Row]:
    primer, costs = bench.letters("lambda")[15_000:15_022], {}
    for count in [1000, 10_000, 100_000]:
        hits = write_synthetic(bench, count, primer.encode())
        command = "bustree index synthetic.fa --lean --memory 12G -o synthetic.bstz"
        cost = costs[count] = bench.time(command, before="rm -f synthetic.bstz", runs=1)
        work = f"A lean index of {count:,} synthetic genomes"
        yield per_base(work, cost, count, "1,000 of them", costs[1000], 1000, 1.3)
        yield size_row(bench, "synthetic.bstz", count * LENGTH, "", 0.04 if count == 100_000 else None)
    yield Row("Its peak memory", "", "", cost.peak_bytes / 2**30, "GiB", at_most=12)
    located = bench.time(f"bustree search synthetic.bstz {primer} --strand forward")
    found = len(bench.fields("output", skip=1))
    yield Row(
        "The hits of a primer in it", f"{found:,}", f"a plain scan: {hits:,}", abs(found - hits), "differ", None, 0
    )
    yield Row("Locating and printing them", str(located), "", 1e6 * located.seconds / found, "µs a hit", at_most=1)


def speed(bench: Bench, genomes: Path | None = None) -> Iterator[Row]:
    if genomes:
        yield from real(bench, genomes)
    else:
        print("Without --strains, the rows on real genomes are skipped", file=sys.stderr)
    yield from synthetic(bench)
