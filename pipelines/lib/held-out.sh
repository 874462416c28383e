# shellcheck shell=bash
# A dev set of a few hundred sentences is too small to weigh many features.

# with_larger_dev SIZE MODELS WEIGHTS grows the dev set toward SIZE with up to a
# tenth of the training pairs. It calls MODELS on the rest and WEIGHTS on the
# larger dev set, in work/held-out/; then MODELS on all pairs, with those weights.
with_larger_dev() {
  local learned=(work/held-out/moses.ini ${RERANK:+work/held-out/reranker})
  step "hold out pairs" work/train.source work/train.target work/dev.source "${REFERENCES[@]}" -- write_held_out "$1"
  (
    cd work/held-out || exit
    start_steps
    "$2"
    "$3"
  )
  "$2"
  step "adopt the weights" "${learned[@]}" -- adopt "${learned[@]}"
}

write_held_out() {
  local to=$NEW/work/held-out reference pairs wanted
  mkdir -p "$to/work"
  pairs=$(wc -l <work/train.source)
  wanted=$(($1 - $(wc -l <work/dev.source)))
  ((wanted <= pairs / 10)) || wanted=$((pairs / 10))
  # A sentence that comes twice would be seen in training, so it is never held out.
  pair-lines work/train.source work/train.target >"$to/pairs"
  awk -F '\t' -v wanted="$wanted" -v pairs="$pairs" -v held="$to/held" '
    BEGIN { printf "" > held }
    NR == FNR { seen[$1]++; next }
    seen[$1] == 1 && split($1, words, " ") <= 80 && taken < int(FNR * wanted / pairs) { taken++; print > held; next }
    { print }' "$to/pairs" "$to/pairs" | pair-lines --split "$to/work/train.source" "$to/work/train.target"
  cut -f 1 "$to/held" | cat work/dev.source - >"$to/work/dev.source"
  for reference in "${REFERENCES[@]}"; do
    cut -f 2 "$to/held" | cat "$reference" - >"$to/$reference"
  done
  rm "$to/pairs" "$to/held"
}

adopt() {
  cp "$@" "$NEW"
}
