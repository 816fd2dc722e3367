"""Seeded patterns drawn from a genome."""

import random

COMPLEMENT = str.maketrans("ACGT", "TGCA")


def reverse_complement(word: str) -> str:
    return word.translate(COMPLEMENT)[::-1]


def draw(genome: str, count: int, length: int, substitutions: int = 0) -> list[str]:
    """Pieces with no N, from either strand, each with up to `substitutions` letters redrawn."""
    generator = random.Random(1)
    patterns: list[str] = []
    while len(patterns) < count:
        start = generator.randrange(len(genome) - length)
        letters = list(genome[start : start + length].upper())
        if set(letters) <= set("ACGT"):
            for _ in range(generator.randint(0, substitutions)):
                letters[generator.randrange(length)] = generator.choice("ACGT")
            pattern = "".join(letters)
            patterns.append(pattern if generator.random() < 0.5 else reverse_complement(pattern))
    return patterns
