"""Motifs: accuracy and speed on real data, false findings in noise, and how weak a planted motif is still found.

STREME, of the MEME Suite, is not in Debian. It is the peer if `streme` is on the PATH.
"""

import lzma
import math
import random
import re
import shutil
import statistics
import sys
import time
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from operator import getitem
from pathlib import Path

from .measure import Bench, Cost, Row, faster, within

BASES = "ACGT"
COMPLEMENTS = str.maketrans(BASES, BASES[::-1])

NULL_INPUTS = 200

PLANTED_LENGTH = 10
# The probability that a letter of a site is the planted word's.
FIDELITY = 0.85
# A motif is the planted one if its likeliest letters agree with this many of the word's.
MIN_AGREEMENT = 8
PLANTED_SETS = 5
# For each number of records, the shares of them that get a site.
STRENGTHS = {20: [1.0, 0.8, 0.6, 0.4], 500: [0.6, 0.4, 0.2, 0.1, 0.05]}


@dataclass(frozen=True)
class Motif:
    # For each position, the probabilities of A, C, G and T.
    columns: list[list[float]]
    # What follows `letter-probability matrix:`, such as `w` and `nsites`.
    attributes: dict[str, str]

    def matches(self, word: str) -> bool:
        """Whether the motif is `word`, on either strand and at any shift."""
        padding = "-" * len(word)
        padded = padding + "".join(BASES[column.index(max(column))] for column in self.columns) + padding
        return any(
            sum(ours == theirs for ours, theirs in zip(strand, padded[shift:])) >= MIN_AGREEMENT
            for strand in [word, reverse_complement(word)]
            for shift in range(len(padded))
        )


def reverse_complement(letters: str) -> str:
    return letters.translate(COMPLEMENTS)[::-1]


def read_meme(text: str) -> list[Motif]:
    motifs = []
    for block in text.split("letter-probability matrix:")[1:]:
        header, *lines = block.splitlines()
        attributes = dict(re.findall(r"(\w+)=\s*(\S+)", header))
        columns = [[float(field) for field in line.split()] for line in lines[: int(attributes["w"])]]
        motifs.append(Motif(columns, attributes))
    return motifs


def read_peaks(path: Path) -> list[str]:
    records = lzma.decompress(path.read_bytes()).decode().removeprefix(">").split("\n>")
    return ["".join(record.splitlines()[1:]).upper() for record in records]


def has_streme() -> bool:
    found = shutil.which("streme") is not None
    if not found:
        print("`streme` is not on the PATH, so the comparisons with STREME are skipped", file=sys.stderr)
    return found


def run_streme(bench: Bench, name: str) -> tuple[list[Motif], float]:
    """STREME's motifs and its seconds. It is slow, so one run gives both."""
    start = time.perf_counter()
    text = bench.run(f"streme --dna --nmotifs 3 --text --p {name}.fa")
    seconds = time.perf_counter() - start
    return read_meme(text), seconds


def streme_p_value(motif: Motif, motif_count: int) -> float:
    if "P" in motif.attributes:
        return float(motif.attributes["P"])
    # Version 5.4.1 prints only the e-value, which is the p-value times the number of motifs.
    if "E" in motif.attributes:
        return float(motif.attributes["E"]) / motif_count
    # With too few records to hold some out, there is only the p-value on the training set, which flatters a motif.
    return float(motif.attributes["S"])


def run_bustree(bench: Bench, name: str, options: str = "") -> str:
    return bench.run(f"rm -rf fresh; bustree motifs {name}.fa {options} --store fresh")


def time_from_fasta(bench: Bench, name: str) -> Cost:
    """Leaves three motifs in `found.meme`."""
    command = f"bustree motifs {name}.fa --top 3 --format meme --store fresh"
    return bench.time(command, "found.meme", before="rm -rf fresh")


def shuffle_keeping_pairs(letters: str, generator: random.Random) -> str:
    """A uniform choice among the texts with the same first letter and the same counts of adjacent pairs.

    Such a text is a walk that uses each pair once. The walk cannot get stuck if the pair by which it leaves each
    letter for the last time lies on a tree that leads to the final letter. Wilson's algorithm draws that tree.
    """
    followers: defaultdict[str, list[str]] = defaultdict(list)
    for letter, follower in pairwise(letters):
        followers[letter].append(follower)

    last_exits: dict[str, str] = {}
    in_tree = {letters[-1]}
    for start in followers:
        letter = start
        while letter not in in_tree:
            last_exits[letter] = generator.choice(followers[letter])
            letter = last_exits[letter]
        letter = start
        while letter not in in_tree:
            in_tree.add(letter)
            letter = last_exits[letter]

    for letter, exits in followers.items():
        if letter in last_exits:
            exits.remove(last_exits[letter])
        generator.shuffle(exits)
        if letter in last_exits:
            exits.insert(0, last_exits[letter])
    walk = [letters[0]]
    for _ in letters[1:]:
        walk.append(followers[walk[-1]].pop())
    return "".join(walk)


def best_site_scores(motif: Motif, records: list[str]) -> list[float]:
    """Each record's best log-odds against equally likely letters, on either strand."""
    # The pseudocount keeps one unseen letter from ruling a site out. An unknown letter scores nothing.
    weights = [
        defaultdict(float, {base: math.log2((share + 0.001) / 0.251) for base, share in zip(BASES, column)})
        for column in motif.columns
    ]
    length = len(weights)
    return [
        max(
            (
                sum(map(getitem, weights, strand[start : start + length]))
                for strand in [record, reverse_complement(record)]
                for start in range(len(record) - length + 1)
            ),
            default=-math.inf,
        )
        for record in records
    ]


def roc_area(motifs: list[Motif], peaks: list[str], controls: list[str]) -> float:
    """The probability that the first motif scores a peak above a control. Ties count half, as does having no motif."""
    if not motifs:
        return 0.5
    ranked = sorted(best_site_scores(motifs[0], controls))
    scores = best_site_scores(motifs[0], peaks)
    wins = sum(bisect_left(ranked, score) + bisect_right(ranked, score) for score in scores) / 2
    return wins / (len(scores) * len(ranked))


def area_row(work: str, ours: float, theirs: float | None, min_lead: float) -> Row:
    if theirs is None:
        return Row(work, f"{ours:.3f}", "", ours, "of the area")
    return Row(work, f"{ours:.3f}", f"STREME: {theirs:.3f}", ours - theirs, "more area", at_least=min_lead)


def peak_sets(bench: Bench, folder: Path) -> Iterator[Row]:
    names = sorted(path.name.removesuffix(".train.fa.xz") for path in folder.glob("*.train.fa.xz"))
    if not names:
        raise RuntimeError(f"{folder} has no file named NAME.train.fa.xz")
    with_streme = has_streme()
    our_areas, their_areas = [], []
    our_seconds = their_seconds = 0.0
    for name in names:
        bench.write_fasta("train", read_peaks(folder / f"{name}.train.fa.xz"))
        peaks = read_peaks(folder / f"{name}.test.fa.xz")
        generator = random.Random(name)
        controls = [shuffle_keeping_pairs(peak, generator) for peak in peaks]

        our_seconds += time_from_fasta(bench, "train").seconds
        our_areas.append(roc_area(read_meme((bench.scratch / "found.meme").read_text()), peaks, controls))
        if with_streme:
            motifs, seconds = run_streme(bench, "train")
            their_seconds += seconds
            their_areas.append(roc_area(motifs, peaks, controls))
        yield area_row(f"ROC area on {name}", our_areas[-1], their_areas[-1] if with_streme else None, -0.02)

    their_mean = statistics.mean(their_areas) if with_streme else None
    yield area_row("Mean ROC area", statistics.mean(our_areas), their_mean, 0.015)
    work, total = f"Three motifs from each of {len(names)} FASTA files", Cost(our_seconds, 0)
    if with_streme:
        yield faster(work, total, "STREME", Cost(their_seconds, 0), 40)
    else:
        yield Row(work, str(total), "", our_seconds / len(names), "s a set")


def many_peaks(bench: Bench, folder: Path) -> Iterator[Row]:
    peaks = read_peaks(folder / "FOXA1.all.fa.xz")
    bench.write_fasta("whole", peaks)
    bench.write_fasta("tenth", peaks[::10])
    whole, tenth = time_from_fasta(bench, "whole"), time_from_fasta(bench, "tenth")
    yield within(f"FOXA1, {len(peaks):,} peaks", whole, "ten times a tenth of them", Cost(10 * tenth.seconds, 0), 1.5)
    megabytes = whole.peak_bytes / 1e6
    yield Row("Its peak memory", f"{megabytes:.0f} MB", "", megabytes, "MB", at_most=500)


def real(bench: Bench, peaks: Path | None = None) -> Iterator[Row]:
    if peaks:
        yield from peak_sets(bench, peaks)
        yield from many_peaks(bench, peaks)
    else:
        print("Without --peaks, the rows on ChIP-seq peaks are skipped", file=sys.stderr)

    for genome, most in [("ecoli", 10), ("chrx", 5)]:
        # Each run starts from the index alone, so it gains nothing from what an earlier one stored.
        index = f"rm -rf fresh; bustree index {genome}.fa --store fresh"
        cost = bench.time(f"bustree motifs {genome} --store fresh", before=index)
        yield within(f"`motifs {genome}`", cost, "`mkvtree`", bench.mkvtree(genome), most)


def log_uniform(low: int, high: int, generator: random.Random) -> int:
    return round(low * math.pow(high / low, generator.random()))


def skewed_weights(generator: random.Random) -> list[float]:
    """Weights of the four letters, of which one may be up to four times another."""
    return [4 ** generator.random() for _ in BASES]


def one_composition(lengths: list[int], generator: random.Random) -> list[str]:
    weights = skewed_weights(generator)
    return ["".join(generator.choices(BASES, weights, k=length)) for length in lengths]


def varying_composition(lengths: list[int], generator: random.Random) -> list[str]:
    return ["".join(generator.choices(BASES, skewed_weights(generator), k=length)) for length in lengths]


def markov_chain(lengths: list[int], generator: random.Random) -> list[str]:
    weights = {base: skewed_weights(generator) for base in BASES}
    records = []
    for length in lengths:
        letters = [generator.choice(BASES)]
        for _ in range(length - 1):
            letters += generator.choices(BASES, weights[letters[-1]])
        records.append("".join(letters))
    return records


def null(bench: Bench) -> Iterator[Row]:
    sources = [one_composition, varying_composition, markov_chain]
    outcomes: defaultdict[str, list[bool]] = defaultdict(list)
    for seed in range(NULL_INPUTS):
        generator = random.Random(seed)
        if seed % 5 == 0:
            kind, lengths = "One record of 5 to 500 kb", [log_uniform(5000, 500_000, generator)]
        else:
            kind = ["Records of one composition", "Records of varying composition", "Records from a Markov chain"][
                seed % 3
            ]
            lengths = [generator.randint(50, 300) for _ in range(log_uniform(10, 5000, generator))]
        bench.write_fasta("null", sources[seed % 3](lengths, generator))
        rows = run_bustree(bench, "null").splitlines()[1:]
        outcomes[kind].append(bool(rows))

    def row(work: str, found: list[bool], at_most: float | None) -> Row:
        return Row(
            work, f"{sum(found)} of {len(found)}", "", 100 * sum(found) / len(found), "% with a motif", None, at_most
        )

    # The kinds show where false findings come from. Each is too small a sample to have a bound of its own.
    for kind, found in outcomes.items():
        yield row(kind, found, None)
    yield row("All inputs with no signal", [one for found in outcomes.values() for one in found], 8)


def plant(bench: Bench, count: int, share: float, word_count: int, seed: int) -> list[str]:
    """Writes `planted.fa`, with a site of each of some random words in `share` of its records. Returns the words."""
    generator = random.Random(f"{count} {word_count} {seed}")
    words = ["".join(generator.choices(BASES, k=PLANTED_LENGTH)) for _ in range(word_count)]
    records = [generator.choices(BASES, k=100) for _ in range(count)]
    taken: list[list[int]] = [[] for _ in records]
    for word in words:
        for number in generator.sample(range(count), round(share * count)):
            site = "".join(
                letter if generator.random() < FIDELITY else generator.choice(BASES.replace(letter, ""))
                for letter in word
            )
            starts = range(len(records[number]) - len(site) + 1)
            start = generator.choice([at for at in starts if all(abs(at - old) >= len(site) for old in taken[number])])
            taken[number].append(start)
            records[number][start : start + len(site)] = generator.choice([site, reverse_complement(site)])
    bench.write_fasta("planted", ["".join(record) for record in records])
    return words


def planted(bench: Bench) -> Iterator[Row]:
    with_streme = has_streme()
    for count, shares in STRENGTHS.items():
        for share in shares:
            ours = theirs = 0
            peer = "STREME"
            for seed in range(PLANTED_SETS):
                [word] = plant(bench, count, share, 1, seed)
                motifs = read_meme(run_bustree(bench, "planted", "--format meme"))
                ours += bool(motifs) and motifs[0].matches(word)
                if with_streme:
                    motifs, _ = run_streme(bench, "planted")
                    if any("S" in motif.attributes for motif in motifs):
                        peer = "STREME, by its training score"
                    motifs = [motif for motif in motifs if streme_p_value(motif, len(motifs)) <= 0.05]
                    theirs += bool(motifs) and motifs[0].matches(word)
            beside = f"{peer}: {theirs} of {PLANTED_SETS}" if with_streme else ""
            yield Row(f"A site in {share:.0%} of {count} records", f"{ours} of {PLANTED_SETS}", beside, ours, "found")

    apart = 0
    for seed in range(PLANTED_SETS):
        words = plant(bench, 500, 0.4, 2, seed)
        motifs = read_meme(run_bustree(bench, "planted", "--format meme"))
        matched = sorted([word for word in words if motif.matches(word)] for motif in motifs[:2])
        apart += matched == sorted([word] for word in words)
    work = "Two motifs, each in 40% of 500 records"
    yield Row(work, f"{apart} of {PLANTED_SETS}", "", apart, "found as two", at_least=PLANTED_SETS)
