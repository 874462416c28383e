#!/usr/bin/env bash
# usage: detokenizer.perl [-l LANG] [-u] [-b] [-q]
#
# Stands in for the Moses detokenizer, through detokenize. It prints no banner.
# -penn is not supported.

# shellcheck source=pipelines/lib/text-stand-in.sh
. "$(dirname "$(readlink -f "$0")")/../lib/text-stand-in.sh"

language=en
while (($#)); do
  case $1 in
    -l) need_value "$@"; language=$2; shift ;;
    -u) FLAGS+=(--capitalize) ;;
    -penn) unsupported "$1" ;;
    *) other_flag "$@"; shift $((TAKEN - 1)) ;;
  esac
  shift
done

# Moses gives every other language its general rules.
[[ $language =~ ^(cs|en|fi|fr|it|ko)$ ]] || language=und
exec detokenize "--language=$language" "${FLAGS[@]}"
