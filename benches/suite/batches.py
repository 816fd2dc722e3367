"""Collections and large catalogs."""

from collections.abc import Iterator

from .measure import Bench, Row, faster, within


def speed(bench: Bench) -> Iterator[Row]:
    each = "bustree index --each collection/ --collection all --store each"
    one, two = (bench.time(f"{each} --threads {threads}", before="rm -rf each") for threads in [1, 2])
    yield faster("`index --each`, 16 genomes, two threads", two, "one thread", one, 1.7)
    yield within("The same again", bench.time_brief(each)[0], "the first time", two, 0.02)

    # Datasets of 2,000 bases each, cut from ecoli.
    ecoli = bench.letters("ecoli")
    building, searching = {}, {}
    for count in [10, 1000, 10_000]:
        (bench.scratch / f"small{count}").mkdir()
        for number in range(count):
            bench.write_fasta(f"small{count}/{number}", [ecoli[400 * number : 400 * number + 2000]])
        store = f"--store store{count}"
        building[count] = bench.time(
            f"bustree index --each small{count} --collection all {store}", before=f"rm -rf store{count}"
        )
        searching[count] = bench.time(f"bustree search @all GATC {store}")
    few, many = bench.time_brief(*(f"bustree search 7 GATC --store store{count}" for count in [10, 10_000]))
    yield within("One query among 10,000 datasets", many, "among 10", few, 1.2)
    for work, costs in [("`index --each`", building), ("`search @all`", searching)]:
        few_each, many_each = (1000 * costs[count].seconds / count for count in [1000, 10_000])
        beside = f"of 1,000: {few_each:.3g} ms"
        yield Row(
            f"{work}, per member of 10,000",
            f"{many_each:.3g} ms",
            beside,
            many_each / few_each,
            "times as long",
            at_most=1.5,
        )
