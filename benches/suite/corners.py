"""Every command on texts that are hard for an index, at one size and at ten times that."""

import random
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from .measure import Bench, Cost, Row

SMALL, LARGE = 200_000, 2_000_000

# Seconds after which a command is stopped. It then counts as growing without bound.
PATIENCE = 60

# X is the index, and X.fa its sequence file. The first command makes the files that the others read.
COMMANDS = [
    "index X.fa -o X.bst",
    "export X.bst -o X.bstz",
    "export X.bstz -o recovered.bst",
    "index X.fa --lean -o lean.bstz",
    "verify X.bst",
    "extract X.bst",
    "search X.bst -f probe.fa",
    "search X.bstz -f probe.fa",
    "search X.bst -f probe.fa --mismatches 2",
    "search X.bst -f probe.fa --edits 2",
    "search X.bst --regex 'AN{3,9}A'",
    "match X.bst X.fa --kind mum",
    "screen X.bst probe.fa",
    "score X.bst AAAAAAAA",
    "words X.bst",
    "words X.bst --under --length 14",
    "absent X.bst",
    "motifs X.bst",
    "sites X.bst motif.jaspar",
    "repeats X.bst",
    "repeats X.bst --kind supermaximal",
    "repeats X.bst --kind tandem",
    "repeats X.bst --kind palindrome",
    "unique X.bst",
    "common X.bst",
    "overlaps X.bst",
    "superstring X.bst",
    "tree X.bst --depth 3",
    "report X.bst -o report.html",
    "rotate -f X.fa",
    "annotate X.bst",
]


def near_copies(genome: str, size: int) -> list[str]:
    generator, copies = random.Random(1), []
    for _ in range(size // 10_000):
        letters = list(genome[:10_000])
        letters[generator.randrange(10_000)] = generator.choice("ACGT")
        copies.append("".join(letters))
    return copies


def halves(letters: str) -> list[str]:
    """Two unequal records, since some commands compare records."""
    cut = len(letters) // 2 - 7
    return [letters[:cut], letters[cut:]]


# Each makes the records of a text from a real genome and a size.
TEXTS: dict[str, Callable[[str, int], list[str]]] = {
    "one letter": lambda _, size: halves("A" * size),
    "a satellite": lambda genome, size: halves(genome[:171] * (size // 171)),
    "tiny records": lambda genome, size: [genome[4 * at : 4 * at + 8] for at in range(size // 2)],
    "near copies": near_copies,
    "half N": lambda genome, size: halves(
        "".join(genome[at : at + 5000] + "N" * 5000 for at in range(0, size, 10_000))
    ),
}


@dataclass(frozen=True)
class Growth:
    """How much more a command costs on the large text, for each byte of its input and output."""

    text: str
    large: Cost
    time: float
    memory: float


def cost_and_bytes(bench: Bench, command: str, name: str) -> tuple[Cost, int] | None:
    """None if the command ran out of time."""
    command = command.replace("X", name)
    if " -o " in command:
        bench.run(f"rm -f {command.split(' -o ')[1]}")
    cost = bench.time_once(f"timeout {PATIENCE} bustree {command} || test $? = 124")
    return (cost, bench.size(f"{name}.fa") + bench.size("output")) if cost.seconds < PATIENCE else None


def growth(bench: Bench, command: str, text: str) -> Growth:
    small, large = (cost_and_bytes(bench, command, name) for name in ["small", "large"])
    if not small or not large:
        return Growth(text, Cost(PATIENCE, 0), float("inf"), 0)
    # Neither a smaller output nor the time to start a process may pass for growth.
    scale = max(large[1] / small[1], LARGE / SMALL)
    time = large[0].seconds / max(small[0].seconds, 0.01) / scale
    return Growth(text, large[0], time, large[0].peak_bytes / small[0].peak_bytes / scale)


def slow_corners(bench: Bench) -> Iterator[Row]:
    genome = bench.letters("ecoli")
    counts = [" ".join("9" if letter == base else "1" for letter in "TGACTCATAA") for base in "ACGT"]
    rows = "".join(f"{base} [ {row} ]\n" for base, row in zip("ACGT", counts))
    (bench.scratch / "motif.jaspar").write_text(f">M1 made-up\n{rows}")
    measured: dict[str, list[Growth]] = {command: [] for command in COMMANDS}
    for text, make in TEXTS.items():
        for name, size in [("small", SMALL), ("large", LARGE)]:
            records = make(genome, size)
            bench.write_fasta(name, records)
        bench.write_fasta("probe", [records[0][:32]])
        for command in COMMANDS:
            measured[command].append(found := growth(bench, command, text))
            print(f"{text}: {command}: {found.large}, {found.time:.2f}, {found.memory:.2f}", file=sys.stderr)

    for command, growths in measured.items():
        worst = max(growths, key=lambda growth: growth.time)
        yield Row(f"`{command}`", str(worst.large), worst.text, worst.time, "times its share", at_most=2)
    command, worst = max(
        ((command, growth) for command, growths in measured.items() for growth in growths),
        key=lambda pair: pair[1].memory,
    )
    memory = f"{worst.large.peak_bytes / 1e6:.0f} MB"
    yield Row(
        f"The memory that grows most: `{command}`", memory, worst.text, worst.memory, "times its share", None, 1.5
    )
