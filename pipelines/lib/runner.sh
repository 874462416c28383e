# shellcheck shell=bash
# Work in shards, through GNU parallel or Slurm. Every machine must see this
# installation and the working directory at the same paths. The settings are in the
# environment, since they change no result. The caller provides $SCRATCH.

. "$PIPELINES/lib/slurm.sh"

RUNNER=${PHRASEPIPE_RUNNER:-local}
SHARDS=${PHRASEPIPE_SHARDS:-8}
RUNNER_FLAGS=''
ATTEMPTS=3
# GRACE is how many seconds a shared file system may take to show another machine's file.
GRACE=90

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
    --runner-flags)
      RUNNER_FLAGS+=${RUNNER_FLAGS:+ }${2:-}
      export PHRASEPIPE_RUNNER_FLAGS=$RUNNER_FLAGS PHRASEPIPE_RUNNER_DIR=$PWD
      ;;
    *) return 1 ;;
  esac
  [[ $1 == --shards ]] || split_runner_flags
  [[ $1 == --shards || $RUNNER != slurm || -n ${PHRASEPIPE_HELD_BY:-} ]] || check_slurm_flags
}

# split_runner_flags sets RUNNER_WORDS. Quotes work as in a shell, but nothing is expanded.
split_runner_flags() {
  local word text=${PHRASEPIPE_RUNNER_FLAGS:-}
  RUNNER_WORDS=()
  xargs true <<<"$text" 2>/dev/null || misuse "--runner-flags has a quote that is never closed"
  while IFS= read -r -d '' word; do RUNNER_WORDS+=("$word"); done < <(xargs printf '%s\0' first <<<"$text")
  RUNNER_WORDS=("${RUNNER_WORDS[@]:1}")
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
    await "$SCRATCH/$1.$n${2:-}" $((SECONDS + GRACE)) || true
    cat "$SCRATCH/$1.$n${2:-}"
    rm "$SCRATCH/$1.$n${2:-}"
  done
}

# await FILE TIME waits for the file until SECONDS reaches that. Listing its directory
# makes NFS look again.
await() {
  until [[ -f $1 ]]; do
    ((SECONDS < $2)) || return 1
    sleep 0.5
    ls "${1%/*}" >/dev/null
  done
}

# run_shards LABEL FUNCTION ARGUMENT... calls the function once for each SHARD, from
# 1, and tries again where it fails. The function sees few variables; see write_job.
run_shards() {
  local jobs attempt n pending
  mkdir -p "$SCRATCH"
  jobs=$(mktemp -d "$SCRATCH/jobs.XXXXXX") # a new name, of which no machine remembers anything
  [[ $jobs == /* ]] || jobs=$PWD/$jobs
  write_job "$jobs" "${@:2}" >"$jobs/job"
  pending=$(shard_numbers)
  for ((attempt = 1; attempt <= ATTEMPTS; attempt++)); do
    ((attempt == 1)) || warn "$1: trying again shard ${pending//$'\n'/, }"
    # shellcheck disable=SC2086 # numbers
    submit "$jobs" $pending >"$jobs/states"
    # shellcheck disable=SC2086 # numbers
    pending=$(unfinished "$jobs" $pending)
    if [[ -z $pending ]]; then
      for n in $(shard_numbers); do [[ ! -f $jobs/log.$n ]] || cat "$jobs/log.$n"; done >&2
      rm -rf "$jobs"
      return
    fi
  done
  n=${pending%%$'\n'*}
  fail "$1: shard $n of $SHARDS failed $ATTEMPTS times: $(cause "$jobs" "$n")"
}

# submit JOBS SHARD... waits for the shards, and prints what the runner knows of each:
# its number, and COMPLETED, FAILED or another of Slurm's states.
submit() (
  split_runner_flags
  cd "${PHRASEPIPE_RUNNER_DIR:-.}" || exit # files in the user's flags are relative to there
  "submit_to_$RUNNER" "$@"
)

state_of() { awk -v n="$2" '$1 == n { state = $2 } END { print state }' "$1/states"; }

# unfinished JOBS SHARD... prints those without a result. It is patient unless they failed.
unfinished() {
  local n end=$((SECONDS + GRACE))
  for n in "${@:2}"; do
    if [[ $(state_of "$1" "$n") =~ ^(COMPLETED)?$ ]]; then await "$1/done.$n" "$end" || true; fi
    [[ -f $1/done.$n ]] || echo "$n"
  done
}

# cause JOBS SHARD
cause() {
  local said state more='give each job more memory, or use more --shards'
  said=$(cat "$1/log.$2" "$1/slurm.$2" 2>/dev/null | tail -n 3) || true
  state=$(state_of "$1" "$2")
  [[ -f $1/log.$2 || -n $said || $state != FAILED ]] || said='it never started'
  case $state:$said in
    OUT_OF_MEMORY:* | *oom[-_]kill* | *'memory limit'*) said="it ran out of memory; $more${said:+$'\n'}$said" ;;
    TIMEOUT:*) said="it ran out of time; ask for more with --runner-flags '--time …', or use more --shards" ;;
    COMPLETED:* | :*) said="its result never appeared; every machine must see ${1%/.phrasepipe/*} at that path${said:+$'\n'}$said" ;;
    FAILED:*Killed* | FAILED:) said="it was killed, as for lack of memory; $more" ;;
    FAILED:*) ;;
    *) said="its job ended as $state${said:+$'\n'}$said" ;;
  esac
  echo "$said"
}

# write_job JOBS FUNCTION ARGUMENT... prints a script whose arguments are shards. It does the
# first, or that of its place in a Slurm array. It has all its settings in it, since the
# environment may not reach it.
# shellcheck disable=SC2016 # the job expands them
write_job() {
  printf '#!/usr/bin/env bash\n'
  [[ $RUNNER != slurm ]] || printf 'shift "${SLURM_ARRAY_TASK_ID:-0}"\n'
  printf 'SHARD=$1 JOBS=%q\n' "$1"
  printf 'cd %q && exec 2>"$JOBS/log.$SHARD" || exit\n. %q\n' "$PWD" "$PIPELINES/lib/base.sh"
  declare -p SCRATCH SHARDS SHARD_LINES RUNNER
  declare -f
  printf 'start_job %q %q\n' "${PHRASEPIPE_THREADS:-0}" "${TMPDIR:-}"
  printf '%q ' "${@:2}"
  printf '\n: >"$JOBS/done.$SHARD"\n'
}

# start_job THREADS TMPDIR. A job has one thread unless it is told more, and at most the
# cores that Slurm gave it.
start_job() {
  local cores=$(($1 > 0 ? $1 : 1))
  [[ $RUNNER != slurm ]] || cores=${SLURM_CPUS_PER_TASK:-$cores}
  export PHRASEPIPE_THREADS=$(($1 > 0 && $1 < cores ? $1 : cores))
  if [[ -n $2 ]] && mkdir -p -- "$2" 2>/dev/null && [[ -w $2 ]]; then export TMPDIR=$2; fi
  trap 'end_job $?' EXIT
  trap 'exit 143' TERM
}

# shellcheck disable=SC2153 # the job sets them
end_job() {
  (($1 != 137)) || echo 'Killed' >&2
  (($1 == 0 || $1 == 137)) || [[ -s $JOBS/log.$SHARD ]] || echo "it ended with status $1" >&2
  (($1 != 0)) || echo "$SHARD COMPLETED"
}

# The job is an input and not part of the command, where {} would mean something.
submit_to_parallel() {
  local status=0 threads=${PHRASEPIPE_THREADS:-1} share=()
  ((threads <= 1)) || share=(--jobs "$((threads < 100 ? 100 / threads : 1))%")
  printf '%s FAILED\n' "${@:2}"
  parallel --will-cite --null ${share[@]+"${share[@]}"} ${RUNNER_WORDS[@]+"${RUNNER_WORDS[@]}"} bash ::: "$1/job" ::: "${@:2}" </dev/null || status=$?
  ((status != 255)) || [[ -f $1/log.$2 ]] || fail "parallel could not start the jobs; check --runner-flags"
}

# decode_to OUTPUT SOURCE [DECODE-KBEST FLAG...]; OUTPUT appears whole or not at all.
decode_to() {
  local suffix=.${1##*.}
  if [[ $RUNNER == local ]]; then
    decode-kbest "${@:3}" --output "$1" <"$2"
    return
  fi
  split_input "$2"
  JOB_MODELS=$(model_megabytes "${@:3}") run_shards decoding decode_shard "$suffix" "${@:3}"
  join_shards lists "$suffix" >"$SCRATCH/lists"
  mv "$SCRATCH/lists" "$1"
}

# model_megabytes DECODE-KBEST-FLAG... is the size of the models that -f names.
model_megabytes() {
  local file bytes=0
  while (($# > 1)) && [[ $1 != -f ]]; do shift; done
  while IFS= read -r file; do
    [[ ! -f $file ]] || bytes=$((bytes + $(wc -c <"$file")))
  done < <([[ $1 != -f ]] || build-system config-files "$2")
  echo $((bytes >> 20))
}

# shellcheck disable=SC2153 # the job sets SHARD
decode_shard() {
  decode-kbest "${@:2}" --first-id $(((SHARD - 1) * SHARD_LINES)) --output "$SCRATCH/lists.$SHARD$1" <"$SCRATCH/input.$SHARD"
}
