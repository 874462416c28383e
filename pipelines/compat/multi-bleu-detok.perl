#!/usr/bin/env bash
# Stand-in for Moses's multi-bleu-detok.perl: BLEU of ordinary sentences.
#
# Usage: multi-bleu-detok.perl [-lc] REFERENCE... < translation
#
# The first REFERENCE also stands for REFERENCE0, REFERENCE1, ..., or else for
# REFERENCE.ref0, ... -lc ignores case. --encoding and --invalid are passed to bleu.

# shellcheck source=pipelines/lib/multi-bleu.sh
. "$(dirname "$(readlink -f "$0")")/../lib/multi-bleu.sh"

read_arguments "$@"
exec bleu --tokenize 13a "${flags[@]}" "${decoding[@]}" -- "${references[@]}"
