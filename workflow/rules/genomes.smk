rule index:
    input:
        lambda wildcards: GENOMES[wildcards.genome],
    output:
        RESULTS / "indexes" / "{genome}.bst",
    log:
        RESULTS / "logs" / "index" / "{genome}.log",
    threads: 2
    resources:
        mem_mb=index_memory_mb,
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
        # BED, PAF and MUMmer's format name the genome only if it is a member of a collection.
        as_member=lambda wildcards: FORMATS[wildcards.query] not in ("tsv", "jsonl"),
    threads: 2
    resources:
        mem_mb=lambda wildcards, input: 200 + int(4 * input.size_mb),
    shell:
        # A query may want a cache, which each job keeps to itself.
        """
        scratch=$(mktemp -d)
        trap 'rm -rf "$scratch"' EXIT
        exec 2> {log:q}
        dataset={input:q}
        if [ {params.as_member} = True ]; then
            {BUSTREE:q} import {input:q} --collection job --store "$scratch"
            dataset=@job
        fi
        {BUSTREE:q} {params.command:q} "$dataset" {params.arguments} --store "$scratch" --threads {threads} > {output:q}
        """
