"""Known motifs and consensus words: the sites beside MOODS, and Pevzner and Sze's challenge.

MOODS (`pip install MOODS-python`) is the peer if Python can import it.
"""

import importlib.util
import lzma
import random
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from .measure import Bench, Row, faster, within
from .motifs import BASES, read_meme

MAX_P_VALUE = 1e-5


def beside_moods(bench: Bench, matrices: Path) -> Iterator[Row]:
    text = (lzma.decompress(matrices.read_bytes()) if matrices.suffix == ".xz" else matrices.read_bytes()).decode()
    (bench.scratch / "known.meme").write_text(text)
    bench.index("ecoli")
    command = f"bustree sites ecoli known.meme --max-p-value {MAX_P_VALUE}"
    ours = bench.time(command, "sites.tsv")
    work = f"The sites of {len(read_meme(text))} matrices in ecoli at 1e-5"
    if importlib.util.find_spec("MOODS") is None:
        print("Python cannot import MOODS, so the comparisons with it are skipped", file=sys.stderr)
        yield Row(work, str(ours), "", ours.seconds, "s")
    else:
        script = Path(__file__).parent.parent / "moods_sites.py"
        theirs = bench.time(f"{sys.executable} {script} ecoli.fa known.meme {MAX_P_VALUE}", "moods.tsv")
        yield faster(work, ours, "MOODS", theirs, 5)
        p_values = {(row[1], row[3], row[5]): float(row[7]) for row in bench.fields("sites.tsv", skip=1)}
        found = {(motif, start, strand) for motif, start, strand in bench.fields("moods.tsv")}
        differing = 100 * len(found ^ p_values.keys()) / len(found)
        yield Row("Their sites", f"{len(p_values):,}", f"MOODS: {len(found):,}", differing, "% differ", at_most=2)
    few, many = (bench.time(f"bustree sites ecoli known.meme --max-p-value {limit}") for limit in [1e-4, 1e-3])
    sites = int(bench.run("wc -l < output")) - 1
    ours_shown, beside = f"{many.peak_bytes / 1e6:.0f} MB", f"a tenth of them: {few.peak_bytes / 1e6:.0f} MB"
    yield Row(
        f"Peak memory for {sites:,} sites", ours_shown, beside, many.peak_bytes / few.peak_bytes, "times", None, 2
    )


def challenge(bench: Bench) -> Iterator[Row]:
    generator = random.Random(0)
    word, records = generator.choices(BASES, k=15), []
    for _ in range(20):
        site, letters = list(word), generator.choices(BASES, k=600)
        for place in generator.sample(range(len(site)), 4):
            site[place] = generator.choice(BASES.replace(site[place], ""))
        start = generator.randrange(len(letters) - len(site) + 1)
        letters[start : start + len(site)] = site
        records.append("".join(letters))
    bench.write_fasta("challenge", records)
    cost = bench.time("bustree common challenge.fa --length 15 --mismatches 4", "common.tsv")
    yield within("A word of 15 with 4 mismatches in 20 records of 600", cost, "`mkvtree`", bench.mkvtree("ecoli"), 20)
    found = Counter(row[-1] for row in bench.fields("common.tsv", skip=1))
    yield Row("The planted word", f"among {len(found)}", "", found["".join(word)], "found", at_least=1)


def speed(bench: Bench, matrices: Path | None = None) -> Iterator[Row]:
    if matrices:
        yield from beside_moods(bench, matrices)
    else:
        print("Without --matrices, the rows on sites are skipped", file=sys.stderr)
    yield from challenge(bench)
