# shellcheck shell=bash
# Between ordinary sentences and a system's tokens. Training and translating
# share these, and they read the same variables: TEXT (raw or tokenized), CASE
# (keep, lower or true) and SOURCE_FORM.

# setting NAME prints a line of the settings of the system in the working directory.
setting() {
  tr -d '\r' <settings | sed -n "s/^$1 //p"
}

read_text_settings() {
  TEXT=$(setting text) CASE=$(setting case) SOURCE_FORM=$(setting source-form)
}

# to_tokens LANGUAGE [INPUT FLAG...]
to_tokens() {
  case $TEXT-${1%%[-_]*} in
    tokenized-*) map-words surface "${@:2}" ;;
    raw-ja | raw-zh) segment-words -l "${1%%[-_]*}" "${@:2}" | tokenize -l "$1" ;;
    *) tokenize -l "$@" ;;
  esac
}

# to_case TRUECASER LANGUAGE
to_case() {
  case $CASE in
    keep) pass ;;
    lower) lowercase ;;
    true) truecase --model "$1" -l "$2" --typographic ;;
  esac
}

# to_source_form SPLITTER gives the source the SOURCE_FORM that the system takes.
to_source_form() {
  case $SOURCE_FORM in
    compounds) split-compounds --model "$1" ;;
    morphs) segment-morphs --model "$1" --keep-unknown ;;
    unpunctuated) map-words lowercase nopunct ;;
    *) pass ;;
  esac
}

# pass is cat, but like the filters it takes a closed pipe for a normal end.
pass() {
  cat || (($? == 141))
}

# to_sentences LANGUAGE
to_sentences() {
  case $TEXT-$CASE in
    tokenized-*) pass ;;
    raw-true) truecase undo -l "$1" --typographic | detokenize -l "$1" --typographic ;;
    *) detokenize -l "$1" --typographic ;;
  esac
}
