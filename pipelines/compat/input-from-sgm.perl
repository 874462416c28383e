#!/usr/bin/env bash
# Stand-in for Moses's input-from-sgm.perl: the text of each <seg>, one a line.
#
# Usage: input-from-sgm.perl < test.sgm > text

# shellcheck source=pipelines/lib/base.sh
. "$(dirname "$(readlink -f "$0")")/../lib/base.sh"

case ${1:-} in
  -h | --help) show_help ;;
esac
(($# == 0)) || misuse "give the SGML on standard input, and no arguments"

exec convert-sgml --as-moses
