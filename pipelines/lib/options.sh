# shellcheck shell=bash
# The command line of pipelines/train and of the papers' recipes.
# shellcheck disable=SC2034 # the variables are for the scripts that source this

SOURCE_LANG='' TARGET_LANG='' TRAIN=() DEV='' TEST='' OUT='' SYSTEM=''
TEXT=raw CASE='' RERANK=yes SEED=1 TUNER='' METRIC='' MEMORY=2G LM_ORDER=''
ENCODING=utf-8 INVALID=stop EXPORT_MOSES='' QUIET='' LINKS='' TAGGER='' TOKENS='' PROTECTED=()
MONO=() DICTIONARIES=() MINUTES=''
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
  [[ -n ${PHRASEPIPE_HELD_BY:-} ]] || check_flags
}

read_value() {
  [[ $1 =~ ^--(train|mono|dictionary|protected|.*-flags)$ ]] || note_value "$1" "${2:-}"
  case $1 in
    --source-lang) SOURCE_LANG=${2:-} ;;
    --target-lang) TARGET_LANG=${2:-} ;;
    --train) TRAIN+=("${2:-}") ;;
    --mono) MONO+=("${2:-}") ;;
    --dictionary) DICTIONARIES+=("${2:-}") ;;
    --dev) DEV=${2:-} ;;
    --test) TEST=${2:-} ;;
    --out) OUT=${2:-} ;;
    --system) SYSTEM=${2:-} ;;
    --minutes) MINUTES=${2:-} ;;
    --seed) SEED=${2:-} ;;
    --tuner) TUNER=${2:-} ;;
    --metric) METRIC=${2:-} ;;
    --lm-order) LM_ORDER=${2:-} ;;
    --links) LINKS=${2:-} ;;
    --tokens) TOKENS=${2:-} ;;
    --protected) PROTECTED+=("${2:-}") ;;
    --tagger) TAGGER=${2:-} ;;
    --memory) MEMORY=${2:-} ;;
    --align-flags) split_flags "${2:-}" && ALIGN_FLAGS+=(${WORDS[@]+"${WORDS[@]}"}) ;;
    --extract-flags) split_flags "${2:-}" && EXTRACT_FLAGS+=(${WORDS[@]+"${WORDS[@]}"}) ;;
    --score-flags) split_flags "${2:-}" && SCORE_FLAGS+=(${WORDS[@]+"${WORDS[@]}"}) ;;
    --tune-flags) split_flags "${2:-}" && TUNE_FLAGS+=(${WORDS[@]+"${WORDS[@]}"}) ;;
    --threads) export PHRASEPIPE_THREADS=${2:-} ;;
    --encoding) ENCODING=${2:-} ;;
    --invalid) INVALID=${2:-} ;;
    *) runner_option "$@" || misuse "unknown option $1; see ${0##*/} --help" ;;
  esac
  need_value "$@"
}

# split_flags 'FLAG...' sets WORDS. The steps run in DIR/work, where work/NAME is NAME.
split_flags() {
  local n
  read -ra WORDS <<<"$1"
  for ((n = 0; n < ${#WORDS[@]}; n++)); do
    WORDS[n]=${WORDS[n]#work/}
    WORDS[n]=${WORDS[n]/=work\//=}
  done
}

check_options() {
  [[ -n $SOURCE_LANG && -n $TARGET_LANG && -n ${TRAIN[0]:-} && -n $OUT ]] ||
    misuse "--source-lang, --target-lang, --train and --out are all needed; see ${0##*/} --help"
  [[ $SOURCE_LANG != "$TARGET_LANG" ]] || misuse "--source-lang and --target-lang must differ: they end the files' names"
  [[ $SOURCE_LANG$TARGET_LANG != *[!A-Za-z0-9._-]* ]] || misuse "a language is a code such as de or pt-BR"
  [[ $SYSTEM =~ ^(hiero|phrase|left-to-right|best)?$ ]] || misuse "--system is hiero, phrase, left-to-right or best"
  [[ $TUNER =~ ^(min-risk|mert|mira|pro|pro-interpolated|online)?$ ]] || misuse "--tuner is min-risk, mert, mira, pro, pro-interpolated or online"
  [[ $SEED =~ ^[0-9]+$ ]] || misuse "--seed is a whole number"
  [[ $MINUTES =~ ^([0-9]+\.?[0-9]*)?$ ]] || misuse "--minutes is a number, such as 30 or 0.5"
  [[ -z $MINUTES || $SYSTEM == best && -n $RERANK ]] || misuse "--minutes is for the reranker of --system best"
  [[ $LM_ORDER =~ ^[1-9]?$ ]] || misuse "--lm-order is from 1 to 9"
  [[ -z $EXPORT_MOSES || $SYSTEM =~ ^(hiero|phrase)?$ && $TUNER != online ]] ||
    misuse "--export-moses needs --system hiero or phrase, and dense features; Moses lacks the rest"
  [[ -z $LINKS || $SYSTEM != best ]] || misuse "--links does not go with --system best, which splits words"
  [[ $MEMORY =~ ^([0-9]+\.?[0-9]*)([KMGTkmgt]?)i?B?$ ]] || misuse "--memory is a size such as 512M or 4G"
  export PHRASEPIPE_JOB_MEMORY=$MEMORY
  # A sort has half, and the programs beside it in the pipeline have the rest.
  SORT_MEMORY=$(awk -v size="${BASH_REMATCH[1]}" 'BEGIN { printf "%.3f", size / 2 }')${BASH_REMATCH[2]}
  MEMORY_BYTES=$(awk -v size="${BASH_REMATCH[1]}" -v unit="${BASH_REMATCH[2]}" \
    'BEGIN { printf "%.0f", size * 1024 ^ (unit == "" ? 0 : index("KMGT", toupper(unit))) }')
  [[ -z $LINKS || ${#DICTIONARIES[@]} == 0 ]] || misuse "--links does not go with --dictionary, whose entries have no links; add them to the corpus"
  [[ -z $LINKS || -n $DEV ]] || misuse "--links needs --dev, since no pair can then be held out"
  [[ -n $CASE ]] || { [[ $TEXT == raw ]] && CASE=true || CASE=keep; }
  choose_tokens
}

# choose_tokens makes TEXT tokenized, raw (Moses's tokens) or reversible. The papers use
# Moses's, and so do links and exports, which come from other tools or go to them.
choose_tokens() {
  [[ $TOKENS =~ ^(reversible|moses)?$ ]] || misuse "--tokens is reversible or moses"
  [[ -z $TOKENS || $TEXT == raw ]] || misuse "--tokens does not go with --tokenized, which leaves the text as it is"
  [[ $TOKENS != reversible || -z $EXPORT_MOSES ]] || misuse "--export-moses needs --tokens moses"
  [[ -n $TOKENS$LINKS$EXPORT_MOSES || $TEXT != raw ]] || TOKENS=${DEFAULT_TOKENS:-moses}
  [[ $TOKENS != reversible ]] || TEXT=reversible
  [[ -z ${PROTECTED[*]:-} || $TEXT == reversible ]] || misuse "--protected needs raw text and --tokens reversible"
}

# check_flags has each program check its share of the options, on no input, so that a
# typing mistake stops the run before it has begun.
check_flags() {
  accepts pair-lines --encoding "$ENCODING" --invalid "$INVALID" /dev/null /dev/null
  [[ -z ${ALIGN_FLAGS[*]:-} ]] || accepts align-words "${ALIGN_FLAGS[@]}"
  [[ -z ${EXTRACT_FLAGS[*]:-} ]] || accepts extract-rules "${EXTRACT_FLAGS[@]}" --help
  [[ -z ${SCORE_FLAGS[*]:-} ]] || accepts score-rules "${SCORE_FLAGS[@]}" --help
  accepts "$PIPELINES/tune" --dry-run --metric "${METRIC:-bleu}" ${TUNE_FLAGS[@]+"${TUNE_FLAGS[@]}"}
}

# accepts COMMAND... fails only if the command finds fault with its flags.
accepts() {
  local complaint
  complaint=$("$@" </dev/null 2>&1 >/dev/null) || (($? != 2)) || misuse "$complaint"
}
