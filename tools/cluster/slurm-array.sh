#!/usr/bin/env bash
#SBATCH --job-name=shiftwork
#SBATCH --array=1-100
#SBATCH --cpus-per-task=8
#SBATCH --mem=2G
#SBATCH --requeue
#
# Usage: sbatch slurm-array.sh DIR FORMAT FILE...
# Each task writes one Parquet part to DIR. Submitted again, it does only the missing parts. If you rerun a subset
# with --array, export SHARDS as the full count. Use a new DIR when the input or the count changes.
set -euo pipefail

folder=$1
shift
part=$folder/part-$(printf %05d "$SLURM_ARRAY_TASK_ID")
mkdir -p "$folder"
[[ ! -e $part.parquet ]] || exit 0

# Status 1 only says that some records were rejected.
shiftwork parse "$@" --shard "$SLURM_ARRAY_TASK_ID/${SHARDS:-$SLURM_ARRAY_TASK_COUNT}" -j "$SLURM_CPUS_PER_TASK" \
  -o "$part.parquet" --rejects "$part.rejects.jsonl" --stats-json "$part.stats.json" || (($? == 1))
