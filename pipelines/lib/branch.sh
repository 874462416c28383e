# shellcheck shell=bash
# A branch is a directory of the workshop in which the steps build a second set of models,
# from its own train.pairs. It has the first set's weights and word classes.

# enter_branch NAME goes on in that directory. Call it in a subshell.
# shellcheck disable=SC2034 # for the steps
enter_branch() {
  local shared
  read -ra shared <<<"moses.ini $({ model_files && reranking_files; } | grep -E '^(classes|tags)\.' | sort -u | tr '\n' ' ')"
  BRANCH=$1 PAIRS=train.pairs RERANKING_PAIRS=aligned.tsv SIBLINGS=(${SIBLINGS[@]+"${SIBLINGS[@]/%//$1}"})
  enter_workshop "$1"
  step "copy weights" "${shared[@]/#/../}" -- copy_from_main "${shared[@]}"
}

copy_from_main() {
  cp "${@/#/../}" "$NEW"
}
