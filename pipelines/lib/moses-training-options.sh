# shellcheck shell=bash
# The command line of compat/train-model.perl.
# shellcheck disable=SC2034 # the variables are for the script that sources this

WITHOUT_EFFECT='external-bin-dir= bin-dir= scripts-root-dir= corpus-dir= mgiza mgiza-cpus= snt2cooc= parallel parts=
  sort-batch-size= sort-compress= sort-parallel= verbose debug dont-zip continue'
ONLY_AS_DEFAULT='alignment-factors= translation-factors= reordering-factors= decoding-steps= input-factor-max=
  factor-delimiter= reordering-smooth= giza-option= final-alignment-model='
TRAINING_OPTIONS="$WITHOUT_EFFECT $ONLY_AS_DEFAULT root-dir= corpus= f= e= lm=@ first-step= last-step= do-steps=
  alignment= reordering= max-phrase-length= distortion-limit= hierarchical glue-grammar score-options=@ extract-options=@
  direction= cores= temp-dir= sort-buffer-size= model-dir= config= giza-e2f= giza-f2e= giza-extension= hmm-align
  alignment-file= alignment-stem= lexical-file= extract-file= phrase-translation-table= reordering-table= glue-grammar-file=
  additional-ini=@ additional-ini-file= config-add-feature-lines= config-add-weight-lines= lmodel-oov-feature
  num-lattice-features= lexical-reordering-default-scores= dont-tune-glue-grammar"

LANGUAGE_MODELS=() SCORE_OPTIONS='' EXTRACT_OPTIONS='' ADDITIONAL_INI=''

# option keeps the value of -some-name in given_some_name.
option() {
  case $1 in
    lm) LANGUAGE_MODELS+=("$2") ;;
    score-options) SCORE_OPTIONS+=" $2" ;;
    extract-options) EXTRACT_OPTIONS+=" $2" ;;
    additional-ini) ADDITIONAL_INI+=${ADDITIONAL_INI:+ }$2 ;;
    cores) use_threads -cores "$2" ;;
    first-step | last-step | max-phrase-length | num-lattice-features) need_number "-$1" "$2" ;;
    alignment-factors | translation-factors | reordering-factors) only "$@" 0-0 ;;
    decoding-steps) only "$@" t0 ;;
    input-factor-max) only "$@" 0 ;;
    factor-delimiter) only "$@" '|' ;;
    reordering-smooth) only "$@" 0.5 ;;
    final-alignment-model) [[ $2 == 4 ]] || only "$@" hmm ;;
    direction) [[ $2 == [012] ]] || misuse "-direction is 1 or 2" ;;
  esac
  printf -v "given_${1//-/_}" %s "$2"
}

# only NAME VALUE SUPPORTED
only() { [[ $2 == "$3" ]] || misuse "-$1 $2 is not supported, only -$1 $3"; }

runs() { [[ $STEPS == *$1* ]]; }

read_training_options() {
  read_perl_options "$TRAINING_OPTIONS" "$@"
  ((${#ARGUMENTS[@]} == 0)) || remark "ignoring ${ARGUMENTS[*]}, which follows no option"
  [[ -n ${given_f:-} && -n ${given_e:-} ]] || misuse "-f and -e, the two languages, are needed; see ${0##*/} --help"
  HIERARCHICAL=${given_hierarchical:-} DIRECTION=${given_direction:-0} SORT_SIZE=${given_sort_buffer_size:-}
  HEURISTIC=${given_alignment:-grow-diag-final}
  read_steps "${given_do_steps:-${given_first_step:-1}-${given_last_step:-9}}"
  if runs 3 && ! [[ $HEURISTIC =~ ^(intersect|intersection|union|grow|grow-diag|grow-diag-final|grow-diag-final-and|srctotgt|tgttosrc)$ ]]; then
    unsupported "-alignment $HEURISTIC"
  fi
  if runs 2 && [[ -n ${given_giza_option:-} ]]; then misuse "-giza-option is not supported, since align-words does the work of GIZA++"; fi
  read_reorderings "${given_reordering:-distance}"
  # shellcheck disable=SC2086 # lists of flags
  {
    read_extract_options $EXTRACT_OPTIONS
    read_score_options $SCORE_OPTIONS
  }
  place_files
  if runs 1 || runs 2 || runs 4 || runs 5; then
    [[ -n ${given_corpus:-} ]] || misuse "-corpus STEM is needed"
    SOURCE_TEXT=$(corpus_file "$given_corpus.$given_f") && TARGET_TEXT=$(corpus_file "$given_corpus.$given_e") || exit
  fi
  if runs 9; then starting_configuration >/dev/null; fi # its faults show before the long steps
}

corpus_file() {
  local file
  file=$(plain_or_gzipped "$1") || fail "$1: no such file; a corpus is STEM.$given_f and STEM.$given_e"
  [[ ! -f $file ]] || need_utf8 "$file"
  echo "$file"
}

read_steps() {
  local range step
  STEPS=''
  for range in ${1//,/ }; do
    [[ $range =~ ^[1-9](-[1-9])?$ && ${range%-*} -le ${range#*-} ]] || misuse "the steps run from 1 to 9, in that order; $range will not do"
    for ((step = ${range%-*}; step <= ${range#*-}; step++)); do STEPS+=$step; done
  done
}

# read_reorderings spells out each type, as in wbe-msd-bidirectional-fe.
read_reorderings() {
  local type part model classes direction sides
  REORDERINGS=''
  for type in ${1//,/ }; do
    [[ $type != distance ]] || continue
    model=wbe classes='' direction=backward sides=''
    for part in ${type//-/ }; do
      case $part in
        wbe | phrase | hier) model=$part ;;
        msd | mslr | monotonicity | leftright | orientation) classes=${part/orientation/msd} ;;
        backward | forward | bidirectional | unidirectional) direction=${part/unidirectional/backward} ;;
        f | fe) sides=$part ;;
        allff) ;;
        *) unsupported "$part in -reordering" ;;
      esac
    done
    [[ -n $classes && -n $sides ]] || misuse "-reordering $type is not complete; write it like msd-bidirectional-fe"
    REORDERINGS+=" $model-$classes-$direction-$sides"
  done
  [[ -z $REORDERINGS || -z $HIERARCHICAL ]] || misuse "-reordering does not go with -hierarchical, whose rules do the reordering"
}

read_extract_options() {
  EXTRACT_FLAGS=(--grammar phrase)
  [[ -z $HIERARCHICAL ]] || EXTRACT_FLAGS=(--grammar hiero)
  EXTRACT_FLAGS+=(${given_max_phrase_length:+--max-span "$given_max_phrase_length"})
  while (($#)); do
    case $1 in
      --MaxSpan) EXTRACT_FLAGS+=(--max-span) ;;
      --MaxSymbolsSource) EXTRACT_FLAGS+=(--max-symbols) ;;
      --MaxNonTerm) EXTRACT_FLAGS+=(--max-gaps) ;;
      --MinHoleSource) EXTRACT_FLAGS+=(--min-hole) ;;
      --GZOutput) shift && continue ;;
      *) unsupported "$1 in -extract-options" ;;
    esac
    need_number "$1" "${2:-}"
    EXTRACT_FLAGS+=("$2") && shift 2
  done
}

# read_score_options leaves KEPT_SCORES empty if the table has the usual four.
read_score_options() {
  local kept='0 1 2 3' constant=''
  SCORE_FLAGS=() LEAST_SCORES='' LEAST_COUNT=''
  while (($#)); do
    case ${1#"${1%%[!-]*}"} in
      GoodTuring) SCORE_FLAGS+=(--smoothing good-turing) ;;
      KneserNey) SCORE_FLAGS+=(--smoothing kneser-ney) ;;
      NoLex) kept=${kept//[13]/} ;;
      OnlyDirect) kept=${kept//[01]/} ;;
      PhraseCount) constant=' e' ;;
      MinScore) check_least_scores "$1" "${2:-}" && LEAST_SCORES+=${LEAST_SCORES:+,}$2 && shift ;;
      MinCount) need_value "$@" && LEAST_COUNT=$2 && shift ;;
      MinCountHierarchical) need_value "$@" && SCORE_FLAGS+=(--min-gap-count "$2") && shift ;;
      *) unsupported "$1 in -score-options" ;;
    esac
    shift
  done
  KEPT_SCORES=$kept$constant SCORE_COUNT=$(($(wc -w <<<"$KEPT_SCORES")))
  [[ $KEPT_SCORES != '0 1 2 3' ]] || KEPT_SCORES=''
}

place_files() {
  local root=${given_root_dir:-.} model extension=A3.final kind=phrase f=$given_f e=$given_e
  model=$(absolute "${given_model_dir:-$root/model}")
  [[ -z ${given_hmm_align:-} && ${given_final_alignment_model:-} != hmm ]] || extension=Ahmm.5
  [[ -z $HIERARCHICAL ]] || kind=rule
  FORWARD_A3=${given_giza_e2f:-$root/giza.$e-$f}/$e-$f.${given_giza_extension:-$extension}
  REVERSE_A3=${given_giza_f2e:-$root/giza.$f-$e}/$f-$e.${given_giza_extension:-$extension}
  ALIGNMENT_FILE=${given_alignment_stem:-${given_alignment_file:-$model/aligned}}.$HEURISTIC
  LEXICON=${given_lexical_file:-$model/lex} EXTRACT=${given_extract_file:-$model/extract}
  CONFIG=${given_config:-$model/moses.ini} TEMP_DIR=${given_temp_dir:-$model}
  REORDERING_STEM=$(absolute "${given_reordering_table:-$model/reordering-table}")
  GLUE=${given_glue_grammar:+$(absolute "${given_glue_grammar_file:-$model/glue-grammar}")}
  # A table's name may be followed by :TYPE:SCORES, for the configuration.
  IFS=: read -r TABLE_PATH TABLE_TYPE TABLE_SCORES <<<"$(absolute "${given_phrase_translation_table:-$model/$kind-table.gz}")"
  TABLE=${TABLE_PATH%.gz}.gz
}
