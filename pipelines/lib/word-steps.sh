# shellcheck shell=bash
# shellcheck disable=SC2153 # options.sh sets them
# Help with rare and unknown words. What helps one language harms another, so the dev set decides.

# TRANSLITERATOR names the model, if there is one.
TRANSLITERATOR=''

# choose_words is for prepare_text. It tries a change to each side, and keeps one only if a
# quick system then does better. A small dev set could not tell, and a large corpus needs neither.
choose_words() {
  local best_score=''
  (($(wc -l <"$NEW/dev.source") >= 200 && $(count_words <"$NEW/train.pairs") <= 4000000)) || return 0
  try_spelling
  try_relatives
}

# try_spelling gives each corpus's translations the dev set's spelling.
try_spelling() {
  local n rules changes=() names=("${TRAIN[@]}" 'half of the dev set')
  cat "${REFERENCES[@]/#/$NEW/}" >"$SCRATCH/wanted"
  for ((n = 1; n <= $(wc -l <"$NEW/train.sizes"); n++)); do
    corpus_part "$NEW/train.pairs" "$NEW/train.sizes" "$n" >"$SCRATCH/corpus"
    rules=$(build-system respell "$SCRATCH/wanted" --show <"$SCRATCH/corpus")
    [[ -z $rules ]] || changes+=("  ${names[n - 1]} is learnt with $rules")
    if [[ -z $rules ]]; then cat; else build-system respell "$SCRATCH/wanted"; fi <"$SCRATCH/corpus"
  done >"$SCRATCH/respelt"
  ((${#changes[@]})) || return 0
  run_trial "$SCRATCH/respelt" "$NEW/dev.source" "the dev set's spelling"
  [[ -n $WON ]] || return 0
  mv "$SCRATCH/respelt" "$NEW/train.pairs"
  say "$(printf '%s\n' "${changes[@]}")"
}

# try_relatives takes the source's rare words for their commoner forms, if one word in fifty of
# the dev set is such. A dictionary's words keep their own translations.
try_relatives() {
  cut -f 1 "$NEW/train.pairs" | build-system relatives "$SOURCE_LANG" |
    awk -F '\t' 'FILENAME != "-" { for (i = split($1, words, " "); i; i--) kept[words[i]]; next } !($1 in kept)' \
      ${DICTIONARY_PAIRS:+"$NEW/$DICTIONARY_PAIRS"} - >"$SCRATCH/relatives"
  awk 'FILENAME != "-" { rare[$1]; next } { for (i = 1; i <= NF; i++) found += ($i in rare); words += NF }
    END { exit !(found > words / 50) }' "$SCRATCH/relatives" - <"$NEW/dev.source" || return 0
  take_relatives <"$NEW/train.pairs" >"$SCRATCH/pooled"
  take_relatives <"$NEW/dev.source" >"$SCRATCH/pooled.dev"
  run_trial "$SCRATCH/pooled" "$SCRATCH/pooled.dev" 'commoner forms for rare words'
  [[ -n $WON ]] || return 0
  mv "$SCRATCH/pooled" "$NEW/train.pairs"
  mv "$SCRATCH/pooled.dev" "$NEW/dev.source"
  mv "$SCRATCH/relatives" "$NEW/relatives.source"
  echo 'relatives relatives.source' >>"$NEW/text.settings"
}

take_relatives() {
  awk -F '\t' -v OFS='\t' 'FILENAME != "-" { relative[$1] = $2; next }
    { n = split($1, words, " "); source = ""
      for (i = 1; i <= n; i++) source = source (i > 1 ? " " : "") (words[i] in relative ? relative[words[i]] : words[i])
      $1 = source; print }' "$SCRATCH/relatives" -
}

# run_trial PAIRS DEV-SOURCE LABEL sets WON if they beat choose_words's best score so far.
run_trial() {
  local score
  [[ -n $best_score ]] || best_score=$(quick_score "$NEW/train.pairs" "$NEW/dev.source")
  score=$(quick_score "$1" "$2")
  WON=$(awk -v old="$best_score" -v new="$score" 'BEGIN { if (new > old) print "kept" }')
  say "trying $3: dev chrF $score against $best_score; ${WON:-not kept}"
  [[ -z $WON ]] || best_score=$score
}

# quick_score PAIRS DEV-SOURCE prints the dev chrF of a small, tuned phrase-based system.
quick_score() (
  local dir=$SCRATCH/trial tokens references=("${REFERENCES[@]/#/$NEW/}")
  set -e
  tokens=$(metric_tokens chrf)
  rm -rf "$dir" && mkdir "$dir"
  clean <"$1" 2>/dev/null | align-words --fast --memory "$MEMORY" >"$dir/aligned"
  score-lexicon <"$dir/aligned" >"$dir/lexicon"
  extract-rules --grammar phrase --max-span 3 <"$dir/aligned" |
    score-rules --lexicon "$dir/lexicon" --smoothing kneser-ney --top 15 --memory "$SORT_MEMORY" | compile-model >"$dir/rules"
  cut -f 2 "$1" | estimate 3 | compile-model >"$dir/lm"
  add_table TranslationModel0 rules 0.2 0.2 0.2 0.2
  add_feature 'KENLM name=LM0 path=lm' 0.5
  add_feature 'Distortion name=Distortion0' 0.3
  configuration >"$dir/untuned.ini"
  set -- "$2" --search cube --pop-limit 40 --distortion-limit 4
  "$PIPELINES/tune" --config "$dir/untuned.ini" --source "$1" --reference "${references[@]}" --out "$dir/tuned.ini" \
    --metric chrf ${tokens:+--tuner-flags "$tokens"} -k 30 --iterations 6 --quiet -- "${@:2}"
  decode-kbest -f "$dir/tuned.ini" "${@:2}" <"$1" | bleu --metric chrf ${tokens:+"$tokens"} --score-only "${references[@]}"
)

# learn_transliteration follows the alignment.
learn_transliteration() {
  step "learn transliteration" aligned.tsv dev.source "${REFERENCES[0]}" -- write_transliterator
  [[ -s transliterator.bin ]] || return 0
  # shellcheck disable=SC2034 # for the last steps
  TRANSLITERATOR=transliterator.bin
  say "  unknown words will be transliterated"
}

write_transliterator() {
  paste dev.source "${REFERENCES[0]}" >"$SCRATCH/dev"
  build-system transliterator "$SCRATCH/dev" <aligned.tsv >"$NEW/transliterator.bin"
}
