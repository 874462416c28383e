# shellcheck shell=bash
# Steps from $PAIRS to aligned.tsv and lexicon.tsv.

# align_words ['ALIGN-WORDS FLAG...']... aligns once for each argument, and
# concatenates the results. The argument itg stands for the links of align_phrases.
align_words() {
  local inputs=("$PAIRS" ${LINKS:+"$LINKS"})
  (($#)) || set -- ''
  [[ " $* " != *' itg '* ]] || { align_phrases && inputs+=(itg.tsv); }
  step "align words" "${inputs[@]}" -- write_alignment "--memory $MEMORY --override ${ALIGN_FLAGS[*]:-}" "$@"
}

write_alignment() {
  local way flags
  if [[ -n $LINKS ]]; then
    giza-merge --pairs "$PAIRS" --forward "$LINKS" | clean >"$NEW/aligned.tsv"
  else
    clean <"$PAIRS" >"$SCRATCH/pairs"
    for way in "${@:2}"; do
      read -ra flags <<<"$way --override $1"
      if [[ $way == itg ]]; then cat itg.tsv; else aligner "$SCRATCH/pairs" ${flags[@]+"${flags[@]}"}; fi
    done | link_entries >"$NEW/aligned.tsv"
  fi
  [[ -s $NEW/aligned.tsv ]] || fail "no training pair is left after cleaning; each side needs 1 to 80 words"
  score-lexicon <"$NEW/aligned.tsv" >"$NEW/lexicon.tsv"
}

# Repeats stay: how often a sentence comes is worth knowing.
clean() {
  clean-pairs --keep-duplicates --keep-copies
}

# aligner PAIRS [FLAG...]. With a runner, it trains and aligns in shards.
aligner() {
  local pairs=$1 training=() aligning=() rounds round n
  shift
  if [[ $RUNNER == local ]]; then
    align-words "$@" <"$pairs"
    return
  fi
  while (($#)); do
    case $1 in
      --links | --threshold) aligning+=("$1" "$2") && shift ;;
      --links=* | --threshold=* | --no-attach) aligning+=("$1") ;;
      *) training+=("$1") ;;
    esac
    shift
  done
  split_input "$pairs"
  rounds=$(align-words split "$SCRATCH/aligner" --shards "$SHARDS" ${training[@]+"${training[@]}"} <"$pairs")
  for ((round = 1; round <= rounds; round++)); do
    run_shards "training the aligner, round $round" count_shard "$round"
    for n in $(shard_numbers); do await "$SCRATCH/aligner/links.$round.$n" $((SECONDS + GRACE)) || true; done
    align-words merge "$SCRATCH/aligner" --round "$round"
  done
  run_shards alignment align_shard ${aligning[@]+"${aligning[@]}"}
  join_shards aligned
  rm -r "$SCRATCH/aligner"
}

count_shard() {
  align-words count "$SCRATCH/aligner" --round "$1" --shard "$SHARD"
}

align_shard() {
  align-words --model "$SCRATCH/aligner/aligner.bin" "$@" <"$SCRATCH/input.$SHARD" >"$SCRATCH/aligned.$SHARD"
}

# align_phrases makes itg.tsv and itg.counts, with the phrasal ITG.
align_phrases() {
  step "align phrases" "$PAIRS" -- write_itg "$SEED"
}

write_itg() {
  clean <"$PAIRS" | align-words itg --seed "$1" --phrases "$NEW/itg.counts" >"$NEW/itg.tsv"
}

# align_then_unpunctuate is align_words for a source that has its punctuation in
# training alone: the marks help to align, and then go with their links.
align_then_unpunctuate() {
  step "align words" "$PAIRS" "$RAW/train.pairs" text.settings -- write_unpunctuated_alignment "--memory $MEMORY --override ${ALIGN_FLAGS[*]:-}" "$@"
}

write_unpunctuated_alignment() {
  cut -f 1 "$RAW/train.pairs" | build-system text text.settings --until tokens | paste - <(cut -f 2 "$PAIRS") >"$SCRATCH/punctuated"
  PAIRS=$SCRATCH/punctuated write_alignment "$@"
  mv "$NEW/aligned.tsv" "$SCRATCH"
  map-words --fields 1 --links lowercase nopunct <"$SCRATCH/aligned.tsv" >"$NEW/aligned.tsv"
  score-lexicon <"$NEW/aligned.tsv" >"$NEW/lexicon.tsv"
}
