# shellcheck shell=bash
# shellcheck disable=SC2153 # options.sh sets them
# The last steps: they put the system in place, and score it.

# finish switches the directory to the new system, all or nothing.
finish() {
  local extras=(report.html)
  [[ -z $EXPORT_MOSES ]] || export_to_moses
  translate_dev
  step "report" "$PAIRS" dev.kbest ${RERANKED:+dev.reranked} tuning.tsv "${REFERENCES[@]}" -- write_report "$SOURCE_LANG to $TARGET_LANG" "$RERANKED"
  [[ -z $EXPORT_MOSES ]] || read -ra extras <<<"report.html $(<exported)"
  printf '%s\n' "decode ${DECODE_FLAGS[*]:-} ${GUIDE:+--guide $GUIDE}" "rerank ${RERANKED:-no}" "k $LIST_SIZE" \
    "featurize ${FEATURIZE_FLAGS[*]:-}" "dialogues ${DIALOGUES[0]:+yes}" ${TRANSLITERATOR:+"transliterator $TRANSLITERATOR"} | cat text.settings - |
    publish "${SYSTEM_DIR:-$OUT}" "${extras[@]}" --from "$SYSTEM_FILES"
}

# publish DIR [EXTRA FILE...] [--from DIR] < settings
publish() (
  exec -a "${0##*/}" build-system publish "$@"
)

write_report() {
  cut -f 1 "$PAIRS" | report --title "$1, on the dev set" --tokenize none "${REFERENCES[@]}" \
    --system dev.kbest --name decoder ${2:+--system dev.reranked --name reranked} \
    --tuning tuning.tsv --training-text - >"$NEW/report.html"
}

# translate_test DIR prints the translation of --test, or else of the dev set.
translate_test() {
  run-system "$1" ${DIALOGUES[0]:+${TEST_DIALOGUES:+--dialogue "$TEST_DIALOGUES"}} <"$RAW/test.source"
}

# on_test PROGRAM [FLAG...] calls bleu or report with the test set's references.
on_test() {
  local flags=()
  if [[ $TEXT == tokenized ]]; then flags+=(--tokenize none); else flags+=(-l "$TARGET_LANG"); fi
  [[ $CASE != lower ]] || flags+=(--lowercase)
  "$@" "${flags[@]}" "${TEST_TARGETS[@]}"
}

print_scores() {
  local score
  say "trained in $(since "$STARTED")"
  if [[ -n $TEST ]]; then
    score=$(translate_test "$OUT" | on_test bleu --score-only)
    echo "test BLEU: $score"
  fi
  if [[ -n $RERANKED ]]; then
    echo "dev BLEU before reranking: $(dev_bleu dev.kbest)"
    echo "dev BLEU: $(dev_bleu dev.reranked)"
  else
    echo "dev BLEU: $(dev_bleu dev.kbest)"
  fi
}

# export_to_moses makes moses/, the tuned decoder in text files that Moses loads.
# shellcheck disable=SC2046 # the names have no spaces
export_to_moses() {
  step "export to Moses" aligned.tsv lexicon.tsv $(target_files "$PAIRS") $(mixture_files) moses.ini -- \
    write_moses_model "$EXTRACTION" "$SCORING" "${LM_ORDER:-5}"
}

write_moses_model() {
  local reordering=$NEW/moses/reordering-table.gz
  mkdir "$NEW/moses"
  [[ $SEARCH == phrase ]] || { reordering='' && cp glue-grammar "$NEW/moses"; }
  rule_table "$1" "$2 --format moses" "$reordering" | gzip -1 >"$NEW/moses/rule-table.gz"
  target_model "$PAIRS" "$3" cat >"$NEW/moses/lm.arpa"
  sed -e 's/=rules.bin/=rule-table.gz/; s/=reordering.bin/=reordering-table.gz/; s/=LM0.bin/=lm.arpa factor=0/' moses.ini >"$NEW/moses/moses.ini"
  (cd "$NEW" && echo moses/*) >"$NEW/exported"
}
