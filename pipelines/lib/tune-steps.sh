# shellcheck shell=bash
# shellcheck disable=SC2046 # model_files has no spaces
# Steps from a configuration to the tuned moses.ini.

# DECODE_FLAGS go to decode-kbest whenever the finished system translates.
DECODE_FLAGS=()

# tune_weights makes moses.ini. The tuner online goes on from the dense weights,
# with the sparse features of the 2007 paper.
tune_weights() {
  local tuner=${TUNER:-min-risk} config=moses.ini
  [[ $tuner != online ]] || tuner=min-risk config=dense.ini
  step "tune weights" dev.source "${REFERENCES[@]}" $(model_files) -- \
    write_tuned "$config" "$(configuration)" --seed "$SEED" --metric "${METRIC:-bleu}" --tuner "$tuner" \
    --decoder-flags "$(quick_search)" --override ${TUNE_FLAGS[@]+"${TUNE_FLAGS[@]}"}
  [[ $TUNER != online ]] || tune_sparse_weights
}

# quick_search narrows the search as far as tuning allows.
quick_search() {
  case $SEARCH in
    hiero) echo --pop-limit 200 --beam-threshold 0.2 ;;
    phrase) echo --pop-limit 500 ;;
  esac
}

# The configuration's paths are relative to the working directory, wherever it lies.
write_tuned() {
  printf '%s\n' "$2" >"$SCRATCH/untuned.ini"
  "$PIPELINES/tune" --config "$SCRATCH/untuned.ini" --source dev.source --reference "${REFERENCES[@]}" \
    --work tuning --out "$SCRATCH/tuned.ini" ${QUIET:+--quiet} "${@:3}"
  cp tuning/log.tsv "$NEW/tuning.tsv"
  tune-weights average --relocate . -- "$SCRATCH/tuned.ini" >"$NEW/$1"
}

tune_sparse_weights() {
  local dense=${#FEATURES[@]} tags=''
  local classes='source-classes=classes.source target-classes=classes.target'
  word_classes source 50
  word_classes target 200
  [[ -z $TAGGER ]] || { copy_tagger && tags=',tags target-tags=tags.target'; }
  FEATURES+=("WordPair name=WP views=surface,class,prefix4 $classes" "WordPairBigram name=WB views=class $classes"
    "Insertion name=IN source-views=class source-classes=classes.source" 'Deletion name=DE'
    "TargetBigram name=TB target-classes=classes.target target-views=surface,class$tags")
  [[ $SEARCH == phrase ]] || FEATURES+=('Hierarchical name=HI source-views=class source-classes=classes.source')
  step "tune sparse weights" dense.ini dev.source "${REFERENCES[@]}" $(model_files) -- \
    write_sparse "$(printf '%s\n' "${FEATURES[@]:dense}")" --seed "$SEED" --metric "${METRIC:-bleu}" --epochs 3
}

write_sparse() {
  printf '[feature]\n%s\n' "$1" | cat dense.ini - >"$SCRATCH/untuned.ini"
  tune-weights online -f "$SCRATCH/untuned.ini" "${REFERENCES[@]/#/--reference=}" "${@:2}" <dev.source >"$NEW/moses.ini"
}

# tune_mbr makes the system decode by minimum Bayes risk over its whole graph, at
# the scale that does best on the dev set.
tune_mbr() {
  step "tune MBR scale" moses.ini dev.source "${REFERENCES[@]}" $(model_files) -- write_mbr_scale 2 5 10 20 50
  DECODE_FLAGS+=(--mbr --set "posterior-scale=$(<mbr-scale)")
}

write_mbr_scale() {
  local scale
  for scale; do
    decode_to "$SCRATCH/dev.kbest" dev.source -f moses.ini --mbr --set "posterior-scale=$scale"
    echo "$(dev_bleu "$SCRATCH/dev.kbest") $scale"
  done >"$SCRATCH/scores"
  sort -k 1,1n -k 2,2n "$SCRATCH/scores" | awk 'END { print $2 }' >"$NEW/mbr-scale"
}

# dev_bleu LISTS
dev_bleu() {
  best <"$1" | bleu --tokenize none --score-only "${REFERENCES[@]}"
}
