# shellcheck shell=bash
# The command line of pipelines/train.
# shellcheck disable=SC2034 # the variables are for the scripts that source this

SOURCE_LANG='' TARGET_LANG='' TRAIN='' DEV='' OUT='' SYSTEM=hiero
TEXT=raw CASE='' RERANK=yes SEED=1 TUNER='' METRIC=bleu MEMORY=1G LM_ORDER=5
ENCODING=utf-8 INVALID=stop EXPORT_MOSES='' QUIET='' LINKS=''
ALIGN_FLAGS=() EXTRACT_FLAGS=() SCORE_FLAGS=() TUNE_FLAGS=()

read_options() {
  while (($#)); do
    case $1 in
      --*=*) set -- "${1%%=*}" "${1#*=}" "${@:2}" && continue ;;
      -h | --help) show_help ;;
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
}

read_value() {
  case $1 in
    --source-lang) SOURCE_LANG=${2:-} ;;
    --target-lang) TARGET_LANG=${2:-} ;;
    --train) TRAIN=${2:-} ;;
    --dev) DEV=${2:-} ;;
    --out) OUT=${2:-} ;;
    --system) SYSTEM=${2:-} ;;
    --seed) SEED=${2:-} ;;
    --tuner) TUNER=${2:-} ;;
    --metric) METRIC=${2:-} ;;
    --lm-order) LM_ORDER=${2:-} ;;
    --links) LINKS=${2:-} ;;
    --memory) MEMORY=${2:-} ;;
    --align-flags) read -ra ALIGN_FLAGS <<<"${2:-}" ;;
    --extract-flags) read -ra EXTRACT_FLAGS <<<"${2:-}" ;;
    --score-flags) read -ra SCORE_FLAGS <<<"${2:-}" ;;
    --tune-flags) read -ra TUNE_FLAGS <<<"${2:-}" ;;
    --threads) export PHRASEPIPE_THREADS=${2:-} ;;
    --encoding) ENCODING=${2:-} ;;
    --invalid) INVALID=${2:-} ;;
    *) misuse "unknown option $1; see ${0##*/} --help" ;;
  esac
  need_value "$@"
}

check_options() {
  [[ -n $SOURCE_LANG && -n $TARGET_LANG && -n $TRAIN && -n $DEV && -n $OUT ]] ||
    misuse "--source-lang, --target-lang, --train, --dev and --out are all needed; see ${0##*/} --help"
  [[ $SOURCE_LANG != "$TARGET_LANG" ]] || misuse "--source-lang and --target-lang must differ: they end the files' names"
  [[ $SOURCE_LANG$TARGET_LANG != *[!A-Za-z0-9._-]* ]] || misuse "a language is a code such as de or pt-BR"
  [[ $SYSTEM =~ ^(hiero|phrase|left-to-right|best)$ ]] || misuse "--system is hiero, phrase, left-to-right or best"
  [[ $SEED =~ ^[0-9]+$ ]] || misuse "--seed is a whole number"
  [[ $LM_ORDER =~ ^[1-9]$ ]] || misuse "--lm-order is from 1 to 9"
  [[ -z $EXPORT_MOSES || $SYSTEM == hiero || $SYSTEM == phrase ]] ||
    misuse "--export-moses needs --system hiero or phrase; Moses lacks what $SYSTEM uses"
  [[ -z $LINKS || $SYSTEM != best ]] || misuse "--links does not go with --system best, which aligns twice"
  if [[ -z $CASE ]]; then
    [[ $TEXT == raw ]] && CASE=true || CASE=keep
  fi
  find_corpora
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

find_corpora() {
  local file n
  TRAIN_SOURCE=$(need_file "$TRAIN.$SOURCE_LANG")
  TRAIN_TARGET=$(need_file "$TRAIN.$TARGET_LANG")
  DEV_SOURCE=$(need_file "$DEV.$SOURCE_LANG")
  [[ -z $LINKS ]] || LINKS=$(find_file "$LINKS") || fail "--links: no such file"
  DEV_TARGETS=()
  for ((n = 0; ; n++)); do
    if file=$(find_file "$DEV.$TARGET_LANG$n"); then
      DEV_TARGETS+=("$file")
    elif ((n > 0)); then
      break
    fi
  done
  if ((${#DEV_TARGETS[@]} == 0)); then
    file=$(need_file "$DEV.$TARGET_LANG")
    DEV_TARGETS=("$file")
  fi
  REFERENCES=()
  for n in "${!DEV_TARGETS[@]}"; do
    REFERENCES+=("work/dev.reference$n")
  done
}
