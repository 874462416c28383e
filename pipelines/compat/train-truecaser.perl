#!/usr/bin/env bash
# usage: train-truecaser.perl --model MODEL --corpus TEXT [--possiblyUseFirstToken]
#
# Stands in for the Moses script, through truecase train. Of two forms that are
# equally common, where Moses picks at random, it picks the one with fewer capitals.

# shellcheck source=pipelines/lib/text-stand-in.sh
. "$(dirname "$(readlink -f "$0")")/../lib/text-stand-in.sh"

model='' corpus=''
FLAGS+=(--markup --format=moses)
while (($#)); do
  case ${1/#--/-} in
    -model=* | -m=*) model=${1#*=} ;;
    -model | -m) need_value "$@"; model=$2; shift ;;
    -corpus=* | -c=*) corpus=${1#*=} ;;
    -corpus | -c) need_value "$@"; corpus=$2; shift ;;
    -possiblyUseFirstToken) FLAGS+=(--first-words) ;;
    -h | -help) show_help ;;
    *) input_flag "$@" || unsupported "$1"; shift $((TAKEN - 1)) ;;
  esac
  shift
done

[[ -n $model && -n $corpus ]] || misuse "--model and --corpus are needed"
exec truecase train "--output=$model" "${FLAGS[@]}" -- "$corpus"
