# shellcheck shell=bash
# shellcheck disable=SC2153 # options.sh sets them
# The last steps: they make the directory a whole system, and score it.

# finish writes settings, which marks the system as whole, and report.html.
finish() {
  [[ -z $EXPORT_MOSES ]] || export_to_moses
  translate_dev
  step "report" work/dev.kbest ${RERANKED:+work/dev.reranked} work/tuning.tsv "${REFERENCES[@]}" -- write_report
  printf '%s\n' 'format 1' "source-lang $SOURCE_LANG" "target-lang $TARGET_LANG" "text $TEXT" "case $CASE" \
    "source-form $SOURCE_FORM" "decode ${DECODE_FLAGS[*]:-}" "rerank ${RERANKED:-no}" "k $LIST_SIZE" \
    "featurize ${FEATURIZE_FLAGS[*]:-}" "dialogues ${DIALOGUES[0]:+yes}" >work/settings
  mv work/settings settings
}

write_report() {
  cut -f 1 "$PAIRS" | report --title "$SOURCE_LANG to $TARGET_LANG, on the dev set" --tokenize none "${REFERENCES[@]}" \
    --system work/dev.kbest --name decoder ${RERANKED:+--system work/dev.reranked --name reranked} \
    --tuning work/tuning.tsv --training-text - >"$NEW/report.html"
}

# translate_test prints the translation of --test, or else of the dev set.
translate_test() {
  "$PIPELINES/translate" . --encoding "$ENCODING" --invalid "$INVALID" ${TEST_DIALOGUES:+--dialogue "$TEST_DIALOGUES"} <"$TEST_SOURCE"
}

# on_test PROGRAM [FLAG...] calls bleu or report with the test set's references.
on_test() {
  local flags=() file
  [[ $TEXT == raw ]] || flags+=(--tokenize none)
  [[ $CASE != lower ]] || flags+=(--lowercase)
  mkdir -p "$SCRATCH"
  for file in "${TEST_TARGETS[@]}"; do # in UTF-8, as the translations are
    flags+=("$SCRATCH/test.reference${#flags[@]}")
    read_parallel "$file" "$TEST_SOURCE" && cut -f 1 "$SCRATCH/raw" >"${flags[${#flags[@]} - 1]}"
  done
  "$@" "${flags[@]}"
}

print_scores() {
  local score
  say "trained in $(since "$STARTED")"
  if [[ -n $TEST ]]; then
    score=$(translate_test | on_test bleu --score-only)
    echo "test BLEU: $score"
  fi
  if [[ -n $RERANKED ]]; then
    echo "dev BLEU before reranking: $(dev_bleu work/dev.kbest)"
    echo "dev BLEU: $(dev_bleu work/dev.reranked)"
  else
    echo "dev BLEU: $(dev_bleu work/dev.kbest)"
  fi
}

# export_to_moses makes moses/, the tuned decoder in text files that Moses loads.
export_to_moses() {
  step "export to Moses" work/aligned.tsv moses.ini LM0.bin -- write_moses_model "$EXTRACTION" "$SCORING" "${LM_ORDER:-5}"
}

write_moses_model() {
  local reordering=$NEW/moses/reordering-table.gz
  mkdir "$NEW/moses"
  [[ $SEARCH == phrase ]] || { reordering='' && cp glue-grammar "$NEW/moses"; }
  rule_table "$1" "$2 --format moses" "$reordering" | gzip -1 >"$NEW/moses/rule-table.gz"
  cut -f 2 "$PAIRS" | estimate "$3" >"$NEW/moses/lm.arpa"
  sed -e 's/=rules.bin/=rule-table.gz/; s/=reordering.bin/=reordering-table.gz/; s/=LM0.bin/=lm.arpa factor=0/' moses.ini >"$NEW/moses/moses.ini"
}
