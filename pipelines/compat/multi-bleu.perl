#!/usr/bin/env bash
# Stand-in for Moses's multi-bleu.perl: BLEU of tokenized text.
#
# Usage: multi-bleu.perl [-lc] REFERENCE... < translation
#
# The first REFERENCE also stands for REFERENCE0, REFERENCE1, ..., or else for
# REFERENCE.ref0, ... -lc ignores the case of ASCII letters. --encoding and
# --invalid are passed to bleu.

# shellcheck source=pipelines/lib/base.sh
. "$(dirname "$(readlink -f "$0")")/../lib/base.sh"

flags=(--format moses)
while [[ ${1:-} == -* ]]; do
  case $1 in
    -lc) flags+=(--lowercase) ;;
    --encoding | --invalid) need_value "$@" && flags+=("$1" "$2") && shift ;;
    -h | --help) show_help ;;
    *) unsupported "$1" ;;
  esac
  shift
done
(($# > 0)) || misuse "give a reference file; see ${0##*/} --help"

stem=$1
shift
[[ -e $stem || -e ${stem}0 || ! -e $stem.ref0 ]] || stem=$stem.ref
references=()
for ((n = 0; ; n++)); do
  [[ -e $stem$n ]] || break
  references+=("$stem$n")
done
[[ ! -e $stem && $n -gt 0 ]] || references+=("$stem")

exec bleu "${flags[@]}" -- "${references[@]}" "$@"
