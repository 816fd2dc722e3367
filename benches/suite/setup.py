"""Gets the peers and the genomes from Debian."""

import gzip
import os
import platform
import shutil
import subprocess
import tempfile
from pathlib import Path

# The package that provides each program.
PEERS: dict[str, str] = {
    "mkvtree": "vmatch",
    "gt": "genometools",
    "mummer": "mummer",
    "bowtie": "bowtie",
    "seqkit": "seqkit",
    "blastn": "ncbi-blast+",
    "samtools": "samtools",
    "hyperfine": "hyperfine",
    "time": "time",
}

# Each genome's package, and its gzipped files under usr/share/doc.
GENOMES: dict[str, tuple[str, str]] = {
    "lambda": ("bowtie2-examples", "bowtie2/examples/reference/lambda_virus.fa.gz"),
    "ecoli": ("ragout-examples", "ragout/examples/E.Coli/references/MG1655-K12.fasta.gz"),
    "ecoli536": ("bowtie-examples", "bowtie/examples/genomes/NC_008253.fna.gz"),
    "saureus5": ("ragout-examples", "ragout/examples/S.Aureus/references/*.gz"),
    "chrx": ("smalt-examples", "smalt/test/data/hs37chrXtrunc.fa.gz"),
    "contigs": ("smalt-examples", "smalt/test/data/contigs.fa.gz"),
    "proteins": ("mmseqs2-examples", "mmseqs2/example-data/DB.fasta.gz"),
}


def apt_as_root(*arguments: str) -> None:
    prefix = [] if os.geteuid() == 0 else ["sudo"]
    subprocess.run([*prefix, "apt-get", "-qq", "-y", *arguments], check=True, stdout=subprocess.DEVNULL)


def install_peers() -> None:
    if missing := [package for program, package in PEERS.items() if not shutil.which(program)]:
        apt_as_root("update")
        apt_as_root("install", *missing)


def fetch_genomes(folder: Path) -> None:
    if folder.exists():
        return
    apt_as_root("update")
    folder.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder.parent) as name:
        scratch = Path(name)
        packages = {package for package, _ in GENOMES.values()} | {"ncbi-data"}
        subprocess.run(
            ["apt-get", "-qq", "-o", "APT::Sandbox::User=root", "download", *packages], cwd=scratch, check=True
        )
        for archive in scratch.glob("*.deb"):
            subprocess.run(["dpkg-deb", "--extract", archive, scratch], check=True)

        documents, ready = scratch / "usr/share/doc", scratch / "ready"
        (ready / "collection").mkdir(parents=True)
        for genome, (_, pattern) in GENOMES.items():
            parts = [gzip.decompress(path.read_bytes()) for path in sorted(documents.glob(pattern))]
            (ready / f"{genome}.fa").write_bytes(b"".join(parts))
        for path in documents.glob("ragout/examples/*/references/*.gz"):
            shutil.copy(path, ready / "collection")
        vectors = scratch / "usr/share/ncbi/data/UniVec_Core"
        subprocess.run(["blastdbcmd", "-entry", "all", "-db", vectors, "-out", ready / "univec.fa"], check=True)
        ready.rename(folder)


def describe_machine() -> str:
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    processor = next((line.split(": ")[1] for line in lines if line.startswith("model name")), platform.machine())
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    return f"{processor}, {os.cpu_count()} cores, {memory:.0f} GiB. Two threads, whole processes, output to a file."


def build_genedex(folder: Path) -> None:
    """Builds the command around genedex into `folder`, unless it is on the path."""
    if not shutil.which("genedex-peer"):
        source = Path(__file__).parent.parent / "genedex"
        subprocess.run(["cargo", "build", "--release", "--quiet", "--target-dir", folder], cwd=source, check=True)
