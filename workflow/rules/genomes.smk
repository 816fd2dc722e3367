rule index:
    input:
        lambda wildcards: GENOMES[wildcards.genome],
    output:
        RESULTS / "indexes" / "{genome}.bst",
    log:
        RESULTS / "logs" / "index" / "{genome}.log",
    threads: 2
    resources:
        # A gzipped genome has about four letters a byte, and a build takes about 12 bytes a letter.
        mem_mb=lambda wildcards, input: 200 + int(input.size_mb * (48 if input[0].endswith("gz") else 12)),
    shell:
        "{BUSTREE:q} index {input:q} --output {output:q} --threads {threads} 2> {log:q}"


rule query:
    input:
        rules.index.output,
    output:
        RESULTS / "tables" / "{query}" / "{genome}.tsv",
    log:
        RESULTS / "logs" / "{query}" / "{genome}.log",
    params:
        command=lambda wildcards: QUERIES[wildcards.query][0],
        arguments=lambda wildcards: shlex.join(QUERIES[wildcards.query][1:]),
    threads: 2
    resources:
        mem_mb=lambda wildcards, input: 200 + int(4 * input.size_mb),
    shell:
        # A query may want a cache, which each job keeps to itself.
        """
        scratch=$(mktemp -d)
        trap 'rm -rf "$scratch"' EXIT
        {BUSTREE:q} {params.command:q} {input:q} {params.arguments} --store "$scratch" --threads {threads} > {output:q} 2> {log:q}
        """
