"""Times whole commands, and compares the results with the bounds that they are expected to keep."""

import json
import os
import shutil
import statistics
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Self


@dataclass(frozen=True)
class Cost:
    seconds: float
    peak_bytes: int

    def __str__(self) -> str:
        return f"{self.seconds:.3g} s" if self.seconds >= 0.1 else f"{1000 * self.seconds:.3g} ms"


@dataclass(frozen=True)
class Row:
    work: str
    ours: str
    beside: str
    result: float
    unit: str
    at_least: float | None = None
    at_most: float | None = None

    def met(self) -> bool:
        return (self.at_least is None or self.result >= self.at_least) and (
            self.at_most is None or self.result <= self.at_most
        )

    def shown_result(self) -> str:
        return f"{self.result:{',.0f' if self.result >= 100 else '.3g'}} {self.unit}"

    def markdown(self) -> str:
        return f"| {self.work} | {self.ours} | {self.beside} | {self.shown_result()} |"

    def describe_miss(self) -> str:
        bound = (
            f"at least {self.at_least:g}"
            if self.at_least and self.result < self.at_least
            else f"at most {self.at_most}"
        )
        return f"{self.work}: {self.shown_result()}, where {bound} is expected"


def faster(work: str, ours: Cost, peer: str, theirs: Cost, at_least: float | None) -> Row:
    return Row(work, str(ours), f"{peer}: {theirs}", theirs.seconds / ours.seconds, "times as fast", at_least=at_least)


def within(work: str, ours: Cost, peer: str, theirs: Cost, at_most: float | None) -> Row:
    return Row(work, str(ours), f"{peer}: {theirs}", ours.seconds / theirs.seconds, "times as long", at_most=at_most)


def same(work: str, ours: set[tuple[object, ...]], peer: str, theirs: set[tuple[object, ...]]) -> Row:
    if not theirs:
        raise RuntimeError(f"{peer} found nothing for: {work}")
    return Row(work, f"{len(ours):,}", f"{peer}: {len(theirs):,}", len(ours ^ theirs), "differ", at_most=0)


class Bench:
    """A scratch folder in which `bustree` is the release build, on two threads, with its own store."""

    def __init__(self, binary: Path, folder: Path, runs: int) -> None:
        self.data, self.scratch, self.runs = folder / "data", folder / "scratch", runs
        self.environment = os.environ | {
            "PATH": f"{binary.parent}:{binary.parent}/examples:{os.environ['PATH']}:{folder}/peers/release",
            "BUSTREE_STORE": str(self.scratch / "store"),
            "RAYON_NUM_THREADS": "2",
        }
        self.mkvtree_costs: dict[str, Cost] = {}

    def __enter__(self) -> Self:
        shutil.rmtree(self.scratch, ignore_errors=True)
        self.scratch.mkdir(parents=True)
        for path in self.data.iterdir():
            (self.scratch / path.name).symlink_to(path)
        return self

    def __exit__(self, *_: object) -> None:
        shutil.rmtree(self.scratch)

    def has(self, program: str) -> bool:
        """Whether a peer that Debian lacks is on the path. If not, that is said."""
        found = shutil.which(program, path=self.environment["PATH"])
        if not found:
            print(f"{program} is not on the path, so the comparisons with it are skipped", file=sys.stderr)
        return found is not None

    def run(self, command: str) -> str:
        """Runs a shell command, and returns what it prints."""
        done = subprocess.run(
            command, check=False, shell=True, cwd=self.scratch, env=self.environment, capture_output=True, text=True
        )
        if done.returncode != 0:
            raise RuntimeError(f"{command}: {done.stderr}")
        return done.stdout

    def time(self, command: str, output: str = "output", before: str = "true", runs: int | None = None) -> Cost:
        """The median time and the greatest memory of a command. `before` is run ahead of each run."""
        costs: list[Cost] = []
        # Short commands suffer most from a busy machine, and cost least to run again.
        while len(costs) < (runs or self.runs) or (len(costs) < 9 and sum(cost.seconds for cost in costs) < 3):
            self.run(f"{before}; rm -f {output}; sync")
            costs.append(self.time_once(command, output))
        return Cost(statistics.median(cost.seconds for cost in costs), max(cost.peak_bytes for cost in costs))

    def time_once(self, command: str, output: str = "output") -> Cost:
        start = time.perf_counter()
        self.run(f"{{ /usr/bin/time --quiet --format %M --output memory {command}; }} > {output}")
        return Cost(time.perf_counter() - start, 1024 * int((self.scratch / "memory").read_text()))

    def time_brief(self, *commands: str) -> list[Cost]:
        """The median times of commands so brief that a shell would drown them. They take turns, against drift."""
        quoted = " ".join(f"'{command}'" for command in commands)
        times: list[list[float]] = [[] for _ in commands]
        self.run("sync")
        for _ in range(15):
            self.run(f"hyperfine --shell none --warmup 3 --runs 20 --output ./output --export-json brief.json {quoted}")
            for own, result in zip(times, json.loads((self.scratch / "brief.json").read_text())["results"]):
                own.extend(result["times"])
        return [Cost(statistics.median(own), 0) for own in times]

    def mkvtree(self, genome: str) -> Cost:
        """Makes Vmatch's index `GENOME.vmatch`, once."""
        if genome not in self.mkvtree_costs:
            tables = "-dna -pl -tis -ois -suf -lcp -bck -sti1 -bwt"
            self.mkvtree_costs[genome] = self.time(f"mkvtree -db {genome}.fa -indexname {genome}.vmatch {tables}")
        return self.mkvtree_costs[genome]

    def index(self, *genomes: str) -> None:
        for genome in genomes:
            self.run(f"bustree index {genome}.fa")

    def size(self, name: str) -> int:
        return (self.scratch / name).stat().st_size

    def letters(self, genome: str) -> str:
        with open(self.scratch / f"{genome}.fa") as lines:
            return "".join(line.strip() for line in lines if not line.startswith(">"))

    def write_fasta(self, name: str, records: list[str]) -> None:
        """Records are named by their 0-based numbers."""
        (self.scratch / f"{name}.fa").write_text(
            "".join(f">{number}\n{letters}\n" for number, letters in enumerate(records))
        )

    def fields(self, name: str, skip: int = 0) -> list[list[str]]:
        """The lines of an output, split at white space, without comments and the first `skip`."""
        with open(self.scratch / name) as lines:
            return [line.split() for line in lines if not line.startswith("#")][skip:]
