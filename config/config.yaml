# The settings of the Snakemake workflow in workflow/.
bustree: bustree
# Columns `name` and `path`. Paths start at the manifest's folder.
manifest: config/genomes.tsv
results: results
store: results/store
collection: genomes
# Each gives one table over all genomes: a command, less its DATASET.
queries:
  words: words --length 6 --model markov:2 --top 20
  sites: search GATC GAATTC --count
