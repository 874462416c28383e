#!/usr/bin/env bash
# Stand-in for Moses's wrap-xml.perl: translations in the SGML of their source.
#
# Usage: wrap-xml.perl LANGUAGE SOURCE.sgm [SYSTEM] < translation > output.sgm
#
# SYSTEM is Edinburgh unless it is given, as in the original.

# shellcheck source=pipelines/lib/base.sh
. "$(dirname "$(readlink -f "$0")")/../lib/base.sh"

case ${1:-} in
  -h | --help) show_help ;;
esac
(($# >= 2)) || misuse "give the language and the source's SGML; see ${0##*/} --help"
(($# <= 3)) || printf '%s: ignoring the arguments from "%s" on, as the original does\n' "${0##*/}" "$4" >&2

exec convert-sgml wrap --as-moses --language="$1" --system="${3:-Edinburgh}" -- "$2"
