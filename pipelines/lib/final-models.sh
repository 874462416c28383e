# shellcheck shell=bash
# Once the weights are set, the dev set has done its work and can be learnt from, as in
# NTT 2008, section 4.1. Dev scores are taken from the earlier models.

# SYSTEM_FILES is the directory that has the finished system's files.
SYSTEM_FILES=.

# final_models FUNCTION runs that function's steps again, in final/, on the training pairs
# and the dev set with each of its references.
# shellcheck disable=SC2034,SC2046 # for final-steps.sh; the names have no spaces
final_models() {
  SYSTEM_FILES=final
  step "add the dev set" "$PAIRS" text.settings dev.source "${REFERENCES[@]}" $(mixture_files) ${DICTIONARY_PAIRS:+"$DICTIONARY_PAIRS"} -- \
    write_final_pairs
  (build_final_models "$1")
}

write_final_pairs() {
  local reference to=$NEW/final
  mkdir "$to"
  for reference in "${REFERENCES[@]}"; do paste dev.source "$reference"; done >"$SCRATCH/dev"
  cat "$PAIRS" "$SCRATCH/dev" >"$to/train.pairs"
  [[ -z $DICTIONARY_PAIRS ]] || cp "$DICTIONARY_PAIRS" "$to"
  ! grep -q '^vocabulary ' text.settings || cat "$to/train.pairs" ${DICTIONARY_PAIRS:+"$DICTIONARY_PAIRS"} | source_words >"$to/words.source"
  mixture_with "$SCRATCH/dev" "$to"
}

# Whatever the function does not build again is copied.
build_final_models() {
  local file earlier kept=()
  earlier=$(reranking_files | grep -vE '^(/|classes\.|tags\.)' | sort -u) || true
  for file in memory.bin protected splitter.bin relatives.source {signs,truecaser}.{source,target} $TRANSLITERATOR ${RERANKED:+reranker}; do
    [[ ! -e $file ]] || kept+=("$file")
  done
  enter_branch final
  RERANKING_FILES=()
  "$1"
  for file in $earlier; do
    [[ " ${RERANKING_FILES[*]:-} " == *" $file "* ]] || kept+=("$file")
  done
  step "copy other models" "${kept[@]/#/../}" -- copy_from_main "${kept[@]}"
}
