# shellcheck shell=bash
# Steps from aligned pairs to the decoder's tables.

# pruning keeps the likeliest rules of a source, and asks more evidence of a rule
# with gaps as the corpus grows: from a count of 0.1 to 1 at ten million words.
pruning() {
  local top=${COMPACT:+60}
  awk -v top="${top:-100}" -v words="$(corpus_words)" 'BEGIN { least = words / 1e7
    printf "--top %d --min-gap-count %.1f", top, (least < 0.1 ? 0.1 : least > 1 ? 1 : least) }'
}

# grammar 'hiero|phrase|left-to-right [EXTRACT-RULES FLAG...]' [SCORE-RULES FLAG...]
# makes rules.bin, and whatever else the search for that kind of grammar needs.
grammar() {
  local scores unique='' inputs=(aligned.tsv lexicon.tsv)
  if is_large; then unique=' --max-unique 4 --corpus aligned.tsv'; fi
  SEARCH=${1%% *} EXTRACTION="$1$unique --override ${EXTRACT_FLAGS[*]:-}" SCORING="$(pruning) ${*:2} --override ${SCORE_FLAGS[*]:-}"
  [[ $TEXT != reversible ]] || EXTRACTION="faithful $EXTRACTION"
  if [[ -n $RELEVANT ]]; then
    relevant_lexicon
    SCORING="--domain-lexicon relevant-lexicon.tsv $SCORING" inputs+=(relevant-lexicon.tsv)
  fi
  step "extract and score rules" "${inputs[@]}" -- write_grammar "$EXTRACTION" "$SCORING" "$COMPACT"
  scores=$(<score-count)
  add_table TranslationModel0 rules.bin 0.2 0.2 0.2 0.2 "$(repeat $((scores - 4)) 0)"
  case $SEARCH in
    hiero)
      add_table TranslationModel1 glue-grammar 0
      add_setting search-algorithm 3
      add_setting inputtype 3
      add_setting non-terminals X
      add_setting max-chart-span 20 1000
      add_setting beam-threshold 0.1 # the tuners scale the weights to add up to 1
      ;;
    phrase)
      add_reordering 0.3
      add_feature 'Distortion name=Distortion0' 0.1
      add_setting search-algorithm 1
      add_setting distortion-limit "$(distortion_limit)"
      ;;
    left-to-right)
      add_reordering 0.1
      add_feature 'Distortion name=Distortion0' 0.05
      add_feature 'Backtrack name=Backtrack0' 0 0
      add_feature 'GluePenalty name=GluePenalty0' 0.5 1.5 1.5 2
      add_setting search-algorithm left-to-right
      add_setting stack 500
      ;;
  esac
}

# add_table NAME FILE WEIGHT...; rules may come from any of the tables.
add_table() {
  add_feature "PhraseDictionaryMemory name=$1 num-features=$(($(wc -w <<<"${*:3}"))) path=$2 input-factor=0 output-factor=0" "${@:3}"
  add_setting mapping "${1#TranslationModel} T ${1#TranslationModel}"
}

add_reordering() {
  add_feature 'LexicalReordering name=LexicalReordering0 num-features=6 type=wbe-msd-bidirectional-fe-allff path=reordering.bin input-factor=0 output-factor=0' \
    "$(repeat 6 "$1")"
}

write_grammar() {
  local reordering=''
  [[ $SEARCH != phrase ]] || reordering=$SCRATCH/reordering.lz4
  rule_table "$1" "$2" "$reordering" | compile-model ${3:+"$3"} >"$NEW/rules.bin"
  case $SEARCH in
    hiero) glue_grammar >"$NEW/glue-grammar" ;;
    left-to-right) rule_table phrase "--top 100" "$SCRATCH/reordering.lz4" >/dev/null ;;
  esac
  [[ $SEARCH == hiero ]] || compile-model ${3:+"$3"} "$SCRATCH/reordering.lz4" >"$NEW/reordering.bin"
  # A table of one pair shows how many scores these flags give.
  printf 'a\ta\t0-0\n' | extract "$1 --override --max-unique 1 --corpus /dev/null" |
    score "$2 --override --min-gap-count 0" 2>/dev/null |
    awk -F '\t' '{ print split($3, scores, " ") }' >"$NEW/score-count"
}

# extract '[faithful] KIND FLAG...'; faithful rules keep placeholders and numbers.
# shellcheck disable=SC2086 # lists of flags
extract() {
  if [[ $1 == faithful* ]]; then extract-rules --grammar ${1#faithful} | build-system faithful; else extract-rules --grammar $1; fi
}

# shellcheck disable=SC2086 # lists of flags
score() { score-rules --lexicon lexicon.tsv $1 "${@:2}"; }

# rule_table 'EXTRACTION' 'SCORING' [REORDERING-TABLE] prints the table of aligned.tsv.
rule_table() {
  local pass scoring="--memory $SORT_MEMORY $2" reordering=${3:-}
  if [[ $RUNNER == local ]]; then
    extract "$1" <aligned.tsv | score "$scoring" ${reordering:+--reordering-table "$reordering"}
    return
  fi
  split_input aligned.tsv
  for pass in 1 2 3; do
    run_shards "scoring rules, pass $pass" score_shard "$pass" "$1" "$scoring" "${reordering:+.${reordering##*.}}"
    rm -f "$SCRATCH/pass$((pass - 1))".*
  done
  [[ -z $reordering ]] || join_shards reordering ".${reordering##*.}" >"$reordering"
  join_shards table
}

score_shard() {
  if (($1 == 1)); then extract "$2" <"$SCRATCH/input.$SHARD"; fi |
    score "$3" --pass "$1" --shard "$SHARD" --shards "$SHARDS" --exchange "$SCRATCH" \
      ${4:+--reordering-table "$SCRATCH/reordering.$SHARD$4"} --output "$SCRATCH/table.$SHARD"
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
  head -n 20000 aligned.tsv | awk -F '\t' -f "$PIPELINES/lib/longest-jump.awk"
}

# itg_table adds the phrasal ITG's own phrase pairs, as a second table.
itg_table() {
  align_phrases
  step "score ITG phrases" itg.tsv itg.counts -- write_itg_table
  add_table TranslationModel1 itg.bin 0.2 0.2 0.2 0.2
}

write_itg_table() {
  score-lexicon <itg.tsv >"$SCRATCH/lexicon"
  score-rules --lexicon "$SCRATCH/lexicon" --memory "$SORT_MEMORY" <itg.counts | compile-model >"$NEW/itg.bin"
}
