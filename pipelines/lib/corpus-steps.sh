# shellcheck shell=bash
# From the user's files to copies in $RAW, in UTF-8. They are read once and first, so
# any of them may be a pipe, and a fault in one shows before the long steps.

# find_file NAME prints the absolute path of NAME, which may be compressed.
find_file() {
  local suffix
  for suffix in '' .gz .bz2 .xz .zst .lz4; do
    if [[ -e $1$suffix && ! -d $1$suffix ]]; then
      [[ $1 == /* ]] || printf '%s/' "$PWD"
      echo "$1$suffix"
      return
    fi
  done
  return 1
}

# find_corpus STEM|FILE sets FOUND to a source and all of its translations (STEM.en,
# STEM.en0, STEM.en1, …), or to one file of pairs.
find_corpus() {
  local file number
  FOUND=()
  if file=$(find_file "$1.$SOURCE_LANG"); then
    FOUND=("$file")
    for number in '' {0..99}; do
      find_file "$1.$TARGET_LANG$number" >/dev/null || continue
      FOUND+=("$(find_file "$1.$TARGET_LANG$number")")
    done
    ((${#FOUND[@]} > 1)) || no_corpus "$1.$TARGET_LANG"
  else
    file=$(find_file "$1") || no_corpus "$1.$SOURCE_LANG"
    FOUND=("$file")
  fi
}

no_corpus() {
  fail "$1: no such file, plain or compressed; a corpus is STEM.$SOURCE_LANG and STEM.$TARGET_LANG, or one file of pairs"
}

find_corpora() {
  local corpus
  for corpus in "${TRAIN[@]}" ${DEV:+"$DEV"} ${TEST:+"$TEST"} ${DICTIONARIES[@]+"${DICTIONARIES[@]}"}; do find_corpus "$corpus"; done
  for corpus in ${MONO[@]+"${MONO[@]}"}; do find_file "$corpus" >/dev/null || fail "--mono: $corpus: no such file"; done
  [[ -z $LINKS ]] || LINKS=$(find_file "$LINKS") || fail "--links: no such file"
  [[ -z $TAGGER ]] || TAGGER=$(find_file "$TAGGER") || fail "--tagger: no such file"
  for corpus in ${PROTECTED[@]+"${PROTECTED[@]}"}; do [[ -r $corpus ]] || fail "--protected: $corpus: no such file"; done
  USER_DIR=$PWD
}

# read_corpora makes $RAW/train.pairs, dev.source, dev.referenceN and the like for test.
# train.sizes has the number of pairs of each corpus; monoN and dictionary are the other data.
# Without --dev, the dev set comes out of the corpus, and dev.held has its pairs.
# shellcheck disable=SC2034 # for the other steps
read_corpora() {
  local n
  RAW=$PWD/raw
  QUIET=yes step "read corpora" -- write_corpora "$$ $RANDOM" # always, since only reading tells what has changed
  say "corpus: $(($(wc -l <raw/train.pairs))) training pairs, $(($(wc -l <raw/dev.source))) dev sentences"
  read -ra DEV_TARGETS <raw/dev.references
  read -ra TEST_TARGETS <raw/test.references
  REFERENCES=("${DEV_TARGETS[@]}")
  for n in "${!DEV_TARGETS[@]}"; do DEV_TARGETS[n]=$RAW/${DEV_TARGETS[n]}; done
  for n in "${!TEST_TARGETS[@]}"; do TEST_TARGETS[n]=$RAW/${TEST_TARGETS[n]}; done
  DEV_DIALOGUES='' TEST_DIALOGUES=''
  [[ ! -s raw/dev.dialogue ]] || DEV_DIALOGUES=$RAW/dev.dialogue
  [[ ! -s raw/test.dialogue ]] || TEST_DIALOGUES=$RAW/test.dialogue
  LINKS=${LINKS:+$RAW/links} TAGGER=${TAGGER:+$RAW/tagger}
}

write_corpora() (
  local to=$PWD/$NEW/raw corpus file parts=() n=0
  mkdir "$to"
  cd "$USER_DIR" || exit
  for corpus in "${TRAIN[@]}"; do
    parts+=("$to/corpus${#parts[@]}")
    find_corpus "$corpus"
    read_found >"${parts[${#parts[@]} - 1]}"
  done
  cat "${parts[@]}" >"$to/train.pairs"
  [[ -s $to/train.pairs ]] || fail "${FOUND[0]} is empty; there is nothing to train on"
  : >"$to/dev.held"
  if [[ -n $DEV ]]; then read_set "$DEV" "$to/dev"; else hold_out_dev "$to"; fi
  for file in "${parts[@]}"; do build-system without "$to/dev.held" <"$file" | wc -l; done >"$to/train.sizes"
  rm "${parts[@]}"
  for file in ${MONO[@]+"${MONO[@]}"}; do
    n=$((n + 1))
    build-system lines --encoding "$ENCODING" --invalid "$INVALID" -- "$(find_file "$file")" >"$to/mono$n"
    [[ -s $to/mono$n ]] || warn "--mono: $file is empty"
  done
  for corpus in ${DICTIONARIES[@]+"${DICTIONARIES[@]}"}; do
    find_corpus "$corpus"
    read_found
  done >"$to/dictionary"
  [[ ${#DICTIONARIES[@]} == 0 || -s $to/dictionary ]] || warn "--dictionary: there are no entries"
  [[ -s $to/dev.source ]] || fail "${DEV:+$DEV is empty; }tuning needs a few hundred sentences, from --dev or from a larger corpus"
  if [[ -n $TEST ]]; then
    read_set "$TEST" "$to/test"
  else
    for file in source references dialogue; do cp "$to/dev.$file" "$to/test.$file"; done
  fi
  [[ -z $LINKS ]] || cat "$LINKS" >"$to/links"
  [[ -z $TAGGER ]] || cat "$TAGGER" >"$to/tagger"
  for file in ${PROTECTED[@]+"${PROTECTED[@]}"}; do cat "$file" && echo; done >"$to/protected"
  (exec -a "${0##*/}" build-system survey --dev "$to/dev.source" ${TEST:+--test "$to/test.source"} <"$to/train.pairs" >"$to/survey")
  [[ -z ${MAY_SHARE_DEV:-} ]] || share_dev "$to"
)

# read_found prints the pairs of the corpus that find_corpus found.
read_found() {
  local file
  if ((${#FOUND[@]} == 1)); then read_pairs "${FOUND[0]}"; fi
  for file in "${FOUND[@]:1}"; do read_pairs "${FOUND[0]}" "$file"; done
}

# corpus_part PAIRS SIZES N prints the pairs of the Nth corpus.
corpus_part() {
  awk -v n="$3" 'NR == FNR { if (NR < n) start += $1; if (NR == n) size = $1; next }
    FNR > start + size { exit } FNR > start' "$2" "$1"
}

# share_dev DIR makes the first half of the dev set one more corpus, if that half tells much
# about the other which the corpora do not. Tuning then learns how far to trust such a
# corpus, and the final models have all of the dev set in it.
share_dev() (
  local file references half
  cd "$1" || exit
  half=$(($(wc -l <dev.source) / 2))
  ((half >= 200)) || return 0
  read -ra references <dev.references
  awk -v pairs="$(wc -l <train.pairs)" 'NR % (1 + int(pairs / 200000)) == 0' train.pairs | cut -f 2 | lowercase >corpus
  head -n "$half" dev.reference0 | lowercase >first
  # Both list the same words, or the smaller would win by expecting unknown ones.
  cat corpus first | source_words >words
  for file in corpus first; do estimate 2 --vocab words --map-unknown <"$file" >"$file.arpa"; done
  tail -n "+$((half + 1))" dev.reference0 | lowercase | mix-lm --dev - --print-weights first.arpa corpus.arpa >weights
  if awk -F , '{ exit !($1 > 0.2) }' weights; then
    for file in "${references[@]}"; do paste dev.source "$file" | sed -n "1,${half}p"; done >>train.pairs
    echo $((half * ${#references[@]})) >>train.sizes
    for file in dev.source dev.dialogue "${references[@]}"; do tail -n "+$((half + 1))" "$file" >rest && mv rest "$file"; done
  fi
  rm {corpus,first}{,.arpa} words weights
)

# hold_out_dev DIR takes a twentieth of the pairs, from 100 to 1,000 but at most a tenth.
hold_out_dev() {
  local count=$(($(wc -l <"$1/train.pairs") / 20))
  build-system hold-out $((count < 100 ? 100 : count > 1000 ? 1000 : count)) <"$1/train.pairs" >"$1/dev.held"
  build-system without "$1/dev.held" <"$1/train.pairs" >"$1/rest"
  mv "$1/rest" "$1/train.pairs"
  cut -f 1 "$1/dev.held" >"$1/dev.source"
  cut -f 2 "$1/dev.held" >"$1/dev.reference0"
  echo dev.reference0 >"$1/dev.references"
  : >"$1/dev.dialogue"
}

# Going through pair-lines names the user's file in any error, and checks the counts.
read_pairs() {
  local languages=()
  (($# == 2)) || languages=(--keep-codes --source-lang "$SOURCE_LANG" --target-lang "$TARGET_LANG")
  pair-lines --encoding "$ENCODING" --invalid "$INVALID" ${languages[@]+"${languages[@]}"} -- "$@"
}

# read_set STEM|FILE TO writes TO.source, TO.referenceN, TO.references, which names those,
# and TO.dialogue, which is empty unless there is a STEM.dialogue.
read_set() {
  local n=0 names=() source file
  find_corpus "$1"
  source=${FOUND[0]}
  while ((n == 0 || n < ${#FOUND[@]} - 1)); do
    read_pairs "$source" "${FOUND[@]:n+1:1}" >"$2.pairs"
    ((n > 0)) || cut -f 1 "$2.pairs" >"$2.source"
    cut -f 2 "$2.pairs" >"$2.reference$n"
    [[ -f $source ]] || source=$2.source
    names+=("${2##*/}.reference$n") n=$((n + 1))
  done
  rm "$2.pairs"
  echo "${names[*]}" >"$2.references"
  if file=$(find_file "$1.dialogue"); then read_pairs "$file" "$source" | cut -f 1; fi >"$2.dialogue"
}
