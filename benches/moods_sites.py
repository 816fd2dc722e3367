"""Prints the sites that MOODS finds, given the background and the pseudocount of `bustree sites`.

The arguments are a FASTA file of one record, a MEME file and the greatest p-value.
"""

import importlib
import math
import re
import sys
from pathlib import Path

from suite.motifs import read_meme


def main(genome: str, matrices: str, max_p_value: str) -> None:
    scan, tools = (importlib.import_module(f"MOODS.{name}") for name in ["scan", "tools"])
    letters = "".join(Path(genome).read_text().splitlines()[1:])
    strong = (letters.count("C") + letters.count("G")) / len(letters) / 2
    background = [0.5 - strong, strong, strong, 0.5 - strong]

    text = Path(matrices).read_text()
    labels, weights, thresholds = [], [], []
    for name, motif in zip(re.findall(r"^MOTIF (\S+)", text, re.MULTILINE), read_meme(text)):
        sites = float(motif.attributes["nsites"])
        counts = [[sites * share for share in row] for row in zip(*motif.columns)]
        forward = tools.log_odds(counts, background, 0.1)
        # Where even the best word is too likely, MOODS reports that word all the same, and bustree nothing.
        best = math.prod(max(zip(column, background))[1] for column in zip(*forward))
        if best > float(max_p_value):
            continue
        labels += [(name, "+"), (name, "-")]
        weights += [forward, tools.reverse_complement(forward)]
        thresholds += 2 * [tools.threshold_from_p(forward, background, float(max_p_value))]

    scanner = scan.Scanner(7)
    scanner.set_motifs(weights, background, thresholds)
    for (name, strand), found in zip(labels, scanner.scan(letters)):
        sys.stdout.writelines(f"{name}\t{site.pos + 1}\t{strand}\n" for site in found)


if __name__ == "__main__":
    main(*sys.argv[1:])
