#!/usr/bin/env bash
# usage: detokenizer.perl [-l LANG] [-u] [-b] [-q]
#
# Stands in for the Moses detokenizer, through detokenize. It prints no banner.
# -penn is not supported.

# shellcheck source=pipelines/lib/base.sh
. "$(dirname "$(readlink -f "$0")")/../lib/base.sh"

language=en
flags=()
while (($#)); do
  case $1 in
    -l) need_value "$@"; language=$2; shift ;;
    -u) flags+=(--capitalize) ;;
    -b | -q) ;; # always so
    -h | --help) show_help ;;
    *) unsupported "$1" ;;
  esac
  shift
done

# Moses gives every other language its general rules.
[[ $language =~ ^(cs|en|fi|fr|it|ko)$ ]] || language=und
exec detokenize "--language=$language" ${flags[@]+"${flags[@]}"}
