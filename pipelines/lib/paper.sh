# shellcheck shell=bash
# Sourced by the papers' recipes. A recipe defines the function system, whose steps
# depend on some variables, and then lists the rows of the paper's comparison.
# Each row is a whole system in work/rows/N, which starts with the files of the row
# before, so that only the steps that differ are run.

. "$(dirname "${BASH_SOURCE[0]}")/recipe.sh"

[[ -z $SYSTEM$EXPORT_MOSES$LINKS ]] || misuse "--system, --export-moses and --links are for train; the paper decides them here"
LABELS=()

# contrast LABEL [VARIABLE=VALUE...] builds a row with those changes, and translates the test set.
contrast() {
  local to=work/rows/$((${#LABELS[@]} + 1))
  say "== $1"
  [[ -d $to || ${#LABELS[@]} == 0 ]] || link_files "work/rows/${#LABELS[@]}" "$to"
  LABELS+=("$1")
  mkdir -p "$to"
  (
    cd "$to" || exit
    start_steps
    assign "${@:2}"
    system
    finish
    translate_test >work/test.partial && mv work/test.partial work/test.out
  )
}

# row is contrast, and its changes stay for the rows below.
row() {
  contrast "$@"
  assign "${@:2}"
}

# reranked_row is row, unless --no-rerank was given.
reranked_row() {
  [[ -z $RERANK ]] || row "$@"
}

assign() {
  local change
  for change; do printf -v "${change%%=*}" %s "${change#*=}"; done
}

# link_files FROM TO. Steps replace files and never change them, so rows can share
# them; the tuning loop's own files do change.
link_files() {
  local file
  (cd "$1" && find . -type f ! -path '*/tuning/*' ! -name settings) | while read -r file; do
    mkdir -p "$2/${file%/*}"
    ln -f "$1/$file" "$2/$file" 2>/dev/null || cp "$1/$file" "$2/$file"
  done
}

# submit makes the latest row the system that translate uses.
submit() {
  local from=work/rows/${#LABELS[@]} file
  rm -f settings
  for file in "$from"/*; do
    [[ -d $file || $file == */settings ]] || ln -f "$file" . 2>/dev/null || cp "$file" .
  done
  cp "$from/settings" work/settings && mv work/settings settings
  SUBMITTED=$from
}

# compare prints the rows' scores, with p-values against the first, and makes report.html.
compare() {
  local n systems=() names=() curves=()
  for n in "${!LABELS[@]}"; do
    systems+=(--system "work/rows/$((n + 1))/work/test.out") names+=(--name "${LABELS[n]}")
    curves+=(--tuning "work/rows/$((n + 1))/work/tuning.tsv")
  done
  on_test report --title "${0##*/}" "${systems[@]}" "${names[@]}" "${curves[@]}" --output report.html
  say "trained in $(since "$STARTED")"
  [[ -n $TEST ]] || echo "These are scores on the dev set, which tuning has seen; give --test STEM for fair ones."
  on_test bleu --metric bleu,nist "${systems[@]}" "${names[@]}"
}

# analyse_errors prints the 2012 paper's table 7 for the submitted system, on the dev set.
analyse_errors() (
  cd "$SUBMITTED" || exit
  start_steps
  mkdir -p "$SCRATCH"
  awk -F '\t' '{ n = split($1, words, " ") }
    NR == FNR { for (i = 1; i <= n; i++) known[words[i]]; next }
    { for (i = 1; i <= n; i++) unknown += !(words[i] in known); total += n }
    END { printf "unknown words: %.2f%%\n", 100 * unknown / (total ? total : 1) }' work/aligned.tsv work/dev.source
  decode-kbest -f moses.ini --force "${REFERENCES[0]}" <work/dev.source |
    awk '/"text"/ { reached++ } END { printf "references that forced decoding reaches: %.1f%%\n", 100 * reached / NR }'
  cat "${REFERENCES[@]}" | estimate 5 >"$SCRATCH/cheat.arpa"
  decode-kbest -f moses.ini --set "feature-overwrite=LM0 path=$SCRATCH/cheat.arpa" <work/dev.source >"$SCRATCH/cheat.kbest"
  echo "dev BLEU: $(dev_bleu work/dev.kbest); with a language model of the references: $(dev_bleu "$SCRATCH/cheat.kbest")"
)
