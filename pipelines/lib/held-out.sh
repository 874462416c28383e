# shellcheck shell=bash
# A dev set of a few hundred sentences is too small to weigh many features. So the
# reranker also learns from training pairs (NTT 2007, section 4.2), translated by a
# second decoder that has not seen them.

CORPUS_LISTS=''

# hold_out COUNT keeps up to COUNT pairs, and at most a tenth of the relevant ones, from all
# later featurizers.
hold_out() {
  [[ -n $RERANK ]] || return 0
  # With a large corpus a second decoder takes long, and a large dev set will do.
  if is_large && (($(wc -l <dev.source) >= 500)); then return 0; fi
  # shellcheck disable=SC2046 # the names have no spaces
  step "hold out pairs" "$PAIRS" aligned.tsv $(mixture_files) -- write_held_out "$1"
  # shellcheck disable=SC2034 # for rerank-steps.sh
  CORPUS_LISTS=held-out/dev.kbest RERANKING_PAIRS=held-out/aligned.tsv
}

write_held_out() {
  local to=$NEW/held-out
  mkdir "$to"
  build-system hold-out "$1" <"${RELEVANT:-$PAIRS}" >"$SCRATCH/held"
  cut -f 1 "$SCRATCH/held" >"$to/dev.source"
  cut -f 2 "$SCRATCH/held" >"$to/dev.reference0"
  build-system without "$SCRATCH/held" <"$PAIRS" >"$to/train.pairs"
  build-system without "$SCRATCH/held" <aligned.tsv >"$to/aligned.tsv"
  mixture_without "$SCRATCH/held" "$to"
  score-lexicon <"$to/aligned.tsv" >"$to/lexicon.tsv"
}

# translate_held_out FUNCTION follows hold_out. The function is the steps that made the
# decoder's models from the alignment; it runs again on the other pairs, in held-out/.
# shellcheck disable=SC2030,SC2034 # for the steps of this branch alone
translate_held_out() (
  local flags=()
  [[ -n $CORPUS_LISTS ]] || return 0
  RERANKED=yes GUIDE=${GUIDE:+../$GUIDE}
  enter_branch held-out
  "$1"
  has_narrow_search moses.ini || read -ra flags <<<"$(quick_search)"
  DECODE_FLAGS+=(${flags[@]+"${flags[@]}"})
  translate_dev
)
