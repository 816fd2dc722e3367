"""An open dataset, with a method for each query."""

import tempfile
from collections.abc import Mapping
from pathlib import Path as FilePath
from typing import Any, Literal

from ._native import Handle
from ._types import Alphabet, Columns, Letters, Path, Paths, Probs, Records, Score, Strand, Strings
from .motif import Motifs
from .table import Table


def open(
    dataset: Path | Records,
    *,
    name: str | None = None,
    store: Path | None = None,
    shard: str | None = None,
    alphabet: Alphabet | None = None,
    rename_duplicates: bool = False,
    skip_masked: bool = False,
    max_letters: int | None = None,
    threads: int | None = None,
    cache_size: int | str | None = None,
    preload: bool = False,
) -> "Dataset":
    """Opens a name in the store, "@COLLECTION", an index file, or a sequence file, which the first query indexes.

    A mapping from names to letters is indexed at once, in memory, as a dataset called `name`.

    >>> bustree.open({"one": "GATTACAGATTC", "two": "CCGATT"}).count("GATT")
    3
    """
    keywords = dict(locals())
    if isinstance(dataset, Mapping):
        keywords["records"] = keywords.pop("dataset")
    return Dataset(keywords)


def _from_index(keywords: dict[str, Any], index: bytes) -> "Dataset":
    with tempfile.TemporaryDirectory() as folder:
        (path := FilePath(folder, "index.bstz")).write_bytes(index)
        return Dataset(keywords | {"index_file": path})


class Dataset:
    """One dataset or a collection, from `bustree.open` or `bustree.index`. Threads may share it.

    It is pickled as a reference to its file, or whole if it has none.
    """

    def __init__(self, keywords: dict[str, Any]) -> None:
        self._handle = Handle(keywords)
        kept = {name: value for name, value in keywords.items() if name not in ("records", "index_file")}
        self._keywords = kept | {"dataset": self._handle.source, "store": self._handle.store.absolute()}

    def __reduce__(self) -> tuple[Any, ...]:
        if self._keywords["dataset"] is not None:
            return Dataset, (self._keywords,)
        with tempfile.TemporaryDirectory() as folder:
            self.export(path := FilePath(folder, "index.bstz"))
            keywords = self._keywords | {"name": dict(self.info())["dataset"], "skip_masked": False}
            return _from_index, (keywords, path.read_bytes())

    def __repr__(self) -> str:
        return f"<bustree.Dataset {self._keywords['dataset'] or 'in memory'}>"

    def count(self, pattern: Letters) -> int:
        """The number of exact hits of one pattern on both strands, summed over the members of a collection.

        >>> phage.count("GGATCC")
        5
        """
        return self._handle.count(pattern)

    def search(
        self,
        patterns: Strings | Records = (),
        *,
        file: Path | None = None,
        column: Columns | None = None,
        count: bool = False,
        by_record: bool = False,
        mismatches: int | None = None,
        edits: int | None = None,
        regex: bool = False,
        circular: bool = False,
        span_unknown: bool = False,
        max_hits: int | None = None,
        strand: Strand = "both",
        bundle: Path | None = None,
        regions: Path | None = None,
        feature: Strings | None = None,
        upstream: int | None = None,
        around: int | None = None,
    ) -> Table:
        """Finds patterns, exactly or with differences. A mapping gives them names, and `file` adds those of a file.

        >>> [(hit.pattern, hit.start, hit.distance) for hit in phage.search({"cos": "GGGCGGCGACCTCGCGGGTA"}, mismatches=1)]
        [('cos', 1, 1)]
        """
        return Table(self._handle.query("search", locals()))

    def match(
        self,
        queries: Paths | Records,
        *,
        kind: Literal["mem", "mum", "mumreference"] = "mem",
        min_length: int = 20,
        strand: Strand = "both",
        statistics: bool = False,
        plot: Path | None = None,
        force: bool = False,
    ) -> Table:
        """Finds the maximal exact matches with the sequences of some files, or of a mapping from names to letters.

        >>> phage.match("fixtures/lambda.fa", min_length=100)[0].length
        48502
        """
        return Table(self._handle.query("match", locals()))

    def screen(
        self, query: Path | Records, *, exact: int | None = None, trim: Path | None = None, force: bool = False
    ) -> Table:
        """Takes this dataset as vectors, and finds them in the sequences of a file or of a mapping.

        >>> phage.screen({"contig": "GGGCGGCGACCTCGCGGGTTTTCGCTATTTATGAAAATTTTCC"})[0].category
        'strong'
        """
        return Table(self._handle.query("screen", locals()))

    def motifs(
        self,
        *,
        control: Path | None = None,
        control_regions: Path | None = None,
        shuffle: bool = False,
        known: Path | None = None,
        strand: Strand | None = None,
        top: int = 5,
        length: int | str | None = None,
        max_e_value: float = 0.05,
        seed: int = 0,
        sites: Path | None = None,
        logo: Path | None = None,
        force: bool = False,
        regions: Path | None = None,
        feature: Strings | None = None,
        upstream: int | None = None,
        around: int | None = None,
    ) -> Motifs:
        """Finds the distinct motifs, best first.

        >>> motif = promoters.motifs()[0]
        >>> motif.consensus, len(motif.sites), len(motif.matrix)
        ('ATGACGTCAT', 6, 10)
        """
        return Motifs(*self._handle.motifs(locals()))

    def sites(
        self,
        motifs: Path,
        *,
        motif: Strings | None = None,
        count: bool = False,
        max_p_value: float = 1e-4,
        strand: Strand = "both",
        probs: Probs | None = None,
        regions: Path | None = None,
        feature: Strings | None = None,
        upstream: int | None = None,
        around: int | None = None,
    ) -> Table:
        """Finds every site of each matrix in a MEME, JASPAR, HOMER or TRANSFAC file.

        >>> promoters.motifs().write("found.meme", "meme")
        >>> promoters.sites("found.meme", strand="forward")[0].word
        'ATGACGTCAT'
        """
        return Table(self._handle.query("sites", locals()))

    def words(
        self,
        *,
        length: int | str | None = None,
        top: int = 50,
        all: bool = False,
        rank: Literal["score", "significance"] = "score",
        distinct: bool = False,
        under: bool = False,
        min_count: int | None = None,
        redundant: bool = False,
        full_words: bool = False,
        bundle: Path | None = None,
        model: str = "iid",
        probs: Probs | None = None,
        background: Path | None = None,
        strand: Strand = "forward",
        score: Score = "z",
        regions: Path | None = None,
        feature: Strings | None = None,
        upstream: int | None = None,
        around: int | None = None,
    ) -> Table:
        """Ranks words by how much more often, or less, they occur than chance would give. A range is written "4-12".

        >>> [row.word for row in phage.words(length=4, model="maximal", under=True, top=3)]
        ['GATC', 'GGCC', 'CATG']
        """
        return Table(self._handle.query("words", locals()))

    def score(
        self,
        words: Strings = (),
        *,
        file: Path | None = None,
        column: Columns | None = None,
        full_words: bool = False,
        bundle: Path | None = None,
        model: str = "iid",
        probs: Probs | None = None,
        background: Path | None = None,
        strand: Strand = "forward",
        score: Score = "z",
        regions: Path | None = None,
        feature: Strings | None = None,
        upstream: int | None = None,
        around: int | None = None,
    ) -> Table:
        """Scores the given words, present or not.

        >>> round(phage.score("GATC")[0].expected)
        189
        """
        return Table(self._handle.query("score", locals()))

    def absent(
        self,
        *,
        length: int | str | None = None,
        full_words: bool = False,
        model: str = "iid",
        probs: Probs | None = None,
        background: Path | None = None,
        strand: Strand = "forward",
        score: Score = "z",
    ) -> Table:
        """Lists the words that do not occur although every shorter part of them does.

        >>> "AA" in [row.word for row in pair.absent(length=2)]
        True
        """
        return Table(self._handle.query("absent", locals()))

    def repeats(
        self,
        *,
        kind: Literal[
            "maximal", "supermaximal", "near-supermaximal", "longest", "pairs", "tandem", "palindrome"
        ] = "maximal",
        min_length: int | None = None,
        strand: Strand = "forward",
        occurrences: bool = False,
        full_words: bool = False,
        bundle: Path | None = None,
    ) -> Table:
        """Finds repeated words, pairs of them, tandem runs or palindromes.

        >>> phage.repeats(kind="longest")[0].word
        'CATGACGGAGGATGA'
        """
        return Table(self._handle.query("repeats", locals()))

    def unique(self, *, shortest: bool = False, strand: Strand = "forward") -> Table:
        """Finds the shortest word from each position that occurs once.

        >>> pair.unique(shortest=True)[0].length
        2
        """
        return Table(self._handle.query("unique", locals()))

    def common(
        self,
        *,
        min_records: int | None = None,
        length: int | None = None,
        mismatches: int | None = None,
        bundle: Path | None = None,
        occurrences: bool = False,
        full_words: bool = False,
    ) -> Table:
        """Finds the longest words that the records share, or the words that they share approximately.

        >>> pair.common()[0].word
        'TTACC'
        """
        return Table(self._handle.query("common", locals()))

    def overlaps(self, *, min_length: int = 20) -> Table:
        """Finds records that end as others start, lie inside others, or repeat others.

        >>> pair.overlaps(min_length=3)[0].length
        5
        """
        return Table(self._handle.query("overlaps", locals()))

    def superstring(self) -> Table:
        """Joins the records into one sequence that holds them all.

        >>> pair.superstring()[0].letters
        'GATTACAGATTACCGGATCC'
        """
        return Table(self._handle.query("superstring", locals()))

    def extract(
        self,
        records: Strings = (),
        *,
        reverse_complement: bool = False,
        regions: Path | None = None,
        feature: Strings | None = None,
        upstream: int | None = None,
        around: int | None = None,
    ) -> Table:
        """Gives records back, or parts of them written "RECORD:START-END", as rows of `header` and `letters`.

        >>> pair.extract("one:1-4", reverse_complement=True)[0].letters
        'AATC'
        """
        return Table(self._handle.query("extract", locals()))

    def tree(
        self,
        *,
        root: Letters | None = None,
        depth: int | None = None,
        bundle: Path | None = None,
        full_words: bool = False,
    ) -> Table:
        """Walks the suffix tree, with a row for each internal node.

        >>> node = pair.tree(root="TA")[0]
        >>> node.word, node.count
        ('TAC', 3)
        """
        return Table(self._handle.query("tree", locals()))

    def info(self) -> Table:
        """Describes the dataset, in rows of `key` and `value`.

        >>> dict(phage.info())["length"]
        48502
        """
        return Table(self._handle.query("info", locals()))

    def bundle(
        self,
        relation: Path,
        *,
        max_length: int | None = None,
        labels: Literal["auto", "stored", "derived"] = "auto",
        label_budget: int | str = "256M",
        algorithm: Literal["links", "naive"] = "links",
        compressed: bool = False,
    ) -> Table:
        """Builds and keeps the Bundled Suffix Tree under a relation: "T:D", "blosum62" or a file of pairs.

        >>> pair.bundle("2:1")[0].red_nodes > 0
        True
        """
        return Table(self._handle.query("bundle", locals()))

    def annotate(
        self,
        *,
        model: str = "iid",
        probs: Probs | None = None,
        background: Path | None = None,
        strand: Strand = "forward",
        score: Score = "z",
    ) -> None:
        """Stores the expected count, the variance and the rank of every node.

        >>> pair.annotate()
        """
        self._handle.act("annotate", locals())

    def report(
        self,
        output: Path | None = None,
        *,
        force: bool = False,
        known: Path | None = None,
        length: int | None = None,
        top: int = 50,
        bundle: Path | None = None,
        model: str = "iid",
        probs: Probs | None = None,
        background: Path | None = None,
        strand: Strand = "forward",
        score: Score = "z",
    ) -> str | None:
        """Writes one HTML page of motifs, unusual words and repeats. Without `output`, the page is returned.

        >>> "Over-represented" in pair.report()
        True
        """
        return self._handle.act("report", locals())

    def export(self, output: Path, *, lean: bool = False, force: bool = False) -> None:
        """Writes the dataset as one file, which is compressed if its name ends in ".bstz".

        >>> phage.export("phage.bstz", lean=True)
        >>> bustree.open("phage.bstz").count("GAATTC")
        5
        """
        self._handle.act("export", locals())

    def verify(self) -> None:
        """Checks every byte of the index, and raises `DamagedError` if any is wrong.

        >>> phage.verify()
        """
        self._handle.act("verify", locals())

    def compress(self, *, lean: bool = False) -> None:
        """Keeps only the compressed form of a dataset in the store.

        >>> bustree.index("fixtures/tiny.fa").compress(lean=True)
        """
        self._handle.act("compress", locals())
