# shellcheck shell=bash
# Steps after tuning: the development set's k-best lists, and a reranker.

LIST_SIZE=100
FEATURIZE_FLAGS=()
RERANKING_FILES=(model1.bin joint.bin reverse.bin class.bin classes.target)

# translate_dev makes work/dev.kbest and work/dev.best.
translate_dev() {
  [[ -z ${DEV_TRANSLATED:-} ]] || return 0
  DEV_TRANSLATED=yes
  # shellcheck disable=SC2046 # our own file names, without spaces
  step "translate dev" work/dev.source moses.ini $(model_files) -- write_dev_lists "$LIST_SIZE"
}

write_dev_lists() {
  decode-kbest -f moses.ini -k "$1" <work/dev.source >"$NEW/work/dev.kbest"
  best <"$NEW/work/dev.kbest" >"$NEW/work/dev.best"
}

# reranking_models makes what featurize adds: Model 1, the joint model, and
# language models of the reversed target and of its word classes.
reranking_models() {
  [[ -n $RERANK ]] || return 0
  step "train Model 1 and joint model" work/aligned.tsv -- write_translation_models "$SEED"
  word_classes target 200
  step "reversed and class language models" work/train.target classes.target -- write_reranking_lms
  FEATURIZE_FLAGS=(--model1 model1.bin --no-model1-links --joint joint.bin --reverse-lm reverse.bin --view-lm class:classes.target=class.bin)
}

write_translation_models() {
  featurize train <work/aligned.tsv >"$NEW/model1.bin"
  featurize train-joint --seed "$1" <work/aligned.tsv >"$NEW/joint.bin"
}

write_reranking_lms() {
  awk '{ for (i = NF; i > 0; i--) printf "%s ", $i; print "" }' work/train.target | estimate_quietly 5 | compile-model >"$NEW/reverse.bin"
  map-words class:classes.target <work/train.target | estimate_quietly 7 | compile-model >"$NEW/class.bin"
}

# train_reranker [RERANK TRAIN FLAG...] makes reranker.
train_reranker() {
  [[ -n $RERANK ]] || return 0
  translate_dev
  step "train reranker" work/dev.kbest "${REFERENCES[@]}" "${RERANKING_FILES[@]}" -- \
    write_reranker "${FEATURIZE_FLAGS[*]}" --seed "$SEED" --metric "$METRIC" "$@"
}

write_reranker() {
  featurize "${FEATURIZE_FLAGS[@]}" <work/dev.kbest | rerank train "${@:2}" "${REFERENCES[@]}" >"$NEW/reranker"
}

# rerank_dev makes work/dev.reranked.
rerank_dev() {
  step "rerank dev" work/dev.kbest reranker "${RERANKING_FILES[@]}" -- write_reranked "${FEATURIZE_FLAGS[*]}"
}

write_reranked() {
  featurize "${FEATURIZE_FLAGS[@]}" <work/dev.kbest | rerank --model reranker -k 1 | best >"$NEW/work/dev.reranked"
}
