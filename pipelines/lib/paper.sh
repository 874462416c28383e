# shellcheck shell=bash
# Sourced by the papers' recipes. A recipe defines the function system, whose steps
# depend on some variables, and then lists the rows of the paper's comparison.
# Each row is a whole system in work/rows/N. A step that another row has done is taken
# from there, so only the steps that differ are run.

. "$(dirname "${BASH_SOURCE[0]}")/recipe.sh"
. "$PIPELINES/lib/speech-steps.sh"

read_options "$@"
[[ -z $SYSTEM$EXPORT_MOSES$LINKS ]] || misuse "--system, --export-moses and --links are for train; the paper decides them here"
((${#MONO[@]} + ${#DICTIONARIES[@]} == 0)) || misuse "--mono and --dictionary are for train; the paper decides its data here"
start_recipe "$@"
LABELS=()

# contrast LABEL [VARIABLE=VALUE...] builds a row with those changes, and translates the test set.
contrast() {
  say "== $1"
  LABELS+=("$1")
  (
    SYSTEM_DIR=$PWD/rows/${#LABELS[@]} SIBLINGS=("$PWD"/rows/*/work)
    enter_workshop "$SYSTEM_DIR/work"
    assign "${@:2}"
    system
    finish
    if [[ -n $RECOGNIZER_PATHS ]]; then
      translate_lattices
    else
      step "translate test" ../settings "$RAW/test.source" "$RAW/test.dialogue" -- write_test
    fi
  )
}

write_test() {
  translate_test .. >"$NEW/test.out"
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

# submit chooses the latest row as the system that translate will use.
submit() {
  SUBMITTED=rows/${#LABELS[@]}
}

# leave_out_row keeps the latest row out of the comparison.
leave_out_row() {
  unset "LABELS[${#LABELS[@]} - 1]"
}

# compare puts that system in place with a report of all rows, and prints their scores,
# with p-values against the first.
compare() {
  local n systems=() curves=() files=()
  for n in "${!LABELS[@]}"; do
    files+=("rows/$((n + 1))/work/"{test.out,tuning.tsv})
    systems+=(--system "rows/$((n + 1))/work/test.out" --name "${LABELS[n]}")
    curves+=(--tuning "rows/$((n + 1))/work/tuning.tsv")
  done
  step "report" "${files[@]}" "${TEST_TARGETS[@]}" -- write_comparison --title "${0##*/}" "${systems[@]}" "${curves[@]}"
  publish "$OUT" report.html --from "$SUBMITTED" <"$SUBMITTED/settings"
  say "trained in $(since "$STARTED")"
  [[ -n $TEST ]] || echo "These are scores on the dev set, which tuning has seen; give --test STEM for fair ones."
  on_test bleu --metric bleu,nist "${systems[@]}"
}

write_comparison() {
  on_test report "$@" >"$NEW/report.html"
}

# analyse_errors prints the 2012 paper's table 7 for the submitted system, on the dev set.
analyse_errors() (
  enter_workshop "$SUBMITTED/work"
  mkdir -p "$SCRATCH"
  awk -F '\t' '{ n = split($1, words, " ") }
    NR == FNR { for (i = 1; i <= n; i++) known[words[i]]; next }
    { for (i = 1; i <= n; i++) unknown += !(words[i] in known); total += n }
    END { printf "unknown words: %.2f%%\n", 100 * unknown / (total ? total : 1) }' aligned.tsv dev.source
  decode-kbest -f moses.ini --force "${REFERENCES[0]}" <dev.source |
    awk '/"text"/ { reached++ } END { printf "references that forced decoding reaches: %.1f%%\n", 100 * reached / NR }'
  cat "${REFERENCES[@]}" | estimate 5 >"$SCRATCH/cheat.arpa"
  decode-kbest -f moses.ini --set "feature-overwrite=LM0 path=$SCRATCH/cheat.arpa" <dev.source >"$SCRATCH/cheat.kbest"
  echo "dev BLEU: $(dev_bleu dev.kbest); with a language model of the references: $(dev_bleu "$SCRATCH/cheat.kbest")"
)
