# shellcheck shell=bash
# Sourced by pipelines/train: reads the command line, enters the system's
# directory and offers the steps.

. "$(dirname "${BASH_SOURCE[0]}")/base.sh"
. "$PIPELINES/lib/options.sh"
. "$PIPELINES/lib/step.sh"
. "$PIPELINES/lib/text.sh"
. "$PIPELINES/lib/corpus-steps.sh"
. "$PIPELINES/lib/model-steps.sh"
. "$PIPELINES/lib/rerank-steps.sh"
. "$PIPELINES/lib/held-out.sh"

read_options "$@"
mkdir -p -- "$OUT" || fail "$OUT: cannot make the directory"
CDPATH='' cd -- "$OUT" || exit 1
start_steps
STARTED=$(now)

# finish writes settings, which marks the system as whole, and prints dev BLEU.
finish() {
  [[ -z $EXPORT_MOSES ]] || export_to_moses
  translate_dev
  [[ -z $RERANK ]] || rerank_dev
  printf '%s\n' 'format 1' "source-lang $SOURCE_LANG" "target-lang $TARGET_LANG" "text $TEXT" "case $CASE" \
    "rerank ${RERANK:-no}" "k $LIST_SIZE" "featurize ${FEATURIZE_FLAGS[*]:-}" >work/settings
  mv work/settings settings
  say "trained in $(since "$STARTED")"
  if [[ -n $RERANK ]]; then
    echo "dev BLEU before reranking: $(dev_bleu work/dev.best)"
    echo "dev BLEU: $(dev_bleu work/dev.reranked)"
  else
    echo "dev BLEU: $(dev_bleu work/dev.best)"
  fi
}

dev_bleu() {
  bleu --tokenize none --score-only "${REFERENCES[@]}" <"$1"
}
