#!/usr/bin/env bash
# Stand-in for fast_align's force_align.py: links for new pairs, from saved tables.
#
# Usage: force_align.py TABLE LOG REVERSE-TABLE REVERSE-LOG [HEURISTIC] < pairs > links
#
# The four files come from training in each direction, with our fast_align or the
# original:
#
#   fast_align -i corpus -d -o -v -p TABLE > forward.links 2> LOG
#   fast_align -i corpus -d -o -v -r -p REVERSE-TABLE > reverse.links 2> REVERSE-LOG
#
# HEURISTIC is intersect, union, grow-diag, grow-diag-final or grow-diag-final-and
# (the default). Each line of "source ||| target" is answered at once.

# shellcheck source=pipelines/lib/base.sh
. "$(dirname "$(readlink -f "$0")")/../lib/base.sh"

[[ ${1:-} != -h && ${1:-} != --help ]] || show_help
(($# == 4 || $# == 5)) || misuse "give two tables, each followed by its log; see ${0##*/} --help"
heuristic=${5:-grow-diag-final-and}
case $heuristic in
  intersect | union | grow-diag | grow-diag-final | grow-diag-final-and) ;;
  *) unsupported "the heuristic $heuristic" ;;
esac

# tension LOG: the last one that training reported. Without -o it reports none, and keeps 4.
tension() {
  [[ -r $1 ]] || fail "$1: cannot be read; give the file that holds fast_align's standard error"
  awk -v tension=4 '/final tension/ { tension = $NF } END { print tension }' <"$1"
}
forward_tension=$(tension "$2")
reverse_tension=$(tension "$4")

# Each direction puts its links and score before the columns that it was given.
align-words diagonal --table "$3" --tension="$reverse_tension" --reverse |
  align-words diagonal --table "$1" --tension="$forward_tension" |
  sed -u -E $'s/^[^\t]*\t[^\t]*\t([^\t]*)\t[^\t]*\t([^\t]*).*/\\1\\\n\\2/' |
  giza-merge --like atools --links-only --both - --heuristic "$heuristic"
