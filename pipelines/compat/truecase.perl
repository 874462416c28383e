#!/usr/bin/env bash
# usage: truecase.perl --model MODEL [-a] [-b]
#
# Stands in for the Moses script, through truecase.

# shellcheck source=pipelines/lib/base.sh
. "$(dirname "$(readlink -f "$0")")/../lib/base.sh"

model=
flags=(--markup)
while (($#)); do
  case ${1/#--/-} in
    -model=* | -m=*) model=${1#*=} ;;
    -model | -m) need_value "$@"; model=$2; shift ;;
    -a | -asr) flags+=(--caseless) ;;
    -b | -unbuffered) ;; # always so
    -h | -help) show_help ;;
    *) unsupported "$1" ;;
  esac
  shift
done

[[ -n $model ]] || misuse "--model is needed"
exec truecase "--model=$model" "${flags[@]}"
