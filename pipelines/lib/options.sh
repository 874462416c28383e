# shellcheck shell=bash
# The command line of pipelines/train and of the papers' recipes.
# shellcheck disable=SC2034 # the variables are for the scripts that source this

SOURCE_LANG='' TARGET_LANG='' TRAIN='' DEV='' TEST='' OUT='' SYSTEM=''
TEXT=raw CASE='' RERANK=yes SEED=1 TUNER='' METRIC='' MEMORY=2G LM_ORDER=''
ENCODING=utf-8 INVALID=stop EXPORT_MOSES='' QUIET='' LINKS='' TAGGER=''
ALIGN_FLAGS=() EXTRACT_FLAGS=() SCORE_FLAGS=() TUNE_FLAGS=()

read_options() {
  while (($#)); do
    case $1 in
      --*=*) set -- "${1%%=*}" "${1#*=}" "${@:2}" && continue ;;
      -h | --help) show_help ;;
      --version) show_version ;;
      --tokenized) TEXT=tokenized ;;
      --lowercase) CASE=lower ;;
      --no-rerank) RERANK='' ;;
      --export-moses) EXPORT_MOSES=yes ;;
      --quiet) QUIET=yes ;;
      *) read_value "$@" && shift ;;
    esac
    shift
  done
  check_options
  find_corpora
}

read_value() {
  case $1 in
    --source-lang) SOURCE_LANG=${2:-} ;;
    --target-lang) TARGET_LANG=${2:-} ;;
    --train) TRAIN=${2:-} ;;
    --dev) DEV=${2:-} ;;
    --test) TEST=${2:-} ;;
    --out) OUT=${2:-} ;;
    --system) SYSTEM=${2:-} ;;
    --seed) SEED=${2:-} ;;
    --tuner) TUNER=${2:-} ;;
    --metric) METRIC=${2:-} ;;
    --lm-order) LM_ORDER=${2:-} ;;
    --links) LINKS=${2:-} ;;
    --tagger) TAGGER=${2:-} ;;
    --memory) MEMORY=${2:-} ;;
    --align-flags) read -ra ALIGN_FLAGS <<<"${2:-}" ;;
    --extract-flags) read -ra EXTRACT_FLAGS <<<"${2:-}" ;;
    --score-flags) read -ra SCORE_FLAGS <<<"${2:-}" ;;
    --tune-flags) read -ra TUNE_FLAGS <<<"${2:-}" ;;
    --threads) export PHRASEPIPE_THREADS=${2:-} ;;
    --encoding) ENCODING=${2:-} ;;
    --invalid) INVALID=${2:-} ;;
    *) runner_option "$@" || misuse "unknown option $1; see ${0##*/} --help" ;;
  esac
  need_value "$@"
}

check_options() {
  [[ -n $SOURCE_LANG && -n $TARGET_LANG && -n $TRAIN && -n $DEV && -n $OUT ]] ||
    misuse "--source-lang, --target-lang, --train, --dev and --out are all needed; see ${0##*/} --help"
  [[ $SOURCE_LANG != "$TARGET_LANG" ]] || misuse "--source-lang and --target-lang must differ: they end the files' names"
  [[ $SOURCE_LANG$TARGET_LANG != *[!A-Za-z0-9._-]* ]] || misuse "a language is a code such as de or pt-BR"
  [[ $SYSTEM =~ ^(hiero|phrase|left-to-right|best)?$ ]] || misuse "--system is hiero, phrase, left-to-right or best"
  [[ $TUNER =~ ^(min-risk|mert|mira|pro|pro-interpolated|online)?$ ]] || misuse "--tuner is min-risk, mert, mira, pro, pro-interpolated or online"
  [[ $SEED =~ ^[0-9]+$ ]] || misuse "--seed is a whole number"
  [[ $LM_ORDER =~ ^[1-9]?$ ]] || misuse "--lm-order is from 1 to 9"
  [[ -z $EXPORT_MOSES || $SYSTEM =~ ^(hiero|phrase)?$ && $TUNER != online ]] ||
    misuse "--export-moses needs --system hiero or phrase, and dense features; Moses lacks the rest"
  [[ -z $LINKS || $SYSTEM != best ]] || misuse "--links does not go with --system best, which splits words"
  [[ $MEMORY =~ ^([0-9]+\.?[0-9]*)([KMGTkmgt]?)i?B?$ ]] || misuse "--memory is a size such as 512M or 4G"
  # A sort has half, and the programs beside it in the pipeline have the rest.
  SORT_MEMORY=$(awk -v size="${BASH_REMATCH[1]}" 'BEGIN { printf "%.3f", size / 2 }')${BASH_REMATCH[2]}
  if [[ -z $CASE ]]; then
    [[ $TEXT == raw ]] && CASE=true || CASE=keep
  fi
}

# find_file NAME prints the absolute path of NAME, which may be compressed.
find_file() {
  local suffix
  for suffix in '' .gz .bz2 .xz .zst .lz4; do
    if [[ -f $1$suffix ]]; then
      [[ $1 == /* ]] || printf '%s/' "$PWD"
      echo "$1$suffix"
      return
    fi
  done
  return 1
}

need_file() {
  find_file "$1" || fail "$1: no such file, plain or compressed; a corpus is STEM.$SOURCE_LANG and STEM.$TARGET_LANG"
}

# find_references STEM sets FOUND to STEM.en0, STEM.en1, …, or else to STEM.en.
find_references() {
  local file n
  FOUND=()
  for ((n = 0; ; n++)); do
    if file=$(find_file "$1.$TARGET_LANG$n"); then
      FOUND+=("$file")
    elif ((n > 0)); then
      break
    fi
  done
  if ((${#FOUND[@]} == 0)); then
    file=$(need_file "$1.$TARGET_LANG")
    FOUND=("$file")
  fi
}

find_corpora() {
  local n
  TRAIN_SOURCE=$(need_file "$TRAIN.$SOURCE_LANG")
  TRAIN_TARGET=$(need_file "$TRAIN.$TARGET_LANG")
  DEV_SOURCE=$(need_file "$DEV.$SOURCE_LANG")
  TEST_SOURCE=$(need_file "${TEST:-$DEV}.$SOURCE_LANG")
  DEV_DIALOGUES=$(find_file "$DEV.dialogue" || true)
  TEST_DIALOGUES=$(find_file "${TEST:-$DEV}.dialogue" || true)
  [[ -z $LINKS ]] || LINKS=$(find_file "$LINKS") || fail "--links: no such file"
  [[ -z $TAGGER ]] || TAGGER=$(find_file "$TAGGER") || fail "--tagger: no such file"
  find_references "${TEST:-$DEV}"
  TEST_TARGETS=("${FOUND[@]}")
  find_references "$DEV"
  DEV_TARGETS=("${FOUND[@]}")
  REFERENCES=()
  for n in "${!DEV_TARGETS[@]}"; do
    REFERENCES+=("work/dev.reference$n")
  done
}
