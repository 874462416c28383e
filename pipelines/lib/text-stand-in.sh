# shellcheck shell=bash
# Sourced by the stand-ins for Moses's text tools.

# shellcheck source=pipelines/lib/base.sh
. "$(dirname "${BASH_SOURCE[0]}")/base.sh"

# FLAGS go to the filter. As in the originals, a later one wins.
FLAGS=(--override)

# input_flag "$@" takes --encoding or --invalid, which the filters' messages advise,
# and sets TAKEN to the number of words used. It fails on any other flag.
input_flag() {
  case $1 in
    --encoding=* | --invalid=*) FLAGS+=("$1") TAKEN=1 ;;
    --encoding | --invalid) need_value "$@" && FLAGS+=("$1=$2") TAKEN=2 ;;
    *) return 1 ;;
  esac
}

# other_flag "$@" is for the tools whose originals ignore a flag that they do not
# know. It takes that flag and its value, and sets TAKEN.
other_flag() {
  ! input_flag "$@" || return 0
  TAKEN=1
  case $1 in
    -b | -q) return ;; # output is never held back, and there is no banner
    -h | --help) show_help ;;
    -*) [[ ${2:--} == -* ]] || TAKEN=2 ;;
  esac
  echo "${0##*/}: ignoring ${*:1:TAKEN}, as the original does" >&2
}

# other_flags "$@" is for the tools that have no flags of their own.
other_flags() {
  while (($#)); do
    other_flag "$@"
    shift "$TAKEN"
  done
}

# use_prefixes LANGUAGE takes the abbreviations from MOSES_PREFIXES, if that is set.
use_prefixes() {
  [[ -n ${MOSES_PREFIXES:-} ]] || return 0
  local file=$MOSES_PREFIXES/nonbreaking_prefix.$1
  [[ -e $file ]] || file=$MOSES_PREFIXES/nonbreaking_prefix.en
  FLAGS+=("--prefixes=$file")
}
