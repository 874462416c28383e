#!/usr/bin/env bash
# usage: truecase.perl --model MODEL [-a] [-b]
#
# Stands in for the Moses script, through truecase.

# shellcheck source=pipelines/lib/text-stand-in.sh
. "$(dirname "$(readlink -f "$0")")/../lib/text-stand-in.sh"

model=
FLAGS+=(--markup)
while (($#)); do
  case ${1/#--/-} in
    -model=* | -m=*) model=${1#*=} ;;
    -model | -m) need_value "$@"; model=$2; shift ;;
    -a | -asr) FLAGS+=(--caseless) ;;
    -b | -unbuffered) ;; # always so
    -h | -help) show_help ;;
    *) input_flag "$@" || unsupported "$1"; shift $((TAKEN - 1)) ;;
  esac
  shift
done

[[ -n $model ]] || misuse "--model is needed"
exec truecase "--model=$model" "${FLAGS[@]}"
