# shellcheck shell=bash
# The command line that multi-bleu.perl and multi-bleu-detok.perl share.

# shellcheck source=pipelines/lib/base.sh
. "$(dirname "${BASH_SOURCE[0]}")/base.sh"

# read_arguments "$@" sets the arrays flags, decoding and references, for bleu.
read_arguments() {
  flags=(--format moses) decoding=() references=()
  while [[ ${1:-} == -* ]]; do
    case $1 in
      -lc) flags+=(--lowercase) ;;
      --encoding | --invalid) need_value "$@" && decoding+=("$1" "$2") && shift ;;
      -h | --help) show_help ;;
      *) unsupported "$1" ;;
    esac
    shift
  done
  (($# > 0)) || misuse "give a reference file; see ${0##*/} --help"

  local stem=$1 n
  shift
  [[ -e $stem || -e ${stem}0 || ! -e $stem.ref0 ]] || stem=$stem.ref
  for ((n = 0; ; n++)); do
    [[ -e $stem$n ]] || break
    references+=("$stem$n")
  done
  [[ ! -e $stem && $n -gt 0 ]] || references+=("$stem")
  references+=("$@")
}
