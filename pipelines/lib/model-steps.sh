# shellcheck shell=bash
# Steps from aligned pairs to a tuned decoder. The configuration grows as they
# run: each adds the features and settings for what it makes.

FEATURES=(UnknownWordPenalty WordPenalty PhrasePenalty)
WEIGHTS=('UnknownWordPenalty0= 1' 'WordPenalty0= -1' 'PhrasePenalty0= 0.2')
SETTINGS=()
TUNING_POP_LIMIT=1000 # each search lowers it as far as its tuning allows

# add_feature 'TYPE name=NAME …' [WEIGHT...]; a sparse feature has no weights.
add_feature() {
  local name=${1#* name=}
  FEATURES+=("$1")
  (($# == 1)) || WEIGHTS+=("${name%% *}= ${*:2}")
}

# add_setting SECTION VALUE...
add_setting() {
  SETTINGS+=("[$1]" "${@:2}" '')
}

# repeat COUNT WORD
repeat() {
  local i
  for ((i = 0; i < $1; i++)); do printf '%s ' "$2"; done
}

# grammar 'hiero|phrase|left-to-right [EXTRACT-RULES FLAG...]' [SCORE-RULES FLAG...]
# makes rules.bin, and
# whatever else the search for that kind of grammar needs.
grammar() {
  local scores
  read -ra EXTRACTION <<<"$1 ${EXTRACT_FLAGS[*]:-}"
  SCORING=("${@:2}" ${SCORE_FLAGS[@]+"${SCORE_FLAGS[@]}"})
  step "extract and score rules" work/aligned.tsv work/lexicon.tsv -- write_grammar "${EXTRACTION[*]}" "${SCORING[*]}"
  scores=$(<work/score-count)
  add_feature "PhraseDictionaryMemory name=TranslationModel0 num-features=$scores path=rules.bin input-factor=0 output-factor=0" \
    0.2 0.2 0.2 0.2 "$(repeat $((scores - 4)) 0)"
  case ${EXTRACTION[0]} in
    hiero)
      add_feature 'PhraseDictionaryMemory name=TranslationModel1 num-features=1 path=glue-grammar input-factor=0 output-factor=0' 0
      TUNING_POP_LIMIT=200
      add_setting search-algorithm 3
      add_setting inputtype 3
      add_setting non-terminals X
      add_setting mapping '0 T 0' '1 T 1'
      add_setting max-chart-span 20 1000
      ;;
    phrase)
      lexicalized_reordering 0.3
      add_feature 'Distortion name=Distortion0' 0.1
      add_setting search-algorithm 1
      TUNING_POP_LIMIT=500
      add_setting mapping '0 T 0'
      add_setting distortion-limit "$(distortion_limit)"
      ;;
    left-to-right)
      lexicalized_reordering 0.1
      add_feature 'Distortion name=Distortion0' 0.05
      add_feature 'Backtrack name=Backtrack0' 0 0
      add_feature 'GluePenalty name=GluePenalty0' 0.5 1.5 1.5 2
      add_setting search-algorithm left-to-right
      add_setting stack 500
      ;;
  esac
}

write_grammar() {
  rule_table <work/aligned.tsv | filter-rules --top 100 | compile-model >"$NEW/rules.bin"
  printf 'a\ta\t0-0\n' | rule_table 2>/dev/null | awk -F '\t' '{ print split($3, scores, " ") }' >"$NEW/work/score-count"
  [[ ${EXTRACTION[0]} != hiero ]] || glue_grammar >"$NEW/glue-grammar"
}

# lexicalized_reordering WEIGHT makes reordering.bin.
lexicalized_reordering() {
  step "reordering model" work/aligned.tsv work/lexicon.tsv -- write_reordering
  add_feature 'LexicalReordering name=LexicalReordering0 num-features=6 type=wbe-msd-bidirectional-fe-allff path=reordering.bin input-factor=0 output-factor=0' \
    "$(repeat 6 "$1")"
}

write_reordering() {
  reordering_table "$NEW/work/reordering.tsv"
  compile-model "$NEW/work/reordering.tsv" >"$NEW/reordering.bin"
  rm "$NEW/work/reordering.tsv"
}

# reordering_table FILE [SCORE-RULES FLAG...]
reordering_table() {
  extract-rules --grammar phrase <work/aligned.tsv |
    score-rules --lexicon work/lexicon.tsv --memory "$MEMORY" --reordering-table "$@" >/dev/null
}

# rule_table [SCORE-RULES FLAG...] < aligned pairs
rule_table() {
  extract-rules --grammar "${EXTRACTION[@]}" | score-rules --lexicon work/lexicon.tsv --memory "$MEMORY" "${SCORING[@]}" "$@"
}

# The last rule's score is e, so that its logarithm counts the joins.
glue_grammar() {
  printf '%s ||| %s ||| %s ||| %s ||| 0 ||| |||\n' \
    '<s> [X]' '<s> [S]' 1 0-0 \
    '[X][S] </s> [X]' '[X][S] </s> [S]' 1 '0-0 1-1' \
    '[X][S] [X][X] [X]' '[X][S] [X][X] [S]' 2.718282 '0-0 1-1'
}

# distortion_limit is the jump that lets 95% of the training pairs be translated
# in their own order, from Moses's 6 up to 20.
distortion_limit() {
  head -n 20000 work/aligned.tsv | awk -F '\t' -f "$PIPELINES/lib/longest-jump.awk"
}

# configuration prints moses.ini, with the starting weights.
configuration() {
  printf '%s\n' '[input-factors]' 0 '' ${SETTINGS[@]+"${SETTINGS[@]}"} '[feature]' "${FEATURES[@]}" '' '[weight]' "${WEIGHTS[@]}"
}

# model_files prints the files that the features name.
model_files() {
  printf '%s\n' "${FEATURES[@]}" | tr ' ' '\n' | sed -n -E 's/^(path|.*classes)=//p' | sort -u
}

# tune_weights makes moses.ini.
tune_weights() {
  # shellcheck disable=SC2046 # our own file names, without spaces
  step "tune weights" work/dev.source "${REFERENCES[@]}" $(model_files) -- \
    write_tuned "$(configuration)" --seed "$SEED" --metric "$METRIC" ${TUNER:+--tuner "$TUNER"} \
    --decoder-flags "--pop-limit $TUNING_POP_LIMIT" ${TUNE_FLAGS[@]+"${TUNE_FLAGS[@]}"}
}

write_tuned() {
  printf '%s\n' "$1" >untuned.ini
  "$PIPELINES/tune" --config untuned.ini --source work/dev.source --reference "${REFERENCES[@]}" \
    --work work/tuning --out tuned.ini ${QUIET:+--quiet} "${@:2}"
  mv tuned.ini "$NEW/moses.ini"
  rm untuned.ini
}

# export_to_moses makes moses/, the tuned decoder in text files that Moses loads.
export_to_moses() {
  step "export to Moses" work/aligned.tsv moses.ini work/LM0.arpa -- write_moses_model "${EXTRACTION[*]}" "${SCORING[*]}"
}

write_moses_model() {
  mkdir "$NEW/moses"
  if [[ ${EXTRACTION[0]} == phrase ]]; then
    reordering_table "$NEW/moses/reordering-table.gz" --format moses
  else
    cp glue-grammar "$NEW/moses"
  fi
  rule_table --format moses <work/aligned.tsv | filter-rules --top 100 --output "$NEW/moses/rule-table.gz"
  cp work/LM0.arpa "$NEW/moses/lm.arpa"
  sed -e 's/=rules.bin/=rule-table.gz/; s/=reordering.bin/=reordering-table.gz/; s/=LM0.bin/=lm.arpa factor=0/' moses.ini >"$NEW/moses/moses.ini"
}
