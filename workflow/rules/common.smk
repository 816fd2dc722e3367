import csv
import re
import shlex
from pathlib import Path

BUSTREE: str = config["bustree"]
RESULTS: Path = Path(config["results"])
QUERIES: dict[str, list[str]] = {name: shlex.split(words) for name, words in config["queries"].items()}
NAME: str = r"[A-Za-z0-9][\w.+-]*"


def read_manifest(manifest: Path) -> dict[str, Path]:
    """Here names become file names, so they are held to a safe form."""
    genomes: dict[str, Path] = {}
    with open(manifest, newline="", encoding="utf-8-sig") as lines:
        for row in csv.DictReader(lines, delimiter="\t"):
            if not re.fullmatch(NAME, row["name"]) or row["name"] in genomes:
                raise ValueError(f"{manifest}: the name {row['name']!r} must be used once, and match {NAME}")
            genomes[row["name"]] = manifest.parent / row["path"]
    if not genomes:
        raise ValueError(f"{manifest} lists no genomes")
    return genomes


def output_format(query: str) -> str:
    """The value of the query's --format option."""
    words = [part for word in QUERIES[query] for part in word.split("=", 1)]
    chosen = next((value for option, value in zip(words, words[1:]) if option == "--format"), "tsv")
    if chosen in ("sam", "dot", "svg"):
        raise ValueError(f"the query {query!r} asks for {chosen}, which cannot be joined over genomes; choose another --format")
    return chosen


GENOMES: dict[str, Path] = read_manifest(Path(config["manifest"]))
FORMATS: dict[str, str] = {query: output_format(query) for query in QUERIES}


wildcard_constraints:
    genome=NAME,
    query="|".join(map(re.escape, QUERIES)),
