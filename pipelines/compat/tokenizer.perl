#!/usr/bin/env bash
# usage: tokenizer.perl [-l LANG] [-a] [-x] [-no-escape] [-protected FILE] [-threads N] [-lines N] [-b] [-q]
#
# Stands in for the Moses tokenizer, through tokenize. The abbreviations are the
# built-in ones, unless MOSES_PREFIXES names a directory of nonbreaking_prefix.LANG
# files. It prints no banner. -penn and -time are not supported.

# shellcheck source=pipelines/lib/base.sh
. "$(dirname "$(readlink -f "$0")")/../lib/base.sh"

language=en
flags=(--split-marks)
while (($#)); do
  case $1 in
    -l) need_value "$@"; language=$2; shift ;;
    -a | -x) flags+=("$1") ;;
    -no-escape) flags+=(--no-escape) ;;
    -protected | -threads) need_value "$@"; flags+=("-$1=$2"); shift ;;
    -lines) need_value "$@"; shift ;; # a batch size, with no effect on the output
    -b | -q) ;; # always so
    -h | --help) show_help ;;
    *) unsupported "$1" ;;
  esac
  shift
done

if [[ -n ${MOSES_PREFIXES:-} ]]; then
  prefixes=$MOSES_PREFIXES/nonbreaking_prefix.$language
  [[ -e $prefixes ]] || prefixes=$MOSES_PREFIXES/nonbreaking_prefix.en
  flags+=("--prefixes=$prefixes")
fi
exec tokenize "--language=$language" "${flags[@]}"
