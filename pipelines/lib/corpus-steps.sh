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
  for corpus in "${TRAIN[@]}" ${DEV:+"$DEV"} ${TEST:+"$TEST"}; do find_corpus "$corpus"; done
  [[ -z $LINKS ]] || LINKS=$(find_file "$LINKS") || fail "--links: no such file"
  [[ -z $TAGGER ]] || TAGGER=$(find_file "$TAGGER") || fail "--tagger: no such file"
  for corpus in ${PROTECTED[@]+"${PROTECTED[@]}"}; do [[ -r $corpus ]] || fail "--protected: $corpus: no such file"; done
  USER_DIR=$PWD
}

# read_corpora makes $RAW/train.pairs, dev.source, dev.referenceN and the like for test.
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
  local to=$PWD/$NEW/raw corpus file
  mkdir "$to"
  cd "$USER_DIR" || exit
  for corpus in "${TRAIN[@]}"; do
    find_corpus "$corpus"
    if ((${#FOUND[@]} == 1)); then read_pairs "${FOUND[0]}"; fi
    for file in "${FOUND[@]:1}"; do read_pairs "${FOUND[0]}" "$file"; done
  done >"$to/train.pairs"
  [[ -s $to/train.pairs ]] || fail "${FOUND[0]} is empty; there is nothing to train on"
  : >"$to/dev.held"
  if [[ -n $DEV ]]; then read_set "$DEV" "$to/dev"; else hold_out_dev "$to"; fi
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
