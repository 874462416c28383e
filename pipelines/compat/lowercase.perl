#!/usr/bin/env bash
# usage: lowercase.perl [-b]
#
# Stands in for the Moses script, through lowercase.

# shellcheck source=pipelines/lib/base.sh
. "$(dirname "$(readlink -f "$0")")/../lib/base.sh"

for flag; do
  case $flag in
    -b) ;; # always so
    -h | --help) show_help ;;
    *) unsupported "$flag" ;;
  esac
done
exec lowercase --no-final-sigma
