# shellcheck shell=bash
# Steps after tuning: the development set's k-best lists, and a reranker.

LIST_SIZE=100
FEATURIZE_FLAGS=()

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

# train_reranker [RERANK TRAIN FLAG...] makes model1.bin and reranker.
train_reranker() {
  [[ -n $RERANK ]] || return 0
  translate_dev
  step "train Model 1" work/aligned.tsv -- write_model1
  FEATURIZE_FLAGS+=(--model1 model1.bin)
  step "train reranker" work/dev.kbest "${REFERENCES[@]}" model1.bin -- \
    write_reranker "${FEATURIZE_FLAGS[*]}" --seed "$SEED" --metric "$METRIC" "$@"
}

write_model1() {
  featurize train <work/aligned.tsv >"$NEW/model1.bin"
}

write_reranker() {
  featurize "${FEATURIZE_FLAGS[@]}" <work/dev.kbest >"$NEW/work/dev.featurized"
  rerank train "${@:2}" "${REFERENCES[@]}" <"$NEW/work/dev.featurized" >"$NEW/reranker"
  rerank --model "$NEW/reranker" <"$NEW/work/dev.featurized" | best >"$NEW/work/dev.reranked"
  rm "$NEW/work/dev.featurized"
}
