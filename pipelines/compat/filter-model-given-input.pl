#!/usr/bin/env bash
# Usage: filter-model-given-input.pl DIR moses.ini TEXT [OPTION...]
#
# Stands in for Moses's script, by way of filter-rules. It writes DIR/moses.ini, and
# beside it the parts of the tables that the tokenized TEXT can use. A table that is
# compiled already stays where it is. DIR must be new, empty, or from an earlier run
# with the same moses.ini and TEXT.
#
#   -Binarizer COMMAND          compile the tables; compile-model does it, not COMMAND
#   -MinScore SCORE:LEAST,…     drop rules with a lower score, counted from 0
#   -MinNonInitialRuleCount C   drop rules with gaps and a count below C
#   -nofilter, -nogzip, -threads N
#
# -Hierarchical, -StripXml, -noStripXml and -tempdir are accepted.

# shellcheck source=pipelines/lib/base.sh
. "$(dirname "$(readlink -f "$0")")/../lib/base.sh"
. "$PIPELINES/lib/perl-options.sh"
. "$PIPELINES/lib/moses-files.sh"

compile='' least='' gap_count='' filter=yes gzip=yes
option() {
  case $1 in
    binarizer)
      [[ $2 != *-quantize* ]] || remark "-quantize has no effect: the tables keep their scores"
      compile=yes
      ;;
    minscore) least=${2// /} && check_least_scores -MinScore "$least" ;;
    minnoninitialrulecount) gap_count=$2 ;;
    filter) filter=$2 ;;
    gzip) gzip=$2 ;;
    threads) use_threads -threads "$2" ;;
  esac
}
read_perl_options 'binarizer= minscore= minnoninitialrulecount= filter! gzip! threads= hierarchical stripxml! tempdir=' "$@"
((${#ARGUMENTS[@]} == 3)) || misuse "give a directory, a moses.ini and a text; see ${0##*/} --help"
dir=$(absolute "${ARGUMENTS[0]}") config=${ARGUMENTS[1]} text=${ARGUMENTS[2]}
for file in "$config" "$text"; do [[ -r $file ]] || fail "$file: cannot be read; check the path"; done
[[ ! -f $text ]] || need_utf8 "$text"

info=$config$'\n'$text
[[ ! -e $dir || -z $(ls -A -- "$dir") || (-f $dir/info && $(<"$dir/info") == "$info") ]] ||
  fail "$dir has files that were not made from $config and $text; delete it, or choose another directory"
write_file "$dir/info" echo "$info"
rm -f -- "$dir/moses.ini"

# The decoder may take tags and word|factor for markup or for words, so both readings count.
SCRATCH=$(mktemp -d "$dir/.scratch.XXXXXX")
gzip -cdf <"$text" >"$SCRATCH/text"
sed 's/<[^ <>][^<>]*>/ /g; s/\([^ |]\)|[^ ]*/\1/g' "$SCRATCH/text" >"$SCRATCH/untagged"
texts=("$SCRATCH/text")
cmp -s "$SCRATCH/text" "$SCRATCH/untagged" || texts+=("$SCRATCH/untagged")

# filtered TABLE LEAST-SCORES GAP-COUNT
filtered() {
  filter-rules ${3:+--min-gap-count "$3"} ${filter:+"${texts[@]}"} <"$1" | edit_scores "$2" '' |
    if [[ $compile ]]; then compile-model; else cat; fi
}

# text_table sets table to the file that the feature names, unless that is compiled.
text_table() { table=$(plain_or_gzipped "$FEATURE_PATH") && [[ -f $table ]] && ! cmp -s -n 11 "$table" <(printf 'phrasepipe\0'); }

relocated "$config" "$dir" >"$SCRATCH/whole.ini"
tables=0 reorderings=0
while IFS= read -r line; do
  if split_at_path "$line" && [[ $line != *' filterable=false'* && $FEATURE_PATH != *glue-grammar* ]] && text_table; then
    name=''
    case $line in
      'PhraseDictionaryMemory '* | 'PhraseDictionarySCFG '* | 'RuleTable '*)
        name=$dir/phrase-table.0-0.$((++tables)).1
        if [[ $compile ]]; then BEFORE_PATH="PhraseDictionaryCompact ${BEFORE_PATH#* }"; else name+=${gzip:+.gz}; fi
        write_file "$name${compile:+.minphr}" filtered "$table" "$least" "$gap_count"
        ;;
      'LexicalReordering '*)
        name=${FEATURE_PATH##*/} && name=$dir/${name%.gz}.0-0.$((++reorderings))
        write_file "$name${compile:+.minlexr}" filtered "$table" '' ''
        ;;
    esac
    [[ -z $name ]] || line=$BEFORE_PATH$(path_argument "$name")$AFTER_PATH
  fi
  printf '%s\n' "$line"
done <"$SCRATCH/whole.ini" >"$SCRATCH/moses.ini"
[[ $tables -gt 0 || -z $least$gap_count ]] || fail "$config names no table in text form, so -MinScore and -MinNonInitialRuleCount cannot be applied"
mv -f -- "$SCRATCH/moses.ini" "$dir/moses.ini"
