# Name a partition or an account in SBATCH_PARTITION and SBATCH_ACCOUNT, which sbatch reads itself.
cluster: >-
  mkdir -p logs/slurm && sbatch --parsable --no-requeue --job-name={rule} --output=logs/slurm/{rule}.%j.log
  --cpus-per-task={threads} --mem={resources.mem_mb} --time={resources.runtime}
cluster-status: status
cluster-cancel: scancel
jobs: 100
retries: 2
rerun-incomplete: true
keep-going: true
latency-wait: 60
max-status-checks-per-second: 2
