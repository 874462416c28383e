#!/usr/bin/env bash
# usage: replace-unicode-punctuation.perl [-b]
#
# Stands in for the Moses script, through normalize-text.

# shellcheck source=pipelines/lib/text-stand-in.sh
. "$(dirname "$(readlink -f "$0")")/../lib/text-stand-in.sh"

other_flags "$@"
exec normalize-text --exact wide-punctuation "${FLAGS[@]}"
