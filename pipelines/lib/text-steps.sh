# shellcheck shell=bash
# shellcheck disable=SC2153 # options.sh sets them
# Steps from the copies in $RAW to tokenized pairs. Each function that the recipes
# call is one step or a few; see step.sh.

# PAIRS is the training pairs that later steps read.
PAIRS=train.pairs

# prepare_text [words|compounds|morphs|unpunctuated] makes $PAIRS, dev.source and
# dev.referenceN, as the system will see text. The argument is the source's form.
prepare_text() {
  local settings=('format 2' "source-lang $SOURCE_LANG" "target-lang $TARGET_LANG" "text $TEXT" "case $CASE" "source-form ${1:-words}")
  [[ $TEXT != reversible || ${1:-} != unpunctuated ]] || misuse "a source without punctuation needs --tokens moses"
  [[ ! -s $RAW/protected ]] || settings+=('protected protected')
  step "prepare text" "$RAW"/{train.pairs,dev.held,dev.source,survey,protected} "${DEV_TARGETS[@]}" -- write_text "${1:-words}" "${settings[@]}"
}

write_text() {
  local text=(build-system text "$NEW/text.settings") n
  { printf '%s\n' "${@:2}" 'memory memory.bin' && cat "$RAW/survey"; } >"$NEW/text.settings"
  [[ ! -s $RAW/protected ]] || cp "$RAW/protected" "$NEW"
  cat "$RAW/train.pairs" "$RAW/dev.held" | build-system remember >"$NEW/memory.bin"
  cut -f 1 "$RAW/train.pairs" >"$SCRATCH/source"
  cut -f 2 "$RAW/train.pairs" >"$SCRATCH/target"
  if [[ $TEXT == reversible ]]; then
    tokenize train -l "$SOURCE_LANG" <"$SCRATCH/source" >"$NEW/signs.source"
    tokenize train -l "$TARGET_LANG" <"$SCRATCH/target" >"$NEW/signs.target"
  fi
  if [[ $CASE == true || $TEXT == reversible ]]; then
    learn_case source "$SOURCE_LANG"
    learn_case target "$TARGET_LANG"
  fi
  case $1 in
    compounds) "${text[@]}" --until case <"$SCRATCH/source" | split-compounds train >"$NEW/splitter.bin" ;;
    morphs) "${text[@]}" --until case <"$SCRATCH/source" | segment-morphs train >"$NEW/splitter.bin" ;;
  esac
  "${text[@]}" <"$SCRATCH/source" >"$SCRATCH/tokens"
  "${text[@]}" --side target <"$SCRATCH/target" | paste "$SCRATCH/tokens" - >"$NEW/train.pairs"
  "${text[@]}" <"$RAW/dev.source" >"$NEW/dev.source"
  for n in "${!REFERENCES[@]}"; do "${text[@]}" --side target <"${DEV_TARGETS[n]}" >"$NEW/${REFERENCES[n]}"; done
  [[ $TEXT == reversible ]] || return 0
  awk '{ for (i = 1; i <= NF; i++) count[$i]++ } END { for (word in count) print count[word], word }' "$SCRATCH/tokens" |
    sort -k 1,1nr -k 2 | cut -d ' ' -f 2 >"$NEW/words.source"
  echo 'vocabulary words.source' >>"$NEW/text.settings"
}

# learn_case SIDE LANGUAGE. Messages often start in lower case, which is worth counting.
learn_case() {
  local flags=(-l "$2" --typographic)
  [[ $TEXT != reversible ]] || flags+=(--first-words)
  build-system text "$NEW/text.settings" --until tokens --side "$1" <"$SCRATCH/$1" | truecase train "${flags[@]}" >"$NEW/truecaser.$1"
}

# use_pairs NAME COMMAND... puts $PAIRS through a filter, for all later steps.
use_pairs() {
  step "$1 pairs" "$PAIRS" dev.source -- write_pairs "$@"
  PAIRS=$1.pairs
}

write_pairs() {
  "${@:2}" <"$PAIRS" >"$NEW/$1.pairs"
}

# The papers add outside data to a small corpus. Here the first quarter of the
# user's corpus plays the small one.
first_quarter() {
  awk -v pairs="$(wc -l <train.pairs)" 'NR <= (pairs + 3) / 4'
}

other_quarters() {
  awk -v pairs="$(wc -l <train.pairs)" 'NR > (pairs + 3) / 4'
}

# word_classes source|target COUNT makes classes.source or classes.target.
word_classes() {
  [[ -z ${HELD_OUT:-} ]] || return 0 # that decoder shares the main one's
  step "cluster $1 words" train.pairs -- write_classes "$1" "$2"
}

write_classes() {
  cut -f "$([[ $1 == source ]] && echo 1 || echo 2)" train.pairs | cluster-words --classes "$2" >"$NEW/classes.$1"
}

# copy_tagger makes tagger.bin and the dictionary tags.target, from --tagger.
copy_tagger() {
  step "tag words" "$TAGGER" train.pairs -- write_tags
}

write_tags() {
  cp "$TAGGER" "$NEW/tagger.bin"
  cut -f 2 train.pairs | tag-words dictionary --model "$TAGGER" >"$NEW/tags.target"
}
