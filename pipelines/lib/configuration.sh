# shellcheck shell=bash
# The decoder's configuration grows as the steps run: each adds the features and
# settings for what it makes.

FEATURES=(UnknownWordPenalty WordPenalty PhrasePenalty)
WEIGHTS=('UnknownWordPenalty0= 1' 'WordPenalty0= -1' 'PhrasePenalty0= 0.2')
SETTINGS=()
# COMPACT is --compact if the models' scores may be rounded.
# shellcheck disable=SC2034 # for the steps
COMPACT=''

# add_feature 'TYPE name=NAME …' WEIGHT...
add_feature() {
  local name=${1#* name=}
  FEATURES+=("$1")
  WEIGHTS+=("${name%% *}= ${*:2}")
}

# add_setting SECTION VALUE...
add_setting() {
  SETTINGS+=("[$1]" "${@:2}" '')
}

# repeat COUNT WORD
repeat() {
  local i
  for ((i = 0; i < $1; i++)); do printf '%s ' "$2"; done
}

# configuration prints moses.ini, with the starting weights.
configuration() {
  printf '%s\n' '[input-factors]' 0 '' ${SETTINGS[@]+"${SETTINGS[@]}"} '[feature]' "${FEATURES[@]}" '' '[weight]' "${WEIGHTS[@]}"
}

# model_files prints the files that the features name; none has a space.
model_files() {
  printf '%s\n' "${FEATURES[@]}" | tr ' ' '\n' | sed -n -E 's/^(path|.*classes|.*tags)=//p' | sort -u
}
