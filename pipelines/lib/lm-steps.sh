# shellcheck shell=bash
# Steps from the target side of $PAIRS to language models.

# language_model NAME ORDER [VIEW] makes NAME.bin, and the feature that uses it.
language_model() {
  local inputs view=${3:-surface} argument='' weight=0.1
  read -ra inputs <<<"$(target_files "$PAIRS")"
  case $view in
    surface) weight=0.5 ;;
    class:*) inputs+=("${view#class:}") && argument=" classes=${view#class:}" ;;
    *) argument=" view=$view" ;;
  esac
  step "language model $1" "${inputs[@]}" -- write_language_model "$1" "$2$(lm_pruning '')" "$view" "$COMPACT"
  add_feature "KENLM name=$1 path=$1.bin$argument" "$weight"
}

write_language_model() {
  target_model "$PAIRS" "$2" map-words "$3" | compile-model ${4:+"$4"} >"$NEW/$1.bin"
}

# lm_pruning 'COUNTS' prints flags for train-lm. Compiling takes up to 160 bytes for each
# word of the corpus. Where --memory has less, the n-grams seen once go, from trigrams up.
# Otherwise a large corpus is pruned by the counts, if there are any.
lm_pruning() {
  if is_large; then
    if ((160 * $(corpus_words) > MEMORY_BYTES)); then echo ' --prune 0,0,1'; else echo "${1:+ --prune $1}"; fi
  fi
}

# estimate 'ORDER [FLAG...]' [FLAG...] is train-lm without its warning about fallback
# discounts, which a model of classes or of little text always needs.
# shellcheck disable=SC2086 # a list of flags
estimate() {
  { train-lm --memory "$SORT_MEMORY" --order $1 "${@:2}" 2>&1 >&3 | sed '/too few rare n-grams/d' >&2; } 3>&1
}

# mixed_language_model NAME ORDER FILTER... interpolates a model of each part of $PAIRS
# that a filter gives, with the weights that suit the dev set.
mixed_language_model() {
  step "language model $1" "$PAIRS" "${REFERENCES[0]}" -- write_mixed_model "$@"
  add_feature "KENLM name=$1 path=$1.bin" 0.5
}

write_mixed_model() {
  local part
  for part in "${@:3}"; do
    "$part" <"$PAIRS" | cut -f 2 | estimate "$2" >"$SCRATCH/$part.arpa"
  done
  mix-lm --dev "${REFERENCES[0]}" "$SCRATCH"/*.arpa | compile-model >"$NEW/$1.bin"
}
