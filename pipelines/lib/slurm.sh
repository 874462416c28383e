# shellcheck shell=bash
# The runner for Slurm; see submit in runner.sh, which gives it a subshell.

# submit_to_slurm JOBS SHARD... makes job arrays of the shards, as large as Slurm allows.
submit_to_slurm() {
  local jobs=$1 size=$(($# - 1)) flags=() clusters=() throttle='' wants_memory=''
  QUEUED=() # for each array, what sbatch printed and then its shards
  trap 'cancel_arrays' EXIT
  trap 'exit 130' INT TERM HUP
  # These are the user's choices for their own listings, and would hide our jobs.
  unset "${!SQUEUE_@}" "${!SCANCEL_@}" "${!SINFO_@}" SBATCH_WAIT SBATCH_ARRAY_INX SLURM_ARRAY_TASK_ID SLURM_CPUS_PER_TASK
  read_slurm_flags
  ask_for_resources
  shift
  while (($#)); do
    if queue_array "${@:1:size > 0 ? size : 1}"; then
      shift $((size == 0 ? 1 : size < $# ? size : $#))
      [[ -z $throttle ]] || await_arrays # so that it holds over all of them
    elif ((size > 0)) && grep -qi 'job array' "$jobs/refusal"; then
      size=$((size / 2))
    else
      fail "sbatch refused a job with ${flags[*]}: $(<"$jobs/refusal")"
    fi
  done
  await_arrays
}

# check_slurm_flags is for when the options are read.
check_slurm_flags() {
  local flags=() clusters throttle wants_memory ranges=''
  read_slurm_flags
  [[ -z $ranges ]] || warn "--shards chooses the jobs, so of --array in --runner-flags only a limit such as %4 counts"
}

# read_slurm_flags sets flags, and what we must know of them.
read_slurm_flags() {
  set -- ${RUNNER_WORDS[@]+"${RUNNER_WORDS[@]}"}
  wants_memory=${SBATCH_MEM_PER_NODE:-}${SBATCH_MEM_PER_CPU:-}${SBATCH_MEM_PER_GPU:-}
  while (($#)); do
    case $1 in
      -a | --arr | --arra | --array) set -- "--array=${2:-}" "${@:3}" && continue ;;
      -a* | --arr*=*)
        [[ $1 != *%* ]] || throttle=%${1##*%}
        [[ $1 =~ ^(-a|--[a-z]+=)% ]] || ranges=yes
        shift && continue
        ;;
      -M | --cluster | --clusters) clusters=(--clusters "${2:-}") ;;
      -M* | --cluster=* | --clusters=*) clusters=("$1") ;;
      --mem | --mem=* | --mem-per-*) wants_memory=yes ;;
    esac
    flags+=("$1") && shift
  done
}

# ask_for_resources puts our requests before the user's flags, which so overrule them. It
# asks for nothing that no node has, as where Slurm has not been told of any memory.
ask_for_resources() {
  local cores megabytes
  read -r cores megabytes < <({ sinfo ${clusters[@]+"${clusters[@]}"} --noheader --Node --format '%c %m' 2>/dev/null || true; } |
    awk -v cores="${PHRASEPIPE_THREADS:-1}" -v memory="${PHRASEPIPE_JOB_MEMORY:-2G}" -v models="${JOB_MODELS:-0}" '
      /^[0-9]/ { if ($1 + 0 > most_cores) most_cores = $1 + 0; if ($2 + 0 > most) most = $2 + 0 }
      END {
        power = match(toupper(memory), /[KMGT]/) ? index("KMGT", substr(toupper(memory), RSTART, 1)) : 0
        memory = int(memory * 1024 ^ (power - 2))
        memory = (memory < 256 ? 256 : memory) + models
        if (most_cores && cores > most_cores) cores = most_cores
        printf "%d %d\n", (cores > 0 ? cores : 1), (most && memory > most ? 0 : memory)
      }')
  flags=(--cpus-per-task "$cores" ${flags[@]+"${flags[@]}"})
  [[ -n $wants_memory ]] || ((megabytes == 0)) || flags=(--mem "${megabytes}M" "${flags[@]}")
}

# queue_array SHARD... submits one array, or a plain job if size has come down to 0.
queue_array() {
  local array=() output=${jobs//%/%%}/slurm.$1.%a id
  ((size == 0)) || array=(--array "0-$(($# - 1))$throttle")
  ((size > 0)) || output=${output%\%a}0
  [[ $jobs != *\\* ]] || output=/dev/null # Slurm would drop the backslash
  # A signal waits until the job's number is known, so that the job can be cancelled.
  trap 'STOPPED=yes' INT TERM HUP
  id=$(trap '' INT TERM HUP && sbatch --parsable --job-name phrasepipe --output "$output" "${flags[@]}" \
    ${array[@]+"${array[@]}"} "$jobs/job" "$@" 2>"$jobs/refusal" </dev/null | tail -n 1) || true
  [[ $id != [0-9]* ]] || QUEUED+=("$id $*")
  trap 'exit 130' INT TERM HUP
  [[ -z ${STOPPED:-} ]] || exit 130
  [[ $id == [0-9]* ]] && cat "$jobs/refusal" >&2
}

# ask_about 'JOB[;CLUSTER] …' PROGRAM ARGUMENT... adds the job's number to the arguments.
ask_about() {
  local id=${1%% *} cluster=()
  [[ $id != *\;* ]] || cluster=(--clusters "${id#*;}")
  "$2" ${cluster[@]+"${cluster[@]}"} "${@:3}" "${id%%;*}"
}

cancel_arrays() {
  local array
  trap '' INT TERM HUP
  for array in ${QUEUED[@]+"${QUEUED[@]}"}; do ask_about "$array" scancel || true; done
}

await_arrays() {
  while ((${#QUEUED[@]})); do
    await_array "${QUEUED[0]}"
    QUEUED=("${QUEUED[@]:1}")
  done
}

# await_array 'JOB SHARD...' prints the states that the shards end in. sbatch --wait would
# look only every 2 to 32 seconds. An unanswered question is no sign that the job has ended,
# unless Slurm has forgotten it.
await_array() {
  local shards answer n ended='BOOT_FAIL|CANCELLED|COMPLETED|DEADLINE|FAILED|NODE_FAIL|OUT_OF_MEMORY|PREEMPTED|REVOKED|TIMEOUT'
  read -ra shards <<<"${1#* }"
  while :; do
    if answer=$(ask_about "$1" squeue --noheader --all --array --states all --format 'task %K %T' --jobs 2>&1); then
      answer=$(grep '^task ' <<<"$answer") || break
      grep -Eqv " ($ended)$" <<<"$answer" || break
    elif [[ $answer == *'Invalid job id'* ]]; then
      break
    fi
    sleep $((SECONDS / 600 < 10 ? SECONDS / 600 : 10)).3 &
    wait $!
  done
  awk -v list="${shards[*]}" 'BEGIN { split(list, shards) } $1 == "task" { print shards[$2 + 1], $3 }' <<<"$answer"
  for n in "${!shards[@]}"; do
    [[ ! -f $jobs/slurm.${shards[0]}.$n ]] || mv "$jobs/slurm.${shards[0]}.$n" "$jobs/slurm.${shards[n]}"
  done
}
