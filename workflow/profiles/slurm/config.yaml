executor: slurm
jobs: 100
# An indexing job that fails is tried again with more memory.
retries: 2
latency-wait: 60
default-resources:
  runtime: 60
  # Most clusters also want these:
  # slurm_partition: compute
  # slurm_account: lab
