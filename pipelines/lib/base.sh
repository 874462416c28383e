# shellcheck shell=bash
# Sourced by every pipeline and stand-in: strict mode, the filters on PATH, and
# errors worded as the filters word theirs.

set -euo pipefail

PIPELINES=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd -P)
PATH=$PIPELINES/../bin:$PATH
export LC_ALL=C

# fail MESSAGE: bad data or I/O.
fail() {
  printf '%s: %s\n' "${0##*/}" "$1" >&2
  exit 1
}

# misuse MESSAGE: a bad command line.
misuse() {
  printf '%s: %s\n' "${0##*/}" "$1" >&2
  exit 2
}

# unsupported FLAG: an old tool's flag that has no counterpart is never ignored.
unsupported() {
  misuse "$1 is not supported; see ${0##*/} --help"
}

# warn MESSAGE
warn() {
  printf '%s: %s\n' "${0##*/}" "$1" >&2
}

# note_value OPTION VALUE remembers an option that takes one value. The last of several
# counts, and warn_of_repeats says so.
GIVEN=() REPEATS=()
note_value() {
  local given
  for given in ${GIVEN[@]+"${GIVEN[@]}"}; do
    [[ ${given%% *} != "$1" || $given == "$1 $2" ]] || REPEATS+=("$1 takes one value, so '$2' replaces '${given#* }'")
  done
  GIVEN+=("$1 $2")
}

warn_of_repeats() {
  local repeat
  for repeat in ${REPEATS[@]+"${REPEATS[@]}"}; do warn "$repeat"; done
}

# need_value "$@": the flag that comes first must be followed by its value.
need_value() {
  (($# >= 2)) || misuse "$1 needs a value"
}

show_version() {
  best --version | sed "s/^best/${0##*/}/"
  exit 0
}

# show_help prints the comment at the top of the running script, and exits.
show_help() {
  sed -n -e '1d' -e '/^#/!q' -e 's/^# \{0,1\}//p' "$0"
  exit 0
}
