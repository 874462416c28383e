# shellcheck shell=bash
# Work in shards, through GNU parallel or Slurm. Every machine must see this
# installation and the working directory at the same paths. The settings are in the
# environment, since they change no result. The caller provides $SCRATCH.

RUNNER=${PHRASEPIPE_RUNNER:-local}
SHARDS=${PHRASEPIPE_SHARDS:-8}
RUNNER_FLAGS=''
ATTEMPTS=3

# runner_option FLAG VALUE takes a flag of the runner's, or fails.
runner_option() {
  case $1 in
    --runner)
      [[ ${2:-} =~ ^(local|parallel|slurm)$ ]] || misuse "--runner is local, parallel or slurm"
      [[ $2 == local ]] || command -v "${2/slurm/sbatch}" >/dev/null || fail "--runner $2 needs the program ${2/slurm/sbatch}; install it"
      export PHRASEPIPE_RUNNER=$2 && RUNNER=$2
      ;;
    --shards)
      [[ ${2:-} =~ ^[1-9][0-9]{0,2}$ && $2 -le 256 ]] || misuse "--shards is from 1 to 256"
      export PHRASEPIPE_SHARDS=$2 && SHARDS=$2
      ;;
    --runner-flags) RUNNER_FLAGS+=${RUNNER_FLAGS:+ }${2:-} && export PHRASEPIPE_RUNNER_FLAGS=$RUNNER_FLAGS ;;
    *) return 1 ;;
  esac
}

shard_numbers() {
  local n
  for ((n = 1; n <= SHARDS; n++)); do echo "$n"; done
}

# split_input FILE cuts it into $SCRATCH/input.N, of SHARD_LINES lines each.
split_input() {
  local n
  SHARD_LINES=$(awk -v shards="$SHARDS" 'END { print int(NR / shards) + 1 }' <"$1")
  mkdir -p "$SCRATCH"
  for n in $(shard_numbers); do : >"$SCRATCH/input.$n"; done
  STEM=$SCRATCH/input. awk -v lines="$SHARD_LINES" '
    (NR - 1) % lines == 0 { close(file); file = ENVIRON["STEM"] (++shard) }
    { print > file }' <"$1"
}

# join_shards NAME [SUFFIX] prints the files $SCRATCH/NAME.N, in order, and removes them.
join_shards() {
  local n
  for n in $(shard_numbers); do
    cat "$SCRATCH/$1.$n${2:-}"
    rm "$SCRATCH/$1.$n${2:-}"
  done
}

# run_shards LABEL FUNCTION ARGUMENT... calls the function once for each SHARD, from
# 1, and tries again where it fails. The function sees few variables; see below.
run_shards() {
  local jobs=$SCRATCH/jobs attempt n pending
  rm -rf "$jobs" && mkdir -p "$jobs"
  write_job "$jobs" "${@:2}" >"$jobs/job"
  pending=$(shard_numbers)
  for ((attempt = 1; attempt <= ATTEMPTS; attempt++)); do
    ((attempt == 1)) || echo "${0##*/}: $1: trying again shard ${pending//$'\n'/, }" >&2
    # shellcheck disable=SC2086 # numbers
    "submit_to_$RUNNER" "$jobs/job" $pending >&2
    pending=$(for n in $pending; do [[ -f $jobs/done.$n ]] || echo "$n"; done)
    if [[ -z $pending ]]; then
      for n in $(shard_numbers); do cat "$jobs/log.$n"; done >&2
      return
    fi
  done
  n=${pending%%$'\n'*}
  fail "$1: shard $n of $SHARDS failed $ATTEMPTS times: $(tail -n 3 "$jobs/log.$n" 2>/dev/null || echo 'it never started')"
}

# shellcheck disable=SC2016 # the job expands them
write_job() {
  printf '#!/usr/bin/env bash\nSHARD=${1:-$SLURM_ARRAY_TASK_ID}\n'
  printf 'cd %q && exec 2>%q"$SHARD" || exit\n. %q\n' "$PWD" "$1/log." "$PIPELINES/lib/base.sh"
  declare -p SCRATCH SHARDS SHARD_LINES
  declare -f
  printf '%q ' "${@:2}"
  printf '\n: >%q"$SHARD"\n' "$1/done."
}

# Each submit_to_… JOB SHARD... waits for the shards; their files tell how they fared.
submit_to_parallel() {
  local flags
  read -ra flags <<<"${PHRASEPIPE_RUNNER_FLAGS:-}"
  [[ $1 == /* ]] || set -- "$PWD/$1" "${@:2}"
  parallel --will-cite ${flags[@]+"${flags[@]}"} --quote \
    env "PHRASEPIPE_THREADS=${PHRASEPIPE_THREADS:-1}" bash "$1" ::: "${@:2}" </dev/null || true
}

submit_to_slurm() (
  read -ra flags <<<"${PHRASEPIPE_RUNNER_FLAGS:-}"
  array=$(IFS=, && echo "${*:2}")
  id=$(sbatch --parsable --job-name phrasepipe --output /dev/null --array "$array" ${flags[@]+"${flags[@]}"} "$1") ||
    fail "sbatch refused the job; check --runner-flags"
  id=${id%%;*}
  trap 'scancel "$id"; exit 130' INT TERM HUP
  # sbatch --wait looks only every 2 to 32 seconds. An unanswered question is no
  # sign that the job has ended, unless Slurm has forgotten it.
  while state=$(squeue --noheader --jobs "$id" 2>&1) && [[ -n $state ]] || [[ -n $state && $state != *'Invalid job id'* ]]; do
    sleep $((SECONDS / 600 < 10 ? SECONDS / 600 : 10)).3
  done
)

# decode_to OUTPUT SOURCE [DECODE-KBEST FLAG...]; OUTPUT appears whole or not at all.
decode_to() {
  local suffix=.${1##*.}
  if [[ $RUNNER == local ]]; then
    decode-kbest "${@:3}" --output "$1" <"$2"
    return
  fi
  split_input "$2"
  run_shards decoding decode_shard "$suffix" "${@:3}"
  join_shards lists "$suffix" >"$SCRATCH/lists"
  mv "$SCRATCH/lists" "$1"
}

# shellcheck disable=SC2153 # the job sets SHARD
decode_shard() {
  decode-kbest "${@:2}" --first-id $(((SHARD - 1) * SHARD_LINES)) --output "$SCRATCH/lists.$SHARD$1" <"$SCRATCH/input.$SHARD"
}
