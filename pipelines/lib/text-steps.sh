# shellcheck shell=bash
# shellcheck disable=SC2153 # options.sh sets them
# Steps from the copies in $RAW to tokenized pairs. Each function that the recipes
# call is one step or a few; see step.sh.

# PAIRS is the training pairs that later steps read.
PAIRS=train.pairs
# DICTIONARY_PAIRS names the dictionaries' entries, if there are any.
DICTIONARY_PAIRS=''
# BACK_OFF has the system find relatives for unknown words, as it always does with reversible tokens.
BACK_OFF=''

# prepare_text [words|compounds|morphs|unpunctuated [FUNCTION]] makes $PAIRS, train.sizes, dev.source
# and dev.referenceN, as the system will see text. The first argument is the source's form. The
# function may change those files.
prepare_text() {
  local settings=('format 2' "source-lang $SOURCE_LANG" "target-lang $TARGET_LANG" "text $TEXT" "case $CASE" "source-form ${1:-words}")
  [[ $TEXT != reversible || ${1:-} != unpunctuated ]] || misuse "a source without punctuation needs --tokens moses"
  [[ $TEXT != reversible ]] || BACK_OFF=yes
  [[ ! -s $RAW/protected ]] || settings+=('protected protected')
  [[ ! -s $RAW/dictionary ]] || DICTIONARY_PAIRS=dictionary.pairs
  step "prepare text" "$RAW"/{train.pairs,train.sizes,dictionary,dev.held,dev.source,survey,protected} "${DEV_TARGETS[@]}" -- \
    write_text "${1:-words}" "$(whole_lines)" "${2:-}" "$BACK_OFF" "${settings[@]}"
}

# Links and the dialogues of a recipe go by the user's lines, which must then stay whole.
whole_lines() {
  [[ -z $LINKS${USES_DIALOGUES:+$DEV_DIALOGUES} ]] || echo --whole
}

write_text() {
  local text=(build-system text "$NEW/text.settings") pairs=(build-system pairs "$NEW/text.settings" ${2:+"$2"}) n
  { printf '%s\n' "${@:5}" 'memory memory.bin' && cat "$RAW/survey"; } >"$NEW/text.settings"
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
  for ((n = 1; n <= $(wc -l <"$RAW/train.sizes"); n++)); do
    corpus_part "$RAW/train.pairs" "$RAW/train.sizes" "$n" | "${pairs[@]}" | tee -a "$NEW/train.pairs" | wc -l
  done >"$NEW/train.sizes"
  [[ -z $DICTIONARY_PAIRS ]] || "${pairs[@]}" <"$RAW/dictionary" >"$NEW/$DICTIONARY_PAIRS"
  paste "$RAW/dev.source" "${DEV_TARGETS[@]}" | "${pairs[@]}" >"$SCRATCH/dev"
  cut -f 1 "$SCRATCH/dev" >"$NEW/dev.source"
  for n in "${!REFERENCES[@]}"; do cut -f $((n + 2)) "$SCRATCH/dev" >"$NEW/${REFERENCES[n]}"; done
  [[ -z $3 ]] || "$3"
  [[ -n $4 ]] || return 0
  cat "$NEW/train.pairs" ${DICTIONARY_PAIRS:+"$NEW/$DICTIONARY_PAIRS"} | source_words >"$NEW/words.source"
  echo 'vocabulary words.source' >>"$NEW/text.settings"
}

# source_words lists the words of some pairs' sources, commonest first.
source_words() {
  cut -f 1 | awk '{ for (i = 1; i <= NF; i++) count[$i]++ } END { for (word in count) print count[word], word }' |
    sort -k 1,1nr -k 2 | cut -d ' ' -f 2
}

# learn_case SIDE LANGUAGE. Messages often start in lower case, which is worth counting.
learn_case() {
  local flags=(-l "$2" --typographic)
  [[ $TEXT != reversible ]] || flags+=(--first-words)
  build-system text "$NEW/text.settings" --until tokens --side "$1" <"$SCRATCH/$1" | truecase train "${flags[@]}" >"$NEW/truecaser.$1"
}

# count_words is wc -w, which in the C locale would miss every word without an ASCII letter.
count_words() {
  awk '{ words += NF } END { printf "%.0f\n", words }'
}

# corpus_words counts the source words of $PAIRS.
corpus_words() {
  cut -f 1 "$PAIRS" | count_words
}

# is_large: whether to leave out some of what comes only once. Tests lower the limit.
is_large() {
  [[ -n $COMPACT ]] && (($(corpus_words) >= ${PHRASEPIPE_LARGE_CORPUS:-8000000}))
}

# use_pairs NAME COMMAND... puts $PAIRS through a filter, for all later steps.
use_pairs() {
  step "$1 pairs" "$PAIRS" dev.source -- write_pairs "$@"
  PAIRS=$1.pairs
}

write_pairs() {
  "${@:2}" <"$PAIRS" >"$NEW/$1.pairs"
}

# align_with_dictionary is align_words on the pairs and the dictionaries' entries. Those help
# to align rare words, and become rules like any pair; no language model sees them.
align_with_dictionary() {
  if [[ -z $DICTIONARY_PAIRS ]]; then
    align_words
  else
    step "add the dictionary" "$PAIRS" "$DICTIONARY_PAIRS" -- write_pairs with-dictionary cat - "$DICTIONARY_PAIRS"
    PAIRS=with-dictionary.pairs align_words
  fi
}

link_entries() {
  if [[ -z $DICTIONARY_PAIRS ]]; then cat; else awk -f "$PIPELINES/lib/link-entries.awk" "$DICTIONARY_PAIRS" -; fi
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
  [[ -z ${BRANCH:-} ]] || return 0 # it shares the first models' classes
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
