#!/usr/bin/env bash
# usage: tokenizer.perl [-l LANG] [-a] [-x] [-no-escape] [-protected FILE] [-threads N] [-lines N] [-b] [-q]
#
# Stands in for the Moses tokenizer, through tokenize. The abbreviations are the
# built-in ones, unless MOSES_PREFIXES names a directory of nonbreaking_prefix.LANG
# files. It prints no banner. -penn is not supported.

# shellcheck source=pipelines/lib/text-stand-in.sh
. "$(dirname "$(readlink -f "$0")")/../lib/text-stand-in.sh"

language=en
FLAGS+=(--split-marks)
while (($#)); do
  case $1 in
    -l) need_value "$@"; language=$2; shift ;;
    -a | -x) FLAGS+=("$1") ;;
    -no-escape*) FLAGS+=(--no-escape) ;;
    -protected | -threads) need_value "$@"; FLAGS+=("-$1=$2"); shift ;;
    -lines) need_value "$@"; shift ;; # a batch size, with no effect on the output
    -time) echo "tokenizer.perl: -time reports nothing here; use the shell's time" >&2 ;;
    -penn) unsupported "$1" ;;
    *) other_flag "$@"; shift $((TAKEN - 1)) ;;
  esac
  shift
done

use_prefixes "$language"
exec tokenize "--language=$language" "${FLAGS[@]}"
