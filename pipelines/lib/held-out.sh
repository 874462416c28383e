# shellcheck shell=bash
# A dev set of a few hundred sentences is too small to weigh many features. So the
# reranker also learns from training pairs (NTT 2007, section 4.2), translated by a
# second decoder that has not seen them.

CORPUS_LISTS=''

# hold_out COUNT FUNCTION keeps up to COUNT pairs, and at most a tenth, from all later
# featurizers. FUNCTION is the steps that made the decoder's models from the
# alignment; it runs again on the other pairs, in work/held-out/.
hold_out() {
  local shared
  [[ -n $RERANK ]] || return 0
  shared=$(model_files | grep -E '^(classes|tags)\.' || true)
  # shellcheck disable=SC2086 # our own file names, without spaces
  step "hold out pairs" "$PAIRS" work/aligned.tsv $shared -- write_held_out "$1" $shared
  # shellcheck disable=SC2034 # for rerank-steps.sh
  CORPUS_LISTS=work/held-out/work/dev.kbest RERANKING_PAIRS=work/held-out/work/aligned.tsv
  (translate_held_out "$2")
}

write_held_out() {
  local to=$NEW/work/held-out/work pairs wanted=$1
  mkdir -p "$to"
  (($# == 1)) || cp "${@:2}" "$to/.."
  pairs=$(wc -l <"$PAIRS")
  ((wanted <= pairs / 10)) || wanted=$((pairs / 10))
  # Evenly spaced candidates; a sentence that comes twice would not be unseen.
  awk -F '\t' -v wanted="$wanted" -v pairs="$pairs" '
    NR == FNR { if (int(FNR * wanted / pairs) > int((FNR - 1) * wanted / pairs)) seen[$1] = 0; next }
    $1 in seen { if (!seen[$1]++) order[++count] = $0 }
    END {
      for (i = 1; i <= count; i++)
        if (split(order[i], side, "\t") && seen[side[1]] == 1 && side[1] != "" && side[2] != "" && split(side[1], words, " ") <= 80) print order[i]
    }' "$PAIRS" "$PAIRS" >"$SCRATCH/held"
  cut -f 1 "$SCRATCH/held" >"$to/dev.source"
  cut -f 2 "$SCRATCH/held" >"$to/dev.reference0"
  without "$to/dev.source" <"$PAIRS" >"$to/train.pairs"
  without "$to/dev.source" <work/aligned.tsv >"$to/aligned.tsv"
  score-lexicon <"$to/aligned.tsv" >"$to/lexicon.tsv"
}

# without SOURCES < pairs
without() {
  SOURCES=$1 awk -F '\t' 'BEGIN { while ((getline line < ENVIRON["SOURCES"]) > 0) held[line] } !($1 in held)'
}

# shellcheck disable=SC2034 # for the steps
translate_held_out() {
  local flags
  HELD_OUT=yes PAIRS=work/train.pairs RERANKED=yes
  cd work/held-out || exit
  start_steps
  "$1"
  step "copy weights" ../../moses.ini -- copy_weights
  read -ra flags <<<"$(quick_search)"
  DECODE_FLAGS+=(${flags[@]+"${flags[@]}"})
  translate_dev
}

copy_weights() {
  cp ../../moses.ini "$NEW"
}
