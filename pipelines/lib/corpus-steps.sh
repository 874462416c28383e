# shellcheck shell=bash
# Steps from the user's files to aligned pairs and language models. Each
# function that the recipes call is one step; see step.sh.

# prepare_text makes work/train.source, train.target, dev.source and
# dev.referenceN, tokenized and cased as the system will see text.
prepare_text() {
  step "prepare text" "$TRAIN_SOURCE" "$TRAIN_TARGET" "$DEV_SOURCE" "${DEV_TARGETS[@]}" -- \
    write_text "$SOURCE_LANG" "$TARGET_LANG" "$TEXT" "$CASE" "$ENCODING" "$INVALID"
}

write_text() {
  local n
  read_parallel "$TRAIN_SOURCE" "$TRAIN_TARGET"
  [[ -s $NEW/work/raw.source ]] || fail "$TRAIN_SOURCE is empty; there is nothing to train on"
  to_tokens "$SOURCE_LANG" <"$NEW/work/raw.source" | learn_case source "$SOURCE_LANG" >"$NEW/work/train.source"
  to_tokens "$TARGET_LANG" <"$NEW/work/raw.target" | learn_case target "$TARGET_LANG" >"$NEW/work/train.target"
  for n in "${!DEV_TARGETS[@]}"; do
    read_parallel "$DEV_SOURCE" "${DEV_TARGETS[n]}"
    to_tokens "$TARGET_LANG" <"$NEW/work/raw.target" | to_case "$NEW/truecaser.target" "$TARGET_LANG" >"$NEW/${REFERENCES[n]}"
  done
  [[ -s $NEW/work/raw.source ]] || fail "$DEV_SOURCE is empty; tuning needs a few hundred sentences"
  to_tokens "$SOURCE_LANG" <"$NEW/work/raw.source" | to_case "$NEW/truecaser.source" "$SOURCE_LANG" >"$NEW/work/dev.source"
  rm -f "$NEW"/work/raw.*
}

# Going through pair-lines names the user's file in any error, and checks the counts.
read_parallel() {
  pair-lines --encoding "$ENCODING" --invalid "$INVALID" -- "$1" "$2" >"$NEW/work/raw.pairs"
  cut -f 1 "$NEW/work/raw.pairs" >"$NEW/work/raw.source"
  cut -f 2 "$NEW/work/raw.pairs" >"$NEW/work/raw.target"
}

# learn_case SIDE LANGUAGE is to_case, after training the truecaser if one is needed.
learn_case() {
  if [[ $CASE == true ]]; then
    cat >"$NEW/work/raw.tokens"
    truecase train -l "$2" --typographic <"$NEW/work/raw.tokens" >"$NEW/truecaser.$1"
    to_case "$NEW/truecaser.$1" "$2" <"$NEW/work/raw.tokens"
  else
    to_case '' "$2"
  fi
}

# align_words makes work/aligned.tsv and work/lexicon.tsv.
align_words() {
  step "align words" work/train.source work/train.target ${LINKS:+"$LINKS"} -- write_alignment ${ALIGN_FLAGS[@]+"${ALIGN_FLAGS[@]}"}
}

write_alignment() {
  if [[ -n $LINKS ]]; then
    pair-lines work/train.source work/train.target | giza-merge --pairs - --forward "$LINKS" | clean
  else
    pair-lines work/train.source work/train.target | clean | align-words "$@"
  fi >"$NEW/work/aligned.tsv"
  [[ -s $NEW/work/aligned.tsv ]] || fail "no training pair is left after cleaning; each side needs 1 to 80 words"
  score-lexicon <"$NEW/work/aligned.tsv" >"$NEW/work/lexicon.tsv"
}

# Repeats stay: how often a sentence comes is worth knowing.
clean() {
  clean-pairs --keep-duplicates --keep-copies
}

# language_model NAME ORDER [VIEW] makes NAME.bin, and the feature that uses it.
language_model() {
  local inputs=(work/train.target) view=${3:-surface} argument=''
  case $view in
    surface) ;;
    class:*) inputs+=("${view#class:}") && argument=" classes=${view#class:}" ;;
    *) argument=" view=$view" ;;
  esac
  step "language model $1" "${inputs[@]}" -- write_language_model "$1" "$2" "$view"
  if [[ $view == surface ]]; then
    add_feature "KENLM name=$1 path=$1.bin" 0.5
  else
    add_feature "KENLM name=$1 path=$1.bin$argument" 0.1
  fi
}

write_language_model() {
  if [[ $3 == surface ]]; then
    train-lm --order "$2" --memory "$MEMORY" <work/train.target
  else
    map-words "$3" <work/train.target | estimate_quietly "$2"
  fi >"$NEW/work/$1.arpa"
  compile-model "$NEW/work/$1.arpa" >"$NEW/$1.bin"
}

# estimate_quietly ORDER is train-lm without its warning about fallback discounts,
# which a model of classes always needs.
estimate_quietly() {
  { train-lm --order "$1" --memory "$MEMORY" 2>&1 >&3 | sed '/too few rare n-grams/d' >&2; } 3>&1
}

# word_classes SIDE COUNT makes classes.SIDE.
word_classes() {
  step "cluster $1 words" "work/train.$1" -- write_classes "$1" "$2"
}

write_classes() {
  cluster-words --classes "$2" <"work/train.$1" >"$NEW/classes.$1"
}
