#!/usr/bin/env bash
# Usage: mert-moses.pl SOURCE REFERENCE DECODER moses.ini [OPTION...]
#
# Stands in for Moses's tuning script, by way of pipelines/tune. It writes the tuned
# configuration to mert-work/moses.ini, with the weights that scored best on SOURCE.
# Several references are REFERENCE0, REFERENCE1, … DECODER is phrasepipe's moses.
#
#   --working-dir DIR              in place of mert-work; a run that was cut short resumes
#   --decoder-flags '…'            moses's flags; they also go into the result
#   --batch-mira, --pairwise-ranked    tune by MIRA or PRO instead of MERT
#   --batch-mira-args '…'          -J PASSES, -C STEP, -r SEED, --sctype METRIC
#   --mertargs '…'                 --sctype BLEU|CHRF|TER|PER|WER, --scconfig case:false
#   --historic-interpolation 0.1   with --pairwise-ranked
#   --nbest N, --maximum-iterations N, --inputtype N, --nocase
#   --random-restarts N, --number-of-random-directions N, --no-filter-phrase-table
#
# Options that change no result here, such as --mertdir, --rootdir, --threads, --jobs,
# --continue and --return-best-dev, are accepted. Any other is refused.

# shellcheck source=pipelines/lib/base.sh
. "$(dirname "$(readlink -f "$0")")/../lib/base.sh"
. "$PIPELINES/lib/perl-options.sh"
. "$PIPELINES/lib/moses-files.sh"

source='' reference='' decoder='' config='' work=mert-work tuner=mert interpolate='' metric=bleu seed=1
nbest=100 iterations=25 filter=yes filter_text='' decoder_flags='' input_type='' tuner_flags='--tokenize none'

option() {
  # shellcheck disable=SC2086 # lists of flags
  case $1 in
    input) source=$2 ;;
    refs) reference=$2 ;;
    decoder | config) printf -v "$1" %s "$2" ;;
    working-dir) work=$2 ;;
    nbest) nbest=$2 ;;
    maximum-iterations) iterations=$2 ;;
    decoder-flags) decoder_flags+=" $2" ;;
    inputtype) input_type=$2 ;;
    batch-mira | pairwise-ranked)
      [[ $tuner == mert || $tuner == "$1" ]] || misuse "choose one of --batch-mira and --pairwise-ranked"
      tuner=$1
      ;;
    historic-interpolation)
      [[ $2 =~ ^0?\.10*$ ]] || misuse "--historic-interpolation $2 is not supported, only 0.1"
      interpolate=yes
      ;;
    batch-mira-args | mertargs | mertmertargs | extractorargs | proargs) read_tuner_arguments "--$1" ${2//=/ } ;;
    nocase) tuner_flags+=' --lowercase' ;;
    random-restarts) need_number "--$1" "$2" && tuner_flags+=" --restarts $2" ;;
    number-of-random-directions) need_number "--$1" "$2" && tuner_flags+=" --random-directions $2" ;;
    filter-phrase-table) filter=$2 ;;
    filterfile) filter_text=$2 ;;
    filtercmd) [[ $2 != *[Mm]in[SsNn]* ]] || misuse "pruning in --filtercmd is not supported; run filter-model-given-input.pl first" ;;
    prev-aggregate-nbestlist) [[ $2 == -1 ]] || unsupported "--$1 $2" ;;
    lattice-samples) [[ $2 == 0 ]] || unsupported "--$1 $2" ;;
  esac
}

# read_tuner_arguments OPTION WORD... reads the flags meant for Moses's mert and kbmira.
read_tuner_arguments() {
  local option=$1 setting
  shift
  while (($#)); do
    case $1 in -b | --binary) shift && continue ;; esac
    case $1:${2:-} in
      -J:?* | --iters:?*) tuner_flags+=" --epochs $2" ;;
      -C:?* | --cparam:?*) # relative to kbmira's default
        tuner_flags+=" --regularization $(awk -v c="$2" 'BEGIN { if (c + 0 > 0) print 0.01 / c; else print "C=" c }')" ;;
      -r:?* | --random-seed:?*) seed=$2 ;;
      --sctype:BLEU | --sctype:CHRF | --sctype:TER | --sctype:PER | --sctype:WER) metric=$(tr '[:upper:]' '[:lower:]' <<<"$2") ;;
      --scconfig:?*)
        for setting in ${2//,/ }; do
          case $setting in
            case:false) tuner_flags+=' --lowercase' ;;
            case:true | reflen:closest) ;;
            *) unsupported "--scconfig $setting in $option" ;;
          esac
        done
        ;;
      --threads:?*) ;;
      --sctype:?*) unsupported "--sctype $2 in $option" ;;
      *) unsupported "$1 in $option" ;;
    esac
    shift 2
  done
}

read_perl_options 'input= refs= decoder= config= working-dir= nbest= maximum-iterations= decoder-flags=@ inputtype=
  batch-mira pairwise-ranked historic-interpolation= batch-mira-args=@ mertargs=@ mertmertargs=@ extractorargs=@ proargs=@
  nocase random-restarts= number-of-random-directions= filter-phrase-table! filterfile= filtercmd= prev-aggregate-nbestlist=
  lattice-samples= mertdir= rootdir= threads= jobs= queue-flags= qsubwrapper= mosesparallelcmd= old-sge cache-model= multi-moses
  continue skip-decoder return-best-dev predictable-seeds closest nonorm verbose use-config-weights-for-first-run' "$@"
if ((${#ARGUMENTS[@]} == 4)); then
  [[ -z $source$reference$decoder$config ]] || misuse "give the four files as arguments or as options, not both"
  source=${ARGUMENTS[0]} reference=${ARGUMENTS[1]} decoder=${ARGUMENTS[2]} config=${ARGUMENTS[3]} ARGUMENTS=()
fi
[[ $source && $reference && $decoder && $config && ${#ARGUMENTS[@]} == 0 ]] ||
  misuse "give a source text, its reference, the decoder and a moses.ini; see ${0##*/} --help"
case $tuner$interpolate in
  mert) ;;
  batch-mira) tuner=mira ;;
  pairwise-ranked) tuner=pro ;;
  pairwise-rankedyes) tuner=pro-interpolated ;;
  *) misuse "--historic-interpolation is supported only with --pairwise-ranked" ;;
esac

found=$(command -v -- "$decoder") || fail "$decoder: no such program; give the path of phrasepipe's moses"
grep -qE "^# (Starts phrasepipe's stand-in for moses|Stands in for Moses's decoder)" "$found" ||
  misuse "$decoder is not phrasepipe's moses, the only decoder that this script can tune; Moses's own mert-moses.pl tunes any"

references=()
if [[ -e $reference ]]; then
  references=("$reference")
else
  [[ -e ${reference}0 || ! -e $reference.ref0 ]] || reference+=.ref
  while [[ -e $reference${#references[@]} ]]; do references+=("$reference${#references[@]}"); done
  ((${#references[@]} > 0)) || fail "there is no $reference and no ${reference}0; check the path"
fi
for file in "$source" "$config"; do [[ -f $file ]] || fail "$file: no such file; check the path"; done
for file in "$source" "${references[@]}"; do [[ ! -f $file ]] || need_utf8 "$file"; done
work=$(absolute "$work")
[[ ! $config -ef $work/moses.ini ]] || misuse "the result would replace $config; choose another --working-dir"

# Each of the decoder's flags becomes a section, as in Moses's result.
sections='' names=' ' name=''
read -ra words <<<"$decoder_flags ${input_type:+-inputtype $input_type}"
for word in ${words[@]+"${words[@]}"}; do
  if [[ $word == -[!0-9.]* ]]; then
    name=${word#-} && name=${name#-}
    case $name in
      f | config | i | input-file | n-best-list | weight | weight-overwrite | weight-file | show-weights) unsupported "$word in --decoder-flags" ;;
      threads | th) ;;
      *) sections+=$'\n'"[$name]"$'\n' names+="[$name] " ;;
    esac
  elif [[ $name == threads || $name == th ]]; then
    [[ $word == all ]] || use_threads -threads "$word"
  else
    [[ -n $name ]] || misuse "$word in --decoder-flags follows no flag"
    sections+=$word$'\n'
  fi
done

# without ' [SECTION] … ' < ini
without() { awk -v names="$1" '/^\[/ { skip = index(names, " " $1 " ") } !skip'; }
with_flags() { relocated "$config" "$work" | without "$names" && printf '%s' "$sections"; }
start=$work/phrasepipe-start.ini
write_file "$start" with_flags

# Each iteration loads the tables again, so it pays to filter and compile them.
tuning=$start
if [[ $filter && ($filter_text || $(grep -A 1 -Fx '[inputtype]' "$start" || true) != *[12]) ]]; then
  SCRATCH=$work/phrasepipe-filtered tuning=$work/phrasepipe-filtered/moses.ini
  rm -rf -- "$SCRATCH"
  "$PIPELINES/compat/filter-model-given-input.pl" -Binarizer compile-model -- "$SCRATCH" "$start" "${filter_text:-$source}"
fi
"$PIPELINES/tune" --config "$tuning" --source "$source" --reference "${references[@]}" --work "$work/phrasepipe-runs" \
  --out "$work/phrasepipe-tuned.ini" --tuner "$tuner" --metric "$metric" --seed "$seed" -k "$nbest" --iterations "$iterations" \
  --tuner-flags "$tuner_flags" -- --set moses-input

result() {
  awk -F '\t' -v metric="$metric" -v source="$source" 'NR > 1 && (NR == 2 || (metric ~ /er$/ ? $2 < best : $2 > best)) { best = $2 }
    END { printf "# %s %.6f on dev %s\n\n", toupper(metric), best / 100, source }' "$work/phrasepipe-runs/log.tsv"
  without ' [weight] [weight-file] [weight-overwrite] ' <"$start"
  echo
  awk '/^\[/ { keep = $1 == "[weight]" } keep' "$work/phrasepipe-tuned.ini"
}
write_file "$work/moses.ini" result
rm -f -- "$start" "$work/phrasepipe-tuned.ini"
