import json
import shutil
import subprocess
import tempfile


def in_store(*arguments: str) -> bytes:
    """Runs bustree on the workflow's store, and returns what it prints."""
    return subprocess.run([BUSTREE, *arguments, "--store", config["store"]], check=True, stdout=subprocess.PIPE).stdout


def batches(items: list[str]) -> list[list[str]]:
    """A command line cannot hold a hundred thousand arguments."""
    return [items[first : first + 500] for first in range(0, len(items), 500)]


def drop_unlisted(collection: str) -> None:
    """Takes the genomes that the manifest no longer lists out of the collection."""
    unwanted = []
    for row in map(json.loads, in_store("list", "--format", "jsonl").splitlines()):
        name, collections = row["dataset"], row["collections"].split(",")
        if name in GENOMES or collection not in collections:
            continue
        collections.remove(collection)
        if not collections:
            unwanted.append(name)
            continue
        # `remove` takes a dataset out of every collection, so it is then put back into the others.
        with tempfile.TemporaryDirectory(dir=RESULTS) as folder:
            copy = f"{folder}/copy.bst"
            in_store("export", name, "--output", copy)
            in_store("remove", name)
            for other in collections:
                in_store("import", copy, "--name", name, "--collection", other)
    for names in batches(unwanted):
        in_store("remove", *names)


def join_tables(tables: list[str], merged: str, is_tsv: bool) -> None:
    """Only TSV has a header line. It names the dataset column first, and is written once."""
    header = b""
    with open(merged, "wb") as rows:
        for table in tables:
            with open(table, "rb") as part:
                first_line = part.readline()
                if first_line != header:
                    rows.write(first_line)
                if is_tsv and not header and first_line.startswith(b"dataset\t"):
                    header = first_line
                shutil.copyfileobj(part, rows)


rule gather:
    localrule: True
    input:
        indexes=expand(rules.index.output, genome=sorted(GENOMES)),
        tables=expand(rules.query.output, query=QUERIES, genome=sorted(GENOMES)),
    output:
        datasets=RESULTS / "datasets.tsv",
        tables=expand(RESULTS / "{query}.tsv", query=QUERIES),
    params:
        # Snakemake runs this rule again when one of these changes.
        store=config["store"],
        collection=config["collection"],
        genomes=sorted(GENOMES),
    run:
        drop_unlisted(params.collection)
        for indexes in batches(input.indexes):
            in_store("import", *indexes, "--collection", params.collection, "--force")
        Path(output.datasets).write_bytes(in_store("list", f"@{params.collection}"))

        for number, (query, merged) in enumerate(zip(QUERIES, output.tables)):
            tables = input.tables[number * len(GENOMES) : (number + 1) * len(GENOMES)]
            join_tables(tables, merged, FORMATS[query] == "tsv")
