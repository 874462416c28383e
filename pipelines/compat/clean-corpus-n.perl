#!/usr/bin/env bash
# usage: clean-corpus-n.perl [-ratio 9] [-ignore-ratio] [-ignore-xml] [-lc] [-max-word-length 1000]
#                            STEM L1 L2 OUT MIN MAX [KEPT]
#
# Stands in for the Moses script, through pair-lines and clean-pairs: copies the fit
# pairs of STEM.L1 and STEM.L2 (or STEM.L1.gz …) to OUT.L1 and OUT.L2, and their line
# numbers to KEPT. -encoding is supported only as utf8; convert other text with iconv.
# --invalid replace goes on past bytes that are not UTF-8, at which the original dies.

# shellcheck source=pipelines/lib/base.sh
. "$(dirname "$(readlink -f "$0")")/../lib/base.sh"

ratio=9 ignore_ratio='' word_length=1000
reading=(--override)
recase=(cat)
flags=(--moses --keep-copies --keep-duplicates)
names=()
while (($#)); do
  [[ $1 != -*=* ]] || set -- "${1%%=*}" "${1#*=}" "${@:2}"
  case ${1/#--/-} in
    -ratio) need_value "$@"; ratio=$2; shift ;;
    -ignore-ratio) ignore_ratio=0 ;;
    -ignore-xml) flags+=(--ignore-tags) ;;
    -lc | -lowercase) recase=(lowercase --no-final-sigma) ;;
    -max-word-length | -mwl) need_value "$@"; word_length=$2; shift ;;
    -encoding) need_value "$@"; [[ $2 == utf8 ]] || misuse "$1 $2 is not supported; convert both files with iconv -f $2 -t utf8"; shift ;;
    -invalid) need_value "$@"; reading+=("--invalid=$2"); shift ;;
    -h | -help) show_help ;;
    -*) unsupported "$1" ;;
    *) names+=("$1") ;;
  esac
  shift
done

((${#names[@]} == 6 || ${#names[@]} == 7)) || misuse "expected STEM L1 L2 OUT MIN MAX [KEPT]"
set -- "${names[@]}"
flags+=("--min-length=$5" "--max-length=$6" "--max-ratio=${ignore_ratio:-$ratio}" "--max-word-length=$word_length")

# side FILE: the file, or else its gzipped form.
side() {
  if [[ ! -e $1 && -e $1.gz ]]; then echo "$1.gz"; else echo "$1"; fi
}

# Nothing is written under its final name until both files have been read whole.
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
pair-lines "${reading[@]}" -- "$(side "$1.$2")" "$(side "$1.$3")" | "${recase[@]}" |
  clean-pairs "${flags[@]}" "--kept-numbers=$scratch/kept" --output "$scratch/pairs.lz4"
pair-lines --split -- "$4.$2" "$4.$3" < "$scratch/pairs.lz4"
[[ -z ${7:-} ]] || cat "$scratch/kept" > "$7"
