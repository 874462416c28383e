# shellcheck shell=bash
# How wide the chart must search depends on the languages: from German a twentieth of the
# usual effort finds the same translations, and from Japanese it does not.

# least_effort CONFIG prints it with the narrowest search that loses nothing. BLEU on a dev
# set is too noisy to tell that. So a narrow search must find nearly all of the ten best
# translations of the widest, which are those that a reranker chooses from.
least_effort() {
  local pops
  awk '(words += NF) > 3000 && NR > 1 { exit } 1' dev.source >"$SCRATCH/sample"
  with_setting list-margin 7 <"$1" >"$SCRATCH/widest.ini"
  sample_lists widest >"$SCRATCH/wanted"
  for pops in 30 45 70 110 200; do
    with_setting beam-threshold 0.2 <"$1" | with_setting cube-pruning-pop-limit "$pops" >"$SCRATCH/narrow.ini"
    sample_lists narrow >"$SCRATCH/found"
    case $(awk -f "$PIPELINES/lib/list-recall.awk" "$SCRATCH/wanted" "$SCRATCH/found") in
      enough) cat "$SCRATCH/narrow.ini" && return ;;
      hopeless) break ;;
    esac
  done
  cat "$SCRATCH/widest.ini"
}

sample_lists() {
  decode-kbest -f "$SCRATCH/$1.ini" -k 100 --format moses <"$SCRATCH/sample"
}

# with_setting SECTION VALUE replaces or adds a section of a configuration.
with_setting() {
  awk -v name="[$1]" -v value="$2" 'BEGIN { printf "%s\n%s\n\n", name, value } /^\[/ { other = $0 != name } other'
}
