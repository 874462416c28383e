# shellcheck shell=bash
# shellcheck disable=SC2046 # model_files has no spaces
# Translating a speech recognizer's alternatives (NTT 2007, section 3). The best paths
# of each lattice are translated, and a reranker chooses among all of their
# translations, knowing the recognizer's confidence in each path.

# RECOGNIZER_PATHS is how many paths a row takes. Without it, the row reads text.
RECOGNIZER_PATHS=''

has_lattices() {
  DEV_LATTICES=$(cd "$USER_DIR" && find_file "$DEV.$SOURCE_LANG.plf") &&
    TEST_LATTICES=$(cd "$USER_DIR" && find_file "${TEST:-$DEV}.$SOURCE_LANG.plf")
}

# translate_lattices makes test.out.
translate_lattices() {
  step "translate dev lattices" "$DEV_LATTICES" text.settings moses.ini $(model_files) -- \
    write_merged dev.merged "$DEV_LATTICES" "$RECOGNIZER_PATHS"
  step "translate test lattices" "$TEST_LATTICES" text.settings moses.ini $(model_files) -- \
    write_merged test.merged "$TEST_LATTICES" "$RECOGNIZER_PATHS"
  step "rerank lattices" dev.merged test.merged "${REFERENCES[@]}" -- write_chosen --seed "$SEED" --metric "${METRIC:-bleu}"
}

# The tuners' weights add up to 1, and on that scale the confidence and each source word
# are worth about 0.1. A path must not lose for having a word that the decoder lacks.
write_merged() {
  expand-lattice -n "$3" <"$2" >"$SCRATCH/raw"
  cut -f 3 "$SCRATCH/raw" | build-system text text.settings >"$SCRATCH/source"
  cut -f 1,2 "$SCRATCH/raw" | paste - "$SCRATCH/source" >"$SCRATCH/paths"
  decode_to "$SCRATCH/lists" "$SCRATCH/source" -f moses.ini -k 20 --set 'weight-overwrite=UnknownWordPenalty0= 0' $(quick_search)
  expand-lattice merge --weight 0.1 --length-weight 0.1 "$SCRATCH/paths" <"$SCRATCH/lists" >"$NEW/$1"
}

write_chosen() {
  rerank train --learner perceptron --no-wer-constraint --confidence 0.5 --dense Confidence0,SourceLength0 --sparse none \
    "$@" "${REFERENCES[@]}" <dev.merged >"$NEW/lattice-reranker"
  rerank --model "$NEW/lattice-reranker" -k 1 <test.merged | best | build-system text text.settings --undo >"$NEW/test.out"
}
