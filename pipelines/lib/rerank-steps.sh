# shellcheck shell=bash
# Steps after tuning: models for featurize, the dev set's k-best lists, and a
# reranker. With --no-rerank they do nothing.

LIST_SIZE=100
FEATURIZE_FLAGS=()
RERANKING_FILES=()
RERANKED=''
# GUIDE names the attention model, if it adds to the decoder's lists.
GUIDE=''
DIALOGUES=()
# The featurizers learn from these; hold_out narrows them.
RERANKING_PAIRS=aligned.tsv

# featurizer NAME [FLAG...] makes a model for featurize, and adds the flag that uses it.
featurizer() {
  local inputs=("$RERANKING_PAIRS") file=$1.bin
  [[ -n $RERANK ]] || return 0
  [[ $1 =~ ^(model1|joint|attention)$ ]] || read -ra inputs <<<"$(target_files "$RERANKING_PAIRS")"
  case $1 in
    model1) FEATURIZE_FLAGS+=(--model1 "$file") && set -- "$@" "$((1 + $(corpus_words) / 12000000))" "$COMPACT" ;;
    joint | attention) FEATURIZE_FLAGS+=("--$1" "$file") && set -- "$@" --seed "$SEED" ;;
    reverse) FEATURIZE_FLAGS+=(--reverse-lm "$file") && set -- "$@" "5$(lm_pruning 0,0,0,1)" "$COMPACT" ;;
    [1-9]-gram) FEATURIZE_FLAGS+=(--lm "$file") ;;
    class)
      word_classes target 200
      set -- "$@" "7$(lm_pruning 0,0,0,0,1)" "$COMPACT"
      FEATURIZE_FLAGS+=(--view-lm "class:classes.target=$file") inputs+=(classes.target)
      RERANKING_FILES+=(classes.target)
      ;;
  esac
  step "$1 model for reranking" "${inputs[@]}" -- write_featurizer "$@"
  RERANKING_FILES+=("$file")
}

# Model 1 learns from one pair in so many, since it holds all of their pairs of words.
write_featurizer() {
  case $1 in
    model1) awk -v every="$2" 'NR % every == 0' "$RERANKING_PAIRS" | featurize train ${3:+"$3"} ;;
    joint | attention) featurize "train-$1" "${@:2}" <"$RERANKING_PAIRS" ;;
    reverse) target_model "$RERANKING_PAIRS" "$2" reverse_words | compile-model ${3:+"$3"} ;;
    class) target_model "$RERANKING_PAIRS" "$2" map-words class:classes.target | compile-model ${3:+"$3"} ;;
    *) target_model "$RERANKING_PAIRS" "${1%-gram}" cat | compile-model ;;
  esac >"$NEW/$1.bin"
}

# attention_model MINUTES makes a featurizer that also guides a second search. The two
# searches' short lists have more to find than one long list, and are quicker to score.
attention_model() {
  [[ -n $RERANK && ! $1 =~ ^0[0.]*$ ]] || return 0
  featurizer attention --minutes "$1"
  GUIDE=attention.bin LIST_SIZE=50
}

reverse_words() {
  awk '{ for (i = NF; i > 0; i--) printf "%s ", $i; print "" }'
}

reranking_files() {
  printf '%s\n' ${RERANKING_FILES[@]+"${RERANKING_FILES[@]}"}
}

# tag_hypotheses gives the reranker the tags of --tagger, or else word classes.
tag_hypotheses() {
  [[ -n $RERANK ]] || return 0
  if [[ -n $TAGGER ]]; then
    copy_tagger
    FEATURIZE_FLAGS+=(--tagger tagger.bin) RERANKING_FILES+=(tagger.bin)
  else
    word_classes target 200
    FEATURIZE_FLAGS+=(--tag-view class:classes.target) RERANKING_FILES+=(classes.target)
  fi
}

# use_dialogues gives the reranker each sentence's context, from STEM.dialogue.
# Without that file, the whole text is one dialogue.
use_dialogues() {
  DIALOGUES=(--one-dialogue)
  [[ -z $DEV_DIALOGUES ]] || DIALOGUES=(--dialogue "$DEV_DIALOGUES") RERANKING_FILES+=("$DEV_DIALOGUES")
}

# translate_dev makes dev.kbest.
translate_dev() {
  [[ -z ${DEV_TRANSLATED:-} ]] || return 0
  DEV_TRANSLATED=yes
  [[ -n $RERANKED ]] || LIST_SIZE=1
  # shellcheck disable=SC2046 # model_files has no spaces
  step "translate dev" dev.source moses.ini $(model_files) ${GUIDE:+"$GUIDE"} -- \
    write_dev_lists -k "$LIST_SIZE" ${GUIDE:+--guide "$GUIDE"} ${DECODE_FLAGS[@]+"${DECODE_FLAGS[@]}"}
}

write_dev_lists() {
  decode_to "$NEW/dev.kbest" dev.source -f moses.ini "$@"
}

# train_reranker [RERANK TRAIN FLAG...] makes reranker and dev.reranked.
train_reranker() {
  local corpus=() lists=dev.kbest tokens
  [[ -n $RERANK ]] || return 0
  tokens=$(metric_tokens "$METRIC")
  RERANKED=yes
  translate_dev
  [[ -z $CORPUS_LISTS ]] || corpus=("$CORPUS_LISTS" held-out/dev.reference0)
  if [[ $TUNER == online ]]; then
    translate_dev_unseen "$LIST_SIZE"
    lists=unseen.kbest
  fi
  step "train reranker" dev.kbest "$lists" "${REFERENCES[@]}" "${RERANKING_FILES[@]}" ${corpus[@]+"${corpus[@]}"} -- \
    write_reranker "$lists" "${FEATURIZE_FLAGS[*]}" --seed "$SEED" --metric "${METRIC:-bleu}" ${tokens:+"$tokens"} "$@"
}

write_reranker() {
  local corpus=()
  featurize "${FEATURIZE_FLAGS[@]}" ${DIALOGUES[@]+"${DIALOGUES[@]}"} <"$1" >"$SCRATCH/dev"
  if [[ -n $CORPUS_LISTS ]]; then
    featurize "${FEATURIZE_FLAGS[@]}" <"$CORPUS_LISTS" >"$SCRATCH/corpus"
    corpus=(--corpus-lists "$SCRATCH/corpus" --corpus-ref held-out/dev.reference0)
  fi
  rerank train --memory "$SORT_MEMORY" "${@:3}" ${corpus[@]+"${corpus[@]}"} "${REFERENCES[@]}" <"$SCRATCH/dev" >"$NEW/reranker"
  [[ $1 == dev.kbest ]] || featurize "${FEATURIZE_FLAGS[@]}" ${DIALOGUES[@]+"${DIALOGUES[@]}"} <dev.kbest >"$SCRATCH/dev"
  rerank --model "$NEW/reranker" -k 1 <"$SCRATCH/dev" >"$NEW/dev.reranked"
}
