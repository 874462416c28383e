# shellcheck shell=bash
# Sourced by pipelines/train and the papers' recipes: checks the command line, locks the
# system's directory, enters its work/, reads the corpora and offers the steps.

. "$(dirname "${BASH_SOURCE[0]}")/base.sh"
. "$PIPELINES/lib/runner.sh"
. "$PIPELINES/lib/options.sh"
. "$PIPELINES/lib/step.sh"
. "$PIPELINES/lib/corpus-steps.sh"
. "$PIPELINES/lib/text-steps.sh"
. "$PIPELINES/lib/word-steps.sh"
. "$PIPELINES/lib/mixture-steps.sh"
. "$PIPELINES/lib/align-steps.sh"
. "$PIPELINES/lib/configuration.sh"
. "$PIPELINES/lib/grammar-steps.sh"
. "$PIPELINES/lib/lm-steps.sh"
. "$PIPELINES/lib/effort.sh"
. "$PIPELINES/lib/tune-steps.sh"
. "$PIPELINES/lib/rerank-steps.sh"
. "$PIPELINES/lib/branch.sh"
. "$PIPELINES/lib/held-out.sh"
. "$PIPELINES/lib/final-models.sh"
. "$PIPELINES/lib/final-steps.sh"

# start_recipe ARGUMENT... follows read_options, and any checks of the recipe's own.
start_recipe() {
  find_corpora
  hold_workshop "$OUT/work" --system "$OUT" -- "$@"
  warn_of_repeats
  [[ $OUT == /* ]] || OUT=$PWD/$OUT
  enter_workshop "$OUT/work"
  STARTED=$(now)
  read_corpora
}
