#!/usr/bin/env bash
# One project on many nodes. Task I checks shard I of SHARDS and writes it to a shared folder.
#
#   sbatch --wait --array=1-16 check.sbatch 16 SHARED/results -p BUILD [OPTIONS...]
#   vptrcheck merge SHARED/results --html check.html
#
# If a task dies, `merge` names its shard: submit again with only that number in --array.
#SBATCH --job-name=vptrcheck-check
#SBATCH --output=vptrcheck-check-%A-%a.log
#SBATCH --requeue
set -euo pipefail

shards=${1:?usage: check.sbatch SHARDS FOLDER CHECK_ARGUMENTS...}
folder=${2:?usage: check.sbatch SHARDS FOLDER CHECK_ARGUMENTS...}
shift 2
shard=${SLURM_ARRAY_TASK_ID:?submit this with --array=1-$shards}
result=$folder/shard-$shard.json

mkdir -p "$folder"
rm -f "$result"
# The answer is for `merge` to judge; a task fails only if it has no result.
"${VPTRCHECK:-vptrcheck}" check --shard "$shard/$shards" -j "${SLURM_CPUS_PER_TASK:-1}" --json "$result" "$@" ||
  [ -f "$result" ]
