"""Inexact search, maximal matches and vector screening."""

import random
from collections.abc import Iterator

from . import patterns
from .measure import Bench, Cost, Row, faster, same

BLASTN = (
    "blastn -task blastn -reward 1 -penalty -5 -gapopen 3 -gapextend 3 -dust yes -soft_masking true -evalue 700"
    " -searchsp 1750000000000 -num_threads 2 -db univec -outfmt '6 qseqid qstart qend qlen score'"
)


def write_patterns(bench: Bench, genome: str, count: int, length: int, substitutions: int) -> None:
    """Palindromes are left out, since bustree reports their sites once and the peers twice."""
    drawn = patterns.draw(bench.letters(genome), count, length, substitutions)
    bench.write_fasta("patterns", [pattern for pattern in drawn if pattern != patterns.reverse_complement(pattern)])


def compare(bench: Bench, work: str, peer: str, ours: str, theirs: str) -> Row:
    """Holds two outputs against each other, as the given awk programs print them."""
    bench.run(f"awk -F '\\t' '{ours}' ours | LC_ALL=C sort > ours.sorted")
    bench.run(f"awk -F '\\t' '{theirs}' theirs | LC_ALL=C sort > theirs.sorted")
    found, wanted = (int(bench.run(f"wc --lines < {name}.sorted")) for name in ["ours", "theirs"])
    if wanted == 0:
        raise RuntimeError(f"{peer} found nothing for: {work}")
    differing = int(bench.run("LC_ALL=C comm -3 ours.sorted theirs.sorted | wc --lines"))
    return Row(work, f"{found:,}", f"{peer}: {wanted:,}", differing, "differ", at_most=0)


def bowtie(bench: Bench, genome: str) -> Cost:
    """Has bowtie find `patterns.fa` with two mismatches, into the file `theirs`. Its index is kept with the data."""
    index = bench.data / f"{genome}.bowtie"
    if not index.with_suffix(".bowtie.rev.2.ebwt").exists():
        bench.run(f"bowtie-build --quiet --threads 2 {genome}.fa {index}")
    return bench.time(f"bowtie -p 2 -v 2 -a -f -x {index} patterns.fa", "theirs", runs=1)


def counts_beside_genedex(bench: Bench, work: str, index: str, genome: str, at_least: float) -> Iterator[Row]:
    """Counts `million.fa` in `index`, and in the file `GENOME.genedex`."""
    ours = bench.time(f"bustree search {index} -f million.fa --count", "ours")
    theirs = bench.time(f"genedex-peer count {genome}.genedex million.fa", "theirs")
    yield faster(work, ours, "genedex", theirs, at_least)
    yield compare(bench, "Their counts", "genedex", "NR > 1 { print $2, $3 }", "{ print NR - 1, $1 }")


def inexact(bench: Bench) -> Iterator[Row]:
    our_hits = "NR > 1 { print $2, $4, $6 }"
    for genome in ["chrx", "ecoli"]:
        bench.index(genome)
        write_patterns(bench, genome, 100_000, 32, 2)
        ours = bench.time(f"bustree search {genome} -f patterns.fa --mismatches 2", "ours")
        theirs = bowtie(bench, genome)
        yield faster(f"100,000 32-mers, two mismatches, {genome}", ours, "`bowtie -p 2 -v 2 -a`", theirs, 8)
        yield compare(bench, "Their hits", "`bowtie`", our_hits, "{ print $1, $4 + 1, $2 }")

    bench.run("mkvtree -db ecoli.fa -indexname ecoli.all -dna -pl -allout")
    ours = bench.time("bustree search ecoli -f patterns.fa --edits 2")
    theirs = bench.time("vmatch -complete -d -p -e 2 -q patterns.fa ecoli.all", runs=1)
    yield faster("The same on ecoli, two edits", ours, "`vmatch -complete -e 2`", theirs, 10)

    for genome, speed in [("chrx", 20), ("ecoli", None)]:
        write_patterns(bench, genome, 100, 23, 2)
        ours = bench.time(f"bustree search {genome} -f patterns.fa --mismatches 4", "ours")
        theirs = bench.time(f"seqkit locate --threads 2 -m 4 -f patterns.fa {genome}.fa", "theirs", runs=1)
        yield faster(f"100 23-mers, four mismatches, {genome}", ours, "`seqkit locate -m 4`", theirs, speed)
    yield compare(bench, "Their hits", "`seqkit`", our_hits, "NR > 1 { print $2, $5, $4 }")


def mummer_matches(bench: Bench, name: str) -> set[tuple[object, ...]]:
    """Each line as it was printed, with the heading above it."""
    found: set[tuple[object, ...]] = set()
    heading = ""
    for line in (bench.scratch / name).read_text().splitlines():
        heading = line if line.startswith(">") else heading
        found.add((heading, line))
    return found


def matches(bench: Bench) -> Iterator[Row]:
    bench.index("ecoli")
    bench.mkvtree("ecoli")
    ours, theirs = (
        bench.time("bustree match ecoli ecoli536.fa"),
        bench.time("vmatch -d -p -l 20 -q ecoli536.fa ecoli.vmatch"),
    )
    yield faster("Maximal matches of 20 letters, ecoli536 against ecoli", ours, "`vmatch -d -p -l 20`", theirs, 10)
    for kind, mode in [("mem", "-maxmatch"), ("mum", "-mum"), ("mumreference", "-mumreference")]:
        ours = bench.time(f"bustree match ecoli ecoli536.fa --kind {kind} --format mummer", "ours")
        theirs = bench.time(f"mummer {mode} -n -b -c -F -l 20 ecoli.fa ecoli536.fa", "theirs", runs=1)
        yield faster(f"`--kind {kind}`, from the index", ours, f"`mummer {mode}`, which builds its tree", theirs, None)
        yield same("Its lines", mummer_matches(bench, "ours"), "`mummer`", mummer_matches(bench, "theirs"))


def planted_contigs(bench: Bench) -> list[str]:
    """Pieces of ecoli, each with a piece of vector that has mismatches and gaps."""
    generator, ecoli = random.Random(1), bench.letters("ecoli")
    # blastn scores an IUPAC code by the bases it stands for, where `screen` counts a mismatch.
    vectors = bench.run("seqkit seq --seq --line-width 0 < univec.fa").split()
    vectors = [vector for vector in vectors if len(vector) > 120 and set(vector) <= set("ACGT")]
    contigs = []
    for _ in range(2000):
        vector, start = generator.choice(vectors), generator.randrange(len(ecoli) - 600)
        first = generator.randrange(len(vector) - 100)
        piece = list(vector[first : first + generator.randint(20, 100)])
        for _ in range(generator.randint(0, 4)):
            piece[generator.randrange(len(piece))] = generator.choice(["A", "C", "G", "T", "", "AG"])
        place = generator.choice([0, 10, 300, 600])
        contig = ecoli[start : start + place] + "".join(piece) + ecoli[start + place : start + 600]
        contigs.append(contig if generator.random() < 0.5 else patterns.reverse_complement(contig))
    return contigs


def screening(bench: Bench) -> Iterator[Row]:
    bench.run("bustree index univec.fa && makeblastdb -dbtype nucl -in univec.fa -out univec")
    ours, theirs = bench.time("bustree screen univec ecoli.fa"), bench.time(f"{BLASTN} -query ecoli.fa")
    yield faster("Screening ecoli against UniVec_Core", ours, "`blastn`", theirs, 3)

    bench.write_fasta("planted", planted_contigs(bench))
    bench.run(f"bustree screen univec planted.fa --trim clean.fa > ours && {BLASTN} -query planted.fa > theirs")
    strong = {row[1] for row in bench.fields("ours") if row[7] == "strong"}
    alignments = [[int(field) for field in row] for row in bench.fields("theirs")]
    wanted = {
        str(name)
        for name, start, end, length, score in alignments
        if score >= (24 if min(start, length + 1 - end) <= 25 else 30)
    }
    yield Row(
        "Strong contigs of 2,000 with planted vector",
        f"{len(strong):,}",
        f"`blastn`: {len(wanted):,}",
        len(wanted - strong),
        "missed",
        at_most=0,
    )
    bench.run("bustree screen univec clean.fa > again")
    left = sum(row[7] in ("strong", "moderate") for row in bench.fields("again"))
    yield Row("Strong or moderate hits after `--trim`", "", "", left, "left", at_most=0)
