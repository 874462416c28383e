# shellcheck shell=bash
# Step 9 of compat/train-model.perl. The lines and the starting weights are as Moses's
# would be, since scripts edit them with sed. The tables need not exist yet.

# The last rule's score is e, so that its logarithm counts the joins.
glue_grammar() {
  printf '%s ||| %s ||| %s ||| %s ||| 0 ||| |||\n' '<s> [X]' '<s> [S]' 1 0-0 \
    '[X][S] </s> [X]' '[X][S] </s> [S]' 1 '0-0 1-1' '[X][S] [X][X] [X]' '[X][S] [X][X] [S]' 2.718 '0-0 1-1'
}

section() { printf '%s\n' "[$1]" "${@:2}" ''; }

# feature NAME LINE COUNT WEIGHT adds to the arrays of starting_configuration.
feature() {
  local line="$1=" i
  for ((i = 0; i < $3; i++)); do line+=" $4"; done
  features+=("$2") weights+=("$line")
}

starting_configuration() {
  local features=() weights=() lines files file
  feature UnknownWordPenalty0 UnknownWordPenalty 1 1
  feature WordPenalty0 WordPenalty 1 -1
  feature PhrasePenalty0 PhrasePenalty 1 0.2
  IFS=';' read -ra lines <<<"${given_config_add_feature_lines:-}" && features+=(${lines[@]+"${lines[@]}"})
  IFS=';' read -ra lines <<<"${given_config_add_weight_lines:-}" && weights+=(${lines[@]+"${lines[@]}"})
  add_tables
  add_reordering_models
  add_language_models
  [[ ${given_num_lattice_features:-0} == 0 ]] ||
    feature InputFeature0 "InputFeature num-input-features=$given_num_lattice_features" "$given_num_lattice_features" 0.1

  section input-factors 0
  section mapping '0 T 0' ${GLUE:+'1 T 1'}
  if [[ $HIERARCHICAL ]]; then
    section cube-pruning-pop-limit 1000
    section non-terminals X
    section search-algorithm 3
    section inputtype 3
    section max-chart-span 20 ${GLUE:+1000}
  else
    section distortion-limit "${given_distortion_limit:-6}"
  fi
  [[ -z $ADDITIONAL_INI ]] || printf '%s\n\n' "${ADDITIONAL_INI//<[bB][rR]>/$'\n'}"
  IFS=: read -ra files <<<"${given_additional_ini_file:-}"
  for file in ${files[@]+"${files[@]}"}; do cat -- "$file" && echo || exit; done
  section feature "${features[@]}"
  section weight "${weights[@]}"
}

add_tables() {
  local type path count=${TABLE_SCORES:-$SCORE_COUNT} tuneable=true
  case ${TABLE_TYPE:-0} in
    0 | 6) type=PhraseDictionaryMemory ;;
    1) type=PhraseDictionaryBinary ;;
    2) type=PhraseDictionaryOnDisk ;;
    12) type=PhraseDictionaryCompact ;;
    *) unsupported "the type $TABLE_TYPE in -phrase-translation-table" ;;
  esac
  path=$(path_argument "$TABLE_PATH")
  feature TranslationModel0 "$type name=TranslationModel0 num-features=$count $path input-factor=0 output-factor=0" "$count" 0.2
  [[ -n $GLUE ]] || return 0
  [[ -z ${given_dont_tune_glue_grammar:-} ]] || tuneable=false
  path=$(path_argument "$GLUE")
  feature TranslationModel1 "PhraseDictionaryMemory name=TranslationModel1 num-features=1 $path input-factor=0 output-factor=0 tuneable=$tuneable" 1 1
}

add_reordering_models() {
  local type count path n=0 defaults=${given_lexical_reordering_default_scores:+ default-scores=$given_lexical_reordering_default_scores}
  for type in $REORDERINGS; do
    case $type in *-mslr-*) count=4 ;; *-msd-*) count=3 ;; *) count=2 ;; esac
    [[ $type != *-bidirectional-* ]] || count=$((2 * count))
    path=$(path_argument "$REORDERING_STEM.$type.gz")
    feature "LexicalReordering$n" \
      "LexicalReordering name=LexicalReordering$n num-features=$count type=$type-allff input-factor=0 output-factor=0 $path$defaults" "$count" 0.3
    n=$((n + 1))
  done
  [[ -n $HIERARCHICAL ]] || feature Distortion0 Distortion 1 0.3
}

# The type that may end an -lm chooses only how Moses loads the file.
add_language_models() {
  local model order file path n=0 oov=${given_lmodel_oov_feature:-}
  ((${#LANGUAGE_MODELS[@]} > 0)) || misuse "step 9 needs a language model, as in -lm 0:5:FILE"
  for model in "${LANGUAGE_MODELS[@]}"; do
    [[ $model =~ ^0:([0-9]+):([^:]+)(:(0|1|8|9|8-[a-z_]+|KENLM|SRILM|IRSTLM))?$ ]] ||
      misuse "-lm $model is not supported; write 0:ORDER:FILE or 0:ORDER:FILE:8"
    order=${BASH_REMATCH[1]} file=${BASH_REMATCH[2]}
    [[ -e $file ]] || fail "$file: no such language model; check the path in -lm"
    path=$(path_argument "$(absolute "$file")")
    feature "LM$n" "KENLM name=LM$n factor=0 $path order=$order${oov:+ oov-feature=1}" 1 "0.5${oov:+ 0.1}"
    n=$((n + 1))
  done
}
