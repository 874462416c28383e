# shellcheck shell=bash
# Resumable steps, which run in a workshop: for a system, its directory work/.
#
#   step LABEL INPUT... -- FUNCTION ARGUMENT...
#
# runs the function, unless it has finished before with the same arguments, input
# contents, code and programs, and its files are as it left them. The function writes
# under $NEW, and its files move into the workshop only if it succeeds. $SCRATCH is an
# empty directory for anything else. build-system keeps the records.

# SIBLINGS are other workshops. A step that one of them has done is taken from there.
SIBLINGS=()

# hold_workshop DIR [HOLD FLAG...] -- ARGUMENT... starts this script again with those
# arguments, as the only writer of DIR, and so that a signal stops all of its programs.
hold_workshop() {
  local flags=()
  if [[ ${PHRASEPIPE_HELD_BY:-} == "$PPID" ]]; then
    unset PHRASEPIPE_HELD_BY
    return
  fi
  while [[ $1 != -- ]]; do flags+=("$1") && shift; done
  PHRASEPIPE_HELD_BY=$$ exec -a "${0##*/}" build-system hold --work "${flags[@]}" -- "$BASH" "$0" "${@:2}"
}

# use_workshop DIR makes later steps run there.
use_workshop() {
  WORKSHOP=$1 NEW=$1/.phrasepipe/new SCRATCH=$1/.phrasepipe/scratch
  trap 'rm -rf -- "$NEW" "$SCRATCH"' EXIT
  trap 'exit 130' INT TERM HUP
}

# enter_workshop DIR also makes it the working directory.
enter_workshop() {
  mkdir -p -- "$1" && CDPATH='' cd -P -- "$1" || exit 1
  use_workshop .
}

# now is the time in tenths of a second.
now() {
  local micros=${EPOCHREALTIME:-$SECONDS.000000}
  micros=${micros/[.,]/}
  echo $((10#$micros / 100000))
}

# since START
since() {
  local tenths=$(($(now) - $1))
  echo "$((tenths / 10)).$((tenths % 10)) s"
}

say() {
  [[ -n ${QUIET:-} ]] || echo "$*" >&2
}

step() {
  local label=${BRANCH:+${BRANCH/-/ }: }$1 which=(--work "$WORKSHOP" --label "$1") inputs=() signature start
  while shift && [[ $1 != -- ]]; do inputs+=(--input "$1"); done
  signature=$(declare -f | build-system begin "${which[@]}" --pipelines "$PIPELINES" \
    ${inputs[@]+"${inputs[@]}"} ${SIBLINGS[@]+"${SIBLINGS[@]/#/--sibling=}"} "$@")
  if [[ -z $signature ]]; then
    say "$label: up to date"
    return
  fi
  [[ ! -t 2 ]] || say "$label…"
  start=$(now)
  "${@:2}"
  (exec -a "${0##*/}" build-system end "${which[@]}" "$signature")
  say "$label: $(since "$start")"
}
