# shellcheck shell=bash
# Sourced by pipelines/train and the papers' recipes: reads the command line, enters
# the system's directory and offers the steps.

. "$(dirname "${BASH_SOURCE[0]}")/base.sh"
. "$PIPELINES/lib/runner.sh"
. "$PIPELINES/lib/options.sh"
. "$PIPELINES/lib/step.sh"
. "$PIPELINES/lib/text.sh"
. "$PIPELINES/lib/text-steps.sh"
. "$PIPELINES/lib/align-steps.sh"
. "$PIPELINES/lib/configuration.sh"
. "$PIPELINES/lib/grammar-steps.sh"
. "$PIPELINES/lib/lm-steps.sh"
. "$PIPELINES/lib/tune-steps.sh"
. "$PIPELINES/lib/rerank-steps.sh"
. "$PIPELINES/lib/held-out.sh"
. "$PIPELINES/lib/final-steps.sh"

read_options "$@"
mkdir -p -- "$OUT" || fail "$OUT: cannot make the directory"
CDPATH='' cd -- "$OUT" || exit 1
start_steps
STARTED=$(now)
