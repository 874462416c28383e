# shellcheck shell=bash
# shellcheck disable=SC2046 # model_files has no spaces
# Steps from a configuration to the tuned moses.ini.

# DECODE_FLAGS go to decode-kbest whenever the finished system translates.
DECODE_FLAGS=()

# tune_weights [least_effort|ample_effort] makes moses.ini. The tuner online goes on from the dense weights,
# with the sparse features of the 2007 paper.
tune_weights() {
  local tuner=${TUNER:-min-risk} config=moses.ini tokens
  tokens=$(metric_tokens "$METRIC")
  [[ $tuner != online ]] || tuner=min-risk config=dense.ini
  step "tune weights" dev.source "${REFERENCES[@]}" $(model_files) -- \
    write_tuned "$config" "$(configuration)" "${1:-cat}" --seed "$SEED" --metric "${METRIC:-bleu}" --tuner "$tuner" \
    --decoder-flags "$(quick_search)" ${tokens:+--tuner-flags "$tokens"} --override ${TUNE_FLAGS[@]+"${TUNE_FLAGS[@]}"}
  [[ $TUNER != online ]] || tune_sparse_weights
}

# choose_metric tunes on chrF where a sixth of the references' words are not in the corpus.
# Few word sequences then match, so BLEU is mostly noise.
choose_metric() {
  [[ -z $METRIC ]] || return 0
  cut -f 2 "$PAIRS" | awk 'NR == FNR { for (i = 1; i <= NF; i++) { count[$i]++; words++ }; next }
    { for (i = 1; i <= NF; i++) if ($i in count) { known += count[$i]; delete count[$i] } }
    END { exit !(known < words * 5 / 6) }' "${REFERENCES[0]}" - || return 0
  METRIC=chrf
  say "tuning on chrF, since many of the dev set's words are not in the corpus"
}

# metric_tokens METRIC prints the flag, if any, that keeps it from counting the marks of tokens.
metric_tokens() {
  [[ $1 != chrf* || $TEXT != reversible ]] || echo --tokenize=reversible
}

# quick_search narrows the search as far as tuning allows.
quick_search() {
  case $SEARCH in
    hiero) echo --pop-limit 200 --beam-threshold 0.2 ;;
    phrase) echo --pop-limit 500 ;;
    left-to-right) echo --stack 100 ;;
  esac
}

# The configuration's paths are relative to the working directory, wherever it lies.
write_tuned() {
  printf '%s\n' "$2" >"$SCRATCH/untuned.ini"
  "$PIPELINES/tune" --config "$SCRATCH/untuned.ini" --source dev.source --reference "${REFERENCES[@]}" \
    --work tuning --out "$SCRATCH/tuned.ini" ${QUIET:+--quiet} "${@:4}"
  cp tuning/log.tsv "$NEW/tuning.tsv"
  "$3" "$SCRATCH/tuned.ini" >"$SCRATCH/final.ini"
  tune-weights average --relocate . -- "$SCRATCH/final.ini" >"$NEW/$1"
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
    write_sparse "$(printf '%s\n' "${FEATURES[@]:dense}")" --seed "$SEED" --metric "${METRIC:-bleu}" $(quick_search)
}

write_sparse() {
  printf '[feature]\n%s\n' "$1" | cat dense.ini - >"$SCRATCH/untuned.ini"
  tune-weights online -f "$SCRATCH/untuned.ini" "${REFERENCES[@]/#/--reference=}" "${@:2}" \
    --report "$NEW/online.tsv" <dev.source >"$SCRATCH/tuned.ini"
  # Only the weights are kept, and not the narrow search.
  awk '/^\[/ { weights = $0 == "[weight]" } weights == (NR > FNR)' "$SCRATCH/untuned.ini" "$SCRATCH/tuned.ini" >"$NEW/moses.ini"
}

# translate_dev_unseen makes unseen.kbest. Sparse weights learn the dev set nearly by
# heart, and a reranker trained on its lists would trust them far too much. So each half
# is translated with sparse weights that are learnt from the other.
translate_dev_unseen() {
  step "translate dev unseen" dense.ini moses.ini dev.source "${REFERENCES[@]}" $(model_files) -- \
    write_unseen "$1" --seed "$SEED" --metric "${METRIC:-bleu}" --epochs 3 $(quick_search)
}

write_unseen() {
  local file half middle=$((($(wc -l <dev.source) + 1) / 2))
  for file in dev.source "${REFERENCES[@]}"; do
    head -n "$middle" "$file" >"$SCRATCH/1.$file"
    tail -n "+$((middle + 1))" "$file" >"$SCRATCH/2.$file"
  done
  with_weights moses.ini dense.ini >"$SCRATCH/untuned.ini"
  for half in 1 2; do
    tune-weights online -f "$SCRATCH/untuned.ini" "${REFERENCES[@]/#/--reference=$SCRATCH/$((3 - half)).}" "${@:2}" \
      <"$SCRATCH/$((3 - half)).dev.source" >"$SCRATCH/half.ini"
    decode-kbest -f "$SCRATCH/half.ini" -k "$1" <"$SCRATCH/$half.dev.source"
  done >"$NEW/unseen.kbest"
}

# with_weights CONFIG OTHER prints CONFIG with the weights of OTHER.
with_weights() {
  awk '/^\[/ { weights = $0 == "[weight]" } weights == (NR > FNR)' "$1" "$2"
}

# tune_mbr makes the system decode by minimum Bayes risk over its whole graph.
tune_mbr() {
  step "tune MBR scale" dev.source "${REFERENCES[@]}" $(model_files) -- \
    write_mbr_scale "$(configuration)" --seed "$SEED" --metric "${METRIC:-bleu}" --tuner "${TUNER:-min-risk}" \
    --decoder-flags "$(quick_search)" --override ${TUNE_FLAGS[@]+"${TUNE_FLAGS[@]}"}
  DECODE_FLAGS+=(--mbr --set "posterior-scale=$(<mbr-scale)")
}

# Tuning favours the first choices of its own sentences, so there the sharpest scale
# always looks best (NAIST 2012, section 2.4). The scale is therefore chosen on the
# even lines of the dev set, with weights that are tuned on the odd ones.
write_mbr_scale() {
  local file scale
  for file in dev.source "${REFERENCES[@]}"; do
    awk 'NR % 2' "$file" >"$SCRATCH/odd.$file"
    awk 'NR % 2 == 0' "$file" >"$SCRATCH/even.$file"
    [[ -s $SCRATCH/even.$file ]] || cp "$file" "$SCRATCH/even.$file"
  done
  printf '%s\n' "$1" >"$SCRATCH/untuned.ini"
  "$PIPELINES/tune" --config "$SCRATCH/untuned.ini" --source "$SCRATCH/odd.dev.source" \
    --reference "${REFERENCES[@]/#/$SCRATCH/odd.}" --out "$SCRATCH/odd.ini" --quiet "${@:2}"
  for scale in 2 4 8 16; do
    decode_to "$SCRATCH/even.kbest" "$SCRATCH/even.dev.source" -f "$SCRATCH/odd.ini" --mbr --set "posterior-scale=$scale"
    echo "$scale $(best <"$SCRATCH/even.kbest" | bleu --tokenize none --score-only "${REFERENCES[@]/#/$SCRATCH/even.}")"
  done >"$NEW/mbr-scores"
  sort -k 2,2n -k 1,1n "$NEW/mbr-scores" | awk 'END { print $1 }' >"$NEW/mbr-scale"
}

# dev_bleu LISTS
dev_bleu() {
  best <"$1" | bleu --tokenize none --score-only "${REFERENCES[@]}"
}
