# shellcheck shell=bash
# Sourced by each benchmark in pipelines/bench: times a command beside a peer's.
# A benchmark runs in a scratch directory, finds the corpora under $CORPORA and
# takes each peer's installed path from a variable.

# shellcheck source=pipelines/lib/base.sh
. "$(dirname "${BASH_SOURCE[0]}")/base.sh"

[[ ${1:-} != --help ]] || show_help
[[ -d ${PHRASEPIPE_DATA:-}/corpora ]] || misuse "set PHRASEPIPE_DATA to the directory that holds corpora/"
CORPORA=$(cd "$PHRASEPIPE_DATA/corpora" && pwd)
export CORPORA PHRASEPIPE_DATA=${CORPORA%/*}
[[ -z ${SYSTEMS:-} ]] || SYSTEMS=$(mkdir -p "$SYSTEMS" && cd "$SYSTEMS" && pwd)
RUNS=${RUNS:-3}
export CORES=${PHRASEPIPE_THREADS:-$(getconf _NPROCESSORS_ONLN)}

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch" || exit

# describe_corpus NAME sets STEM, the source's LANGUAGE, and how to train and score on it.
# shellcheck disable=SC2034 # for the benchmarks
describe_corpus() {
  STEM=$CORPORA/$1 TRAIN_OPTIONS=(--tokenized) BLEU_OPTIONS=(--tokenize none)
  case $1 in
    tanaka | kyoto) LANGUAGE=ja ;;
    multi30k) LANGUAGE=de ;;
    chat) LANGUAGE=de TRAIN_OPTIONS=() BLEU_OPTIONS=(--tokenize 13a) ;;
    callhome) LANGUAGE=es TRAIN_OPTIONS=(--lowercase) BLEU_OPTIONS=(--lowercase) ;;
    *) misuse "the corpus is tanaka, multi30k, chat, callhome or kyoto" ;;
  esac
  TRAIN_OPTIONS+=(--source-lang "$LANGUAGE" --target-lang en --train "$STEM/train" --dev "$STEM/dev")
}

# trained_system CORPUS sets SYSTEM_DIR to the default system, which it trains unless
# the directory SYSTEMS has it already.
trained_system() {
  describe_corpus "$1"
  SYSTEM_DIR=${SYSTEMS:-$PWD}/$1-1
  [[ -f $SYSTEM_DIR/settings ]] || "$PIPELINES/train" "${TRAIN_OPTIONS[@]}" --out "$SYSTEM_DIR" --quiet >/dev/null
}

# have VARIABLE: whether that peer's path was given. Says so if not.
have() {
  [[ -n ${!1:-} ]] || { echo "skipped: set $1 to compare with it" >&2 && false; }
}

# measure LOG COMMAND: appends wall seconds, CPU seconds and peak KiB to LOG.
measure() {
  /usr/bin/time -a -o "$1" -f '%e %U %S %M' bash -o pipefail -c "$2" 2>stderr.log ||
    fail "failed: $2"$'\n'"$(tail -n 5 stderr.log)"
}

# median LOG: the run with the median wall time.
median() {
  sort -n "$1" | awk '{ run[NR] = $1 " " $2 + $3 " " $4 } END { print run[int((NR + 1) / 2)] }'
}

# less_startup LOG COMMAND takes COMMAND's times off the last run in LOG.
less_startup() {
  rm -f startup.times
  measure startup.times "$2"
  { sed '$d' "$1" && tail -n 1 "$1" | paste - startup.times | awk '{ print $1 - $5, $2 - $6, $3 - $7, $4 }'; } >"$1.net"
  mv "$1.net" "$1"
}

# side_by_side LABEL OURS PEER [OUR-STARTUP PEER-STARTUP]: alternates the two
# shell commands $RUNS times and prints their medians and the ratios peer/ours.
side_by_side() {
  local run
  rm -f ours.times peer.times
  for ((run = 0; run < RUNS; run++)); do
    measure ours.times "$2"
    (($# < 4)) || less_startup ours.times "$4"
    measure peer.times "$3"
    (($# < 5)) || less_startup peer.times "$5"
  done
  echo "$(median ours.times) $(median peer.times)" | awk -v label="$1" '
    function ratio(peer, ours) { return peer / (ours > 0.01 ? ours : 0.01) }
    { printf "%s\tours %.2f s, %d MiB\tpeer %.2f s, %d MiB\t%.1fx wall, %.1fx CPU\n",
        label, $1, $3 / 1024, $4, $6 / 1024, ratio($4, $1), ratio($5, $2) }'
}

# watch PID prints the MiB that this terminal's processes have allocated, the MiB of
# files that they have mapped in, and the MiB in use on this disk, until it ends.
watch() {
  while kill -0 "$1" 2>/dev/null; do
    { pgrep -s 0 | sed 's|.*|/proc/&/status|' | xargs cat 2>/dev/null || true; } |
      awk -v disk="$(df -m --output=used . | tail -n 1)" '
        /^Rss(Anon|Shmem)/ { own += $2 } /^RssFile/ { mapped += $2 } END { print int(own / 1024), int(mapped / 1024), disk }'
    sleep 0.5
  done
}

# train_watched NAME OPTION... trains, with its messages in NAME.log, and prints its peaks.
train_watched() {
  "$PIPELINES/train" "${@:2}" >"$1.log" 2>&1 &
  watch $! | awk -v label="$1" 'NR == 1 { start = $3 }
    $1 > own { own = $1 } $1 + $2 > all { all = $1 + $2 } $3 > disk { disk = $3 }
    END { printf "%s: peak %d MiB, %d with mapped files; %d MiB of disk at most\n", label, own, all, disk - start }'
  wait $! || fail "$(tail -n 3 "$1.log")"
}

# compare_steps SMALL LARGE prints the time of each step in two such logs.
compare_steps() {
  awk -F ': ' '/: [0-9.]+ s$/ { seconds = $NF + 0; sub(/: [^:]*$/, "")
      if (NR == FNR) small[$0] = seconds
      else printf "  %s\t%.1f s\t%.1f s\t%.1fx\n", $0, small[$0], seconds, seconds / (small[$0] > 0.1 ? small[$0] : 0.1) }
    NR != FNR && /^(trained|test BLEU|dev BLEU)/ { print "  " $0 }' "$1.log" "$2.log"
}
