#!/usr/bin/env bash
# Stand-in for Moses's multi-bleu.perl: BLEU of tokenized text.
#
# Usage: multi-bleu.perl [-lc] REFERENCE... < translation
#
# The first REFERENCE also stands for REFERENCE0, REFERENCE1, ..., or else for
# REFERENCE.ref0, ... -lc ignores the case of ASCII letters. Bytes are compared as
# they are, unless --encoding or --invalid is given; those are passed to bleu.

# shellcheck source=pipelines/lib/multi-bleu.sh
. "$(dirname "$(readlink -f "$0")")/../lib/multi-bleu.sh"

read_arguments "$@"
((${#decoding[@]} > 0)) || decoding=(--bytes)
exec bleu "${flags[@]}" "${decoding[@]}" -- "${references[@]}"
