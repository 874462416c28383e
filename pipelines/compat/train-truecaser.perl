#!/usr/bin/env bash
# usage: train-truecaser.perl --model MODEL --corpus TEXT [--possiblyUseFirstToken]
#
# Stands in for the Moses script, through truecase train. Of two forms that are
# equally common, where Moses picks at random, it picks the one with fewer capitals.

# shellcheck source=pipelines/lib/base.sh
. "$(dirname "$(readlink -f "$0")")/../lib/base.sh"

model='' corpus=''
flags=(--markup --format=moses)
while (($#)); do
  case ${1/#--/-} in
    -model=* | -m=*) model=${1#*=} ;;
    -model | -m) need_value "$@"; model=$2; shift ;;
    -corpus=* | -c=*) corpus=${1#*=} ;;
    -corpus | -c) need_value "$@"; corpus=$2; shift ;;
    -possiblyUseFirstToken) flags+=(--first-words) ;;
    -h | -help) show_help ;;
    *) unsupported "$1" ;;
  esac
  shift
done

[[ -n $model && -n $corpus ]] || misuse "--model and --corpus are needed"
exec truecase train "--output=$model" "${flags[@]}" -- "$corpus"
