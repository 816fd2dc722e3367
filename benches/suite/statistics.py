"""Markov models and annotation, in units of the time that `mkvtree` takes to index the genome."""

from collections.abc import Iterator

from .measure import Bench, Row, within


def speed(bench: Bench) -> Iterator[Row]:
    bench.index("ecoli", "chrx")
    for genome, command, most in [
        ("ecoli", "words ecoli --model markov:2 --length 10 --all", 1),
        ("ecoli", "words ecoli --model markov:2 --length 12 --all", 6),
        ("chrx", "words chrx --model maximal --length 3-", 0.3),
    ]:
        yield within(f"`{command}`", bench.time(f"bustree {command}"), "`mkvtree`", bench.mkvtree(genome), most)

    words = "words chrx --length 20-"
    plain = bench.time(f"bustree {words}", "plain", before="rm -rf store/layers")
    annotating = bench.time("bustree annotate chrx", before="rm -rf store/layers")
    yield within("`annotate chrx`", annotating, "`mkvtree`", bench.mkvtree("chrx"), 0.5)
    size = int(bench.run("cat store/layers/* | wc --bytes"))
    yield Row("Its file", f"{size / 1e6:.0f} MB", "", size / len(bench.letters("chrx")), "bytes a base", at_most=6)
    yield within(f"`{words}` with it", bench.time(f"bustree {words}", "aided"), "without", plain, 0.1)
    bench.run("cmp plain aided")
