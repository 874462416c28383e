#!/usr/bin/env bash
# usage: detruecase.perl [--in FILE] [-b]
#
# Stands in for the Moses script, through truecase undo. --headline is not supported.

# shellcheck source=pipelines/lib/base.sh
. "$(dirname "$(readlink -f "$0")")/../lib/base.sh"

input=-
while (($#)); do
  case ${1/#--/-} in
    -in=*) input=${1#*=} ;;
    -in) need_value "$@"; input=$2; shift ;;
    -b | -unbuffered) ;; # always so
    -help) show_help ;;
    *) unsupported "$1" ;;
  esac
  shift
done
exec truecase undo -- "$input"
