#!/usr/bin/env bash
# usage: lowercase.perl [-b]
#
# Stands in for the Moses script, through lowercase.

# shellcheck source=pipelines/lib/text-stand-in.sh
. "$(dirname "$(readlink -f "$0")")/../lib/text-stand-in.sh"

other_flags "$@"
exec lowercase --no-final-sigma "${FLAGS[@]}"
