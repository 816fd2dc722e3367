import shutil
import subprocess


rule gather:
    localrule: True
    input:
        indexes=expand(rules.index.output, genome=sorted(GENOMES)),
        tables=expand(rules.query.output, query=QUERIES, genome=sorted(GENOMES)),
    output:
        datasets=RESULTS / "datasets.tsv",
        tables=expand(RESULTS / "{query}.tsv", query=QUERIES),
    params:
        store=config["store"],
        collection=config["collection"],
    run:
        def bustree(*arguments: str) -> bytes:
            return subprocess.run([BUSTREE, *arguments, "--store", params.store], check=True, stdout=subprocess.PIPE).stdout

        # A command line cannot hold a hundred thousand paths.
        for first in range(0, len(input.indexes), 500):
            bustree("import", *input.indexes[first : first + 500], "--collection", params.collection, "--force")
        Path(output.datasets).write_bytes(bustree("list", f"@{params.collection}"))

        for number, merged in enumerate(output.tables):
            with open(merged, "wb") as rows:
                for place, table in enumerate(input.tables[number * len(GENOMES) : (number + 1) * len(GENOMES)]):
                    with open(table, "rb") as part:
                        header = part.readline()
                        rows.write(header if place == 0 else b"")
                        shutil.copyfileobj(part, rows)
