# shellcheck shell=bash
# Several corpora and monolingual texts, each counting as far as it serves the dev set
# (NTT 2005, section 5.2; NAIST 2012, section 2.3).
#
# A language model is then a mixture: of a model of all the text, and one of each source.
# The first alone is what joining the files would give, so the mixture never fits the dev
# set worse. A mixture of the corpora alone picks the relevant pairs, whose word translations
# give each rule two more scores. Tuning decides what those are worth.

# TEXTS are the target texts, if there are several: each corpus's, then each --mono's.
TEXTS=()
# RELEVANT names the relevant pairs, if there are several corpora.
RELEVANT=''

# weigh_corpora follows prepare_text. It makes $TEXTS, their mixture.weights, and $RELEVANT.
weigh_corpora() {
  local n corpora monos=() names=("${TRAIN[@]}")
  corpora=$(($(wc -l <train.sizes)))
  ((corpora + ${#MONO[@]} > 1)) || return 0
  ((corpora == 1)) || RELEVANT=relevant.pairs
  ((corpora == ${#TRAIN[@]})) || names+=('half of the dev set')
  for ((n = 1; n <= corpora + ${#MONO[@]}; n++)); do
    TEXTS+=("text$n")
    ((n <= corpora)) || monos+=("$RAW/mono$((n - corpora))") names+=("${MONO[n - corpora - 1]}")
  done
  step "weigh corpora" train.pairs train.sizes text.settings "${REFERENCES[@]}" ${monos[@]+"${monos[@]}"} -- write_mixture "${#MONO[@]}"
  say "$(printf '%s\n' "${names[@]}" | paste mixture.shares - |
    awk -F '\t' '{ printf "  %3.0f%% of the language model: %s\n", 100 * $1, $3 }')"
}

# mixture_files prints the names of those files; none has a space.
mixture_files() {
  echo ${TEXTS[@]+"${TEXTS[@]}" mixture.weights mixture.shares} "$RELEVANT"
}

write_mixture() {
  local n fitted among corpora=$((${#TEXTS[@]} - $1))
  for ((n = 1; n <= ${#TEXTS[@]}; n++)); do
    if ((n <= corpora)); then
      corpus_part train.pairs train.sizes "$n" | cut -f 2
    else
      build-system pairs text.settings --target-only <"$RAW/mono$((n - corpora))"
    fi >"$NEW/text$n"
  done
  estimate_components "$NEW" 3 cat
  fitted=$(cat "${REFERENCES[@]}" | mix-lm --dev - --print-weights "${COMPONENTS[@]}")
  among=$(cat "${REFERENCES[@]}" | mix-lm --dev - --print-weights "${COMPONENTS[@]:1:corpora}")
  for n in "${TEXTS[@]}"; do count_words <"$NEW/$n"; done |
    awk -v fitted="$fitted" -v among="$among" -v to="$NEW" -f "$PIPELINES/lib/mixture-shares.awk"
  [[ -n $RELEVANT ]] || return 0
  for ((n = 1; n <= corpora; n++)); do
    corpus_part train.pairs train.sizes "$n" |
      awk -v kept="$(sed -n "${n}p" "$NEW/mixture.shares" | cut -f 2)" 'int(NR * kept) > int((NR - 1) * kept)'
  done >"$NEW/$RELEVANT"
}

# estimate_components DIR ORDER FILTER... sets COMPONENTS to models of the texts in DIR,
# as the filter changes them. Each gets an empty line, so that none is without sentences.
# All list the same words: otherwise one of a slight text would score below an unknown one.
estimate_components() {
  local text
  COMPONENTS=("$SCRATCH/all.bin")
  echo | cat - "${TEXTS[@]/#/$1/}" | "${@:3}" >"$SCRATCH/all"
  estimate "$2" <"$SCRATCH/all" | compile-model >"$SCRATCH/all.bin"
  source_words <"$SCRATCH/all" >"$SCRATCH/words"
  for text in "${TEXTS[@]}"; do
    echo | cat - "$1/$text" | "${@:3}" | estimate "$2" --vocab "$SCRATCH/words" --map-unknown | compile-model >"$SCRATCH/$text.bin"
    COMPONENTS+=("$SCRATCH/$text.bin")
  done
}

# target_model PAIRS ORDER FILTER... prints a language model of the pairs' targets, as the
# filter changes them; or the mixture of the texts that lie beside the pairs.
target_model() {
  if ((${#TEXTS[@]})); then
    estimate_components "$(dirname "$1")" "${@:2}"
    mix-lm --weights "$(<mixture.weights)" "${COMPONENTS[@]}"
  else
    cut -f 2 "$1" | "${@:3}" | estimate "$2"
  fi
}

# target_files PAIRS prints the files that target_model reads.
target_files() {
  local dir
  dir=$(dirname "$1")
  echo "$1" ${TEXTS[@]+"${TEXTS[@]/#/$dir/}" mixture.weights}
}

# relevant_lexicon makes relevant-lexicon.tsv.
relevant_lexicon() {
  step "score relevant words" aligned.tsv "$RELEVANT" -- write_relevant_lexicon
}

write_relevant_lexicon() {
  build-system without --invert "$RELEVANT" <aligned.tsv | score-lexicon >"$NEW/relevant-lexicon.tsv"
}

# mixture_without HELD DIR copies the mixture's files, less the targets of some pairs.
mixture_without() {
  local file
  cut -f 2 "$1" >"$SCRATCH/held.target"
  for file in $(mixture_files); do
    case $file in
      text*) build-system without "$SCRATCH/held.target" <"$file" >"$2/$file" ;;
      *) cp "$file" "$2" ;;
    esac
  done
}

# mixture_with PAIRS DIR copies them with more pairs, which join the corpus that has the
# greatest weight for each word.
mixture_with() {
  local file
  for file in $(mixture_files); do cp "$file" "$2"; done
  ((${#TEXTS[@]})) || return 0
  cut -f 2 "$1" >>"$2/text$(awk -F '\t' '$2 >= most { most = $2; n = NR } END { print n }' mixture.shares)"
  [[ -z $RELEVANT ]] || cat "$1" >>"$2/$RELEVANT"
}
