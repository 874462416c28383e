#!/usr/bin/env bash
# usage: split-sentences.perl [-l LANG] [-p PREFIX-FILE] [-i] [-n] [-k] [-b] [-q]
#
# Stands in for the Moses script, through split-sentences moses. The abbreviations
# are the built-in ones, unless -p names a file, or MOSES_PREFIXES a directory of
# nonbreaking_prefix.LANG files. It prints no banner.

# shellcheck source=pipelines/lib/text-stand-in.sh
. "$(dirname "$(readlink -f "$0")")/../lib/text-stand-in.sh"

language=en prefixes=
while (($#)); do
  case $1 in
    -l) need_value "$@"; language=$2; shift ;;
    -p) need_value "$@"; prefixes=$2; shift ;;
    -i | -n | -k) FLAGS+=("$1") ;;
    *) other_flag "$@"; shift $((TAKEN - 1)) ;;
  esac
  shift
done

if [[ -n $prefixes ]]; then FLAGS+=("--prefixes=$prefixes"); else use_prefixes "$language"; fi
exec split-sentences moses "--language=$language" "${FLAGS[@]}"
