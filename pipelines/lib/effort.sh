# shellcheck shell=bash
# How wide the chart must search depends on the languages: from German a tenth of the
# usual effort finds the same translations, and from Japanese even more effort gains.
# These print a configuration with the search that suits the dev set.

# least_effort CONFIG is for speed, at little loss of quality.
least_effort() {
  choose_effort "$1" '30 45 70 110 200' list-margin=7
}

# ample_effort CONFIG is for quality.
ample_effort() {
  choose_effort "$1" 200 list-margin=8 cube-pruning-pop-limit=1000 stack=500 beam-threshold=0.1
}

# choose_effort CONFIG 'POP-LIMIT...' SETTING... takes the first pop limit that does as well as
# the wide search of the settings, or else that. BLEU on a dev set is too noisy to tell. So a
# narrow search must find nearly all of the ten best translations, which a reranker chooses from.
choose_effort() {
  local pops
  awk '(words += NF) > 3000 && NR > 1 { exit } 1' dev.source >"$SCRATCH/sample"
  with_settings "${@:3}" <"$1" >"$SCRATCH/wide.ini"
  sample_lists wide >"$SCRATCH/wanted"
  for pops in $2; do
    with_settings "cube-pruning-pop-limit=$pops" beam-threshold=0.2 <"$1" >"$SCRATCH/narrow.ini"
    sample_lists narrow >"$SCRATCH/found"
    case $(awk -f "$PIPELINES/lib/list-recall.awk" "$SCRATCH/wanted" "$SCRATCH/found") in
      enough) cat "$SCRATCH/narrow.ini" && return ;;
      hopeless) break ;;
    esac
  done
  cat "$SCRATCH/wide.ini"
}

sample_lists() {
  decode-kbest -f "$SCRATCH/$1.ini" -k 100 --format moses <"$SCRATCH/sample"
}

# with_settings SECTION=VALUE... replaces or adds sections of a configuration.
with_settings() {
  awk -v settings="$*" 'BEGIN { for (i = split(settings, each, "[ =]"); i > 0; i -= 2) {
      new["[" each[i - 1] "]"]; printf "[%s]\n%s\n\n", each[i - 1], each[i] } }
    /^\[/ { other = !($0 in new) } other'
}

# has_narrow_search CONFIG: whether its search is no wider than that of tuning.
has_narrow_search() {
  awk 'last == "[cube-pruning-pop-limit]" { narrow = $1 <= 200 } { last = $0 } END { exit !narrow }' "$1"
}
