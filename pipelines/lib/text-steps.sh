# shellcheck shell=bash
# Steps from the user's files to tokenized pairs. Each function that the recipes
# call is one step or a few; see step.sh.

# PAIRS is the training pairs that later steps read.
PAIRS=work/train.pairs
SOURCE_FORM=words

# prepare_text [words|compounds|morphs|unpunctuated] makes $PAIRS, work/dev.source and
# dev.referenceN, as the system will see text. See to_source_form.
prepare_text() {
  SOURCE_FORM=${1:-words}
  step "prepare text" "$TRAIN_SOURCE" "$TRAIN_TARGET" "$DEV_SOURCE" "${DEV_TARGETS[@]}" -- \
    write_text "$SOURCE_LANG" "$TARGET_LANG" "$TEXT" "$CASE" "$ENCODING" "$INVALID" "$SOURCE_FORM"
}

write_text() {
  local n
  read_parallel "$TRAIN_SOURCE" "$TRAIN_TARGET"
  [[ -s $SCRATCH/raw ]] || fail "$TRAIN_SOURCE is empty; there is nothing to train on"
  cut -f 1 "$SCRATCH/raw" | to_tokens "$SOURCE_LANG" | learn_case source "$SOURCE_LANG" >"$SCRATCH/words"
  case $SOURCE_FORM in
    compounds) split-compounds train <"$SCRATCH/words" >"$NEW/splitter.bin" ;;
    morphs) segment-morphs train <"$SCRATCH/words" >"$NEW/splitter.bin" ;;
  esac
  to_source_form "$NEW/splitter.bin" <"$SCRATCH/words" >"$SCRATCH/source"
  cut -f 2 "$SCRATCH/raw" | to_tokens "$TARGET_LANG" | learn_case target "$TARGET_LANG" >"$SCRATCH/target"
  paste "$SCRATCH/source" "$SCRATCH/target" >"$NEW/work/train.pairs"

  for n in "${!DEV_TARGETS[@]}"; do
    read_parallel "$DEV_SOURCE" "${DEV_TARGETS[n]}"
    cut -f 2 "$SCRATCH/raw" | to_tokens "$TARGET_LANG" | to_case "$NEW/truecaser.target" "$TARGET_LANG" >"$NEW/${REFERENCES[n]}"
  done
  [[ -s $SCRATCH/raw ]] || fail "$DEV_SOURCE is empty; tuning needs a few hundred sentences"
  cut -f 1 "$SCRATCH/raw" | to_tokens "$SOURCE_LANG" | to_case "$NEW/truecaser.source" "$SOURCE_LANG" |
    to_source_form "$NEW/splitter.bin" >"$NEW/work/dev.source"
}

# Going through pair-lines names the user's file in any error, and checks the counts.
read_parallel() {
  pair-lines --encoding "$ENCODING" --invalid "$INVALID" -- "$1" "$2" >"$SCRATCH/raw"
}

# learn_case SIDE LANGUAGE is to_case, after training the truecaser if one is needed.
learn_case() {
  if [[ $CASE == true ]]; then
    cat >"$SCRATCH/tokens"
    truecase train -l "$2" --typographic <"$SCRATCH/tokens" >"$NEW/truecaser.$1"
    to_case "$NEW/truecaser.$1" "$2" <"$SCRATCH/tokens"
  else
    to_case '' "$2"
  fi
}

# use_pairs NAME COMMAND... puts $PAIRS through a filter, for all later steps.
use_pairs() {
  step "$1 pairs" "$PAIRS" work/dev.source -- write_pairs "$@"
  PAIRS=work/$1.pairs
}

write_pairs() {
  "${@:2}" <"$PAIRS" >"$NEW/work/$1.pairs"
}

# The papers add outside data to a small corpus. Here the first quarter of the
# user's corpus plays the small one.
first_quarter() {
  awk -v pairs="$(wc -l <work/train.pairs)" 'NR <= (pairs + 3) / 4'
}

other_quarters() {
  awk -v pairs="$(wc -l <work/train.pairs)" 'NR > (pairs + 3) / 4'
}

# word_classes source|target COUNT makes classes.source or classes.target.
word_classes() {
  [[ -z ${HELD_OUT:-} ]] || return 0 # that decoder shares the main one's
  step "cluster $1 words" work/train.pairs -- write_classes "$1" "$2"
}

write_classes() {
  cut -f "$([[ $1 == source ]] && echo 1 || echo 2)" work/train.pairs | cluster-words --classes "$2" >"$NEW/classes.$1"
}

# copy_tagger makes tagger.bin and the dictionary tags.target, from --tagger.
copy_tagger() {
  step "tag words" "$TAGGER" work/train.pairs -- write_tags
}

write_tags() {
  cp "$TAGGER" "$NEW/tagger.bin"
  cut -f 2 work/train.pairs | tag-words dictionary --model "$TAGGER" >"$NEW/tags.target"
}
