#!/usr/bin/env bash
#SBATCH --job-name=shiftwork
#SBATCH --array=1-100
#SBATCH --cpus-per-task=8
#SBATCH --mem=2G
#SBATCH --requeue
#
# Usage: sbatch slurm-array.sh DIR FORMAT FILE... [FLAG...]
# Each task writes one Parquet part to DIR. Submitted again, it does only the missing parts. If you rerun a subset
# with --array, export SHARDS as the full count. Use a new DIR when the input or the count changes.
# Each part's rejects and stats go beside it, or to the folder that REPORTS names.
set -euo pipefail

shards=${SHARDS:-$SLURM_ARRAY_TASK_COUNT}
first=${SLURM_ARRAY_TASK_MIN:-1}
if [[ -z ${SHARDS:-} ]] && ((first > 1 || ${SLURM_ARRAY_TASK_MAX:-$shards} - first + 1 != shards)); then
  echo "slurm-array.sh: the array must run from 0 or 1 without gaps; for a subset, export SHARDS" >&2
  exit 2
fi
# Shards count from 1, so task 0 does the last. A task then keeps its shard when a subset is rerun.
shard=$((SLURM_ARRAY_TASK_ID == 0 ? shards : SLURM_ARRAY_TASK_ID))

folder=$1
shift
reports=${REPORTS:-$folder}
part=part-$(printf %05d "$shard")
mkdir -p "$folder" "$reports"
[[ ! -e $folder/$part.parquet ]] || exit 0

# Status 1 only says that some records were rejected.
shiftwork parse "$@" --shard "$shard/$shards" -j "${SLURM_CPUS_PER_TASK:-1}" -o "$folder/$part.parquet" \
  --rejects "$reports/$part.rejects.jsonl" --stats-json "$reports/$part.stats.json" || (($? == 1))
