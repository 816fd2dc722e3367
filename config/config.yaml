# The settings of the Snakemake workflow in workflow/.
bustree: bustree
# Columns `name` and `path`. Paths start at the manifest's folder.
manifest: config/genomes.tsv
results: results
store: results/store
collection: genomes
# Each query is a command without its DATASET, and gives one table over all genomes.
# The table is results/QUERY.tsv, whichever --format the command asks for.
queries:
  words: words --length 6 --model markov:2 --top 20
  sites: search GATC GAATTC --count
