#!/usr/bin/env bash
# usage: normalize-punctuation.perl [[-l] LANG] [-penn] [-b]
#
# Stands in for the Moses script, through normalize-text.

# shellcheck source=pipelines/lib/text-stand-in.sh
. "$(dirname "$(readlink -f "$0")")/../lib/text-stand-in.sh"

language=en step=punctuation
while (($#)); do
  case $1 in
    -l) need_value "$@"; language=$2; shift ;;
    -penn) step=penn-punctuation ;;
    [!-]*) language=$1 ;;
    # The original takes any other flag's value for the language.
    --encoding* | --invalid*) other_flag "$@"; shift $((TAKEN - 1)) ;;
    *) other_flag "$1" ;;
  esac
  shift
done

# Moses knows these codes alone, and gives all others its general rules.
[[ $language =~ ^(cs|cz|de|en|es|fr)$ ]] || language=und
exec normalize-text --exact "--language=$language" "$step" "${FLAGS[@]}"
