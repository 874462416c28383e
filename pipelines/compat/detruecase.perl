#!/usr/bin/env bash
# usage: detruecase.perl [--in FILE] [-b]
#
# Stands in for the Moses script, through truecase undo. --headline is not supported.

# shellcheck source=pipelines/lib/text-stand-in.sh
. "$(dirname "$(readlink -f "$0")")/../lib/text-stand-in.sh"

input=-
while (($#)); do
  case ${1/#--/-} in
    -in=*) input=${1#*=} ;;
    -in) need_value "$@"; input=$2; shift ;;
    -b | -unbuffered) ;; # always so
    -help) show_help ;;
    *) input_flag "$@" || unsupported "$1"; shift $((TAKEN - 1)) ;;
  esac
  shift
done
exec truecase undo --keep-invalid "${FLAGS[@]}" -- "$input"
