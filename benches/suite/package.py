"""What the Python package costs beyond the command and the library."""

import sys
from collections.abc import Iterator

from . import patterns
from .measure import Bench, Cost, Row, within

INTO_ARROW = """
import statistics, timeit, bustree, pyarrow
def hits():
    return pyarrow.table(bustree.open("ecoli.bst").search(file="million.fa"))
print(hits().num_rows, statistics.median(timeit.repeat(hits, number=1, repeat=5)))
"""

ONE_COUNT = """
import timeit, bustree
ecoli = bustree.open("ecoli.bst")
print(min(timeit.repeat('ecoli.count("GCTGGTGG")', globals=globals(), number=100_000, repeat=5)) * 10)
"""


def speed(bench: Bench) -> Iterator[Row]:
    """Measures the package that `python3` finds."""
    if bench.run("python3 -c 'import bustree, pyarrow' || echo missing"):
        print("python3 finds no bustree or no pyarrow, so the package is not measured", file=sys.stderr)
        return
    bench.run("bustree index ecoli.fa -o ecoli.bst --force")
    bench.write_fasta("million", patterns.draw(bench.letters("ecoli"), 1_000_000, 32))
    (bench.scratch / "into_arrow.py").write_text(INTO_ARROW)
    (bench.scratch / "one_count.py").write_text(ONE_COUNT)

    # The time is taken within Python, since importing pyarrow takes longer than the search.
    rows, seconds = bench.run("python3 into_arrow.py").split()
    ours = Cost(float(seconds), 0)
    theirs = bench.time("bustree search ecoli.bst -f million.fa", "theirs")
    yield within("1,000,000 32-mers into an Arrow table", ours, "the command", theirs, 1.3)
    found, wanted = int(rows), int(bench.run("wc --lines < theirs")) - 1
    yield Row("Its rows", f"{found:,}", f"the command: {wanted:,}", abs(found - wanted), "differ", at_most=0)

    whole, own = float(bench.run("python3 one_count.py")), float(bench.run("count_one ecoli.bst GCTGGTGG"))
    yield Row("One `count`", f"{whole:.2f} µs", f"the library: {own:.2f} µs", whole - own, "µs more", at_most=2)
