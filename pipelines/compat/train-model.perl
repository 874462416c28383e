#!/usr/bin/env bash
# Usage: train-model.perl -root-dir DIR -corpus STEM -f SOURCE -e TARGET -lm 0:ORDER:FILE [OPTION...]
#
# Stands in for Moses's training script. From the tokenized STEM.SOURCE and STEM.TARGET
# it makes the tables and DIR/model/moses.ini. align-words does the work of GIZA++,
# which need not be installed. The steps, and what they write in DIR:
#
#   1  nothing; it checks the corpus     5  model/extract.sorted.gz
#   2  giza.E-F/E-F.A3.final.gz and      6  model/phrase-table.gz or rule-table.gz
#      giza.F-E/F-E.A3.final.gz          7  model/reordering-table.TYPE.gz
#   3  model/aligned.HEURISTIC           8  nothing; there are no factors
#   4  model/lex.f2e and lex.e2f         9  model/moses.ini
#
#   -first-step N, -last-step N, -do-steps 1-3,9
#   -alignment HEURISTIC        default grow-diag-final
#   -reordering TYPE,…          such as msd-bidirectional-fe or hier-mslr-bidirectional-fe
#   -max-phrase-length N, -distortion-limit N, -hierarchical, -glue-grammar
#   -score-options '…'          --GoodTuring, --KneserNey, --NoLex, --OnlyDirect, --PhraseCount,
#                               --MinScore, --MinCount, --MinCountHierarchical
#   -extract-options '…'        --MaxSpan, --MaxSymbolsSource, --MaxNonTerm, --MinHoleSource
#   -direction 1|2, -cores N, -temp-dir DIR, -sort-buffer-size SIZE
#   -model-dir, -config, -giza-e2f, -giza-f2e, -giza-extension, -alignment-file,
#   -alignment-stem, -lexical-file, -extract-file, -phrase-translation-table,
#   -reordering-table, -glue-grammar-file    other places for the files
#   -additional-ini, -additional-ini-file, -config-add-feature-lines,
#   -config-add-weight-lines, -lmodel-oov-feature, -num-lattice-features,
#   -lexical-reordering-default-scores, -dont-tune-glue-grammar    additions to moses.ini
#
# Options that change no result, such as -mgiza, -external-bin-dir, -parallel and
# -parts, are accepted. Those for factors, syntax and GIZA++'s models are refused.

# shellcheck source=pipelines/lib/base.sh
. "$(dirname "$(readlink -f "$0")")/../lib/base.sh"
. "$PIPELINES/lib/perl-options.sh"
. "$PIPELINES/lib/moses-files.sh"
. "$PIPELINES/lib/moses-training-options.sh"
. "$PIPELINES/lib/moses-training-ini.sh"

read_training_options "$@"

# needs FILE STEP prints the name of a file that an earlier step makes.
needs() { plain_or_gzipped "$1" || fail "$1 is missing; run step $2 first"; }

pairs() { pair-lines "$SOURCE_TEXT" "$TARGET_TEXT"; }

aligned_pairs() {
  local links
  links=$(needs "$ALIGNMENT_FILE" 3)
  pairs >"$SCRATCH/pairs"
  giza-merge --forward "$links" --pairs "$SCRATCH/pairs" | awk -f "$PIPELINES/lib/escape-table-words.awk"
}

# a3 forward|reverse prints one direction of the alignment as GIZA++ would.
a3() {
  align-words --model "$SCRATCH/aligner" --links "$1" <"$SCRATCH/pairs" | awk -F '\t' -v direction="$1" -f "$PIPELINES/lib/giza-a3.awk"
}

# align_direction forward|reverse FILE. Like Moses, it keeps a file that is there
# already, but only if that file is about the same sentences.
align_direction() {
  local squeeze='s/  */ /g; s/^ //; s/ $//; s/ *\t */\t/'
  if [[ -f $2 ]] && cmp -s <(giza-merge "--$1" "$2" 2>/dev/null | cut -f 1,2) <(sed "${squeeze//\\t/$'\t'}" "$SCRATCH/pairs"); then
    remark "keeping $2, which aligns this corpus"
    return
  fi
  [[ -f $SCRATCH/aligner ]] || align-words train --output "$SCRATCH/aligner" <"$SCRATCH/pairs"
  write_file "$2" a3 "$1"
}

symmetrized() {
  local forward reverse
  forward=$(needs "$FORWARD_A3" 2)
  reverse=$(needs "$REVERSE_A3" 2)
  case $HEURISTIC in
    tgttosrc) giza-merge --links-only --forward "$forward" ;;
    srctotgt) giza-merge --links-only --reverse "$reverse" ;;
    *) giza-merge --links-only --forward "$forward" --reverse "$reverse" --heuristic "${HEURISTIC/intersection/intersect}" ;;
  esac
}

extract() { extract-rules "${EXTRACT_FLAGS[@]}" "$@" <"$SCRATCH/aligned"; }
sorted_extract() { extract --format moses | sort -T "$SCRATCH" ${SORT_SIZE:+-S "$SORT_SIZE"}; }

score() {
  needs "$LEXICON.f2e" 4 >/dev/null
  score-rules --lexicon "$LEXICON" --format moses --temp-dir "$SCRATCH" "$@"
}

rule_table() {
  local counts
  counts=$(needs "$EXTRACT.sorted" 5)
  score --override ${SCORE_FLAGS[@]+"${SCORE_FLAGS[@]}"} <"$counts" |
    if [[ $LEAST_COUNT ]]; then filter-rules --min-count "$LEAST_COUNT"; else cat; fi | edit_scores "$LEAST_SCORES" "$KEPT_SCORES"
}

if runs 1 || runs 2 || runs 4 || runs 5 || runs 6 || runs 7; then
  mkdir -p -- "$TEMP_DIR"
  SCRATCH=$(mktemp -d "$TEMP_DIR/.scratch.XXXXXX")
fi
if runs 1 || runs 2; then pairs >"$SCRATCH/pairs"; fi
if runs 2; then
  [[ $DIRECTION == 1 ]] || align_direction forward "$FORWARD_A3.gz"
  [[ $DIRECTION == 2 ]] || align_direction reverse "$REVERSE_A3.gz"
fi
if runs 3; then write_file "$ALIGNMENT_FILE" symmetrized; fi
if runs 4 || runs 5; then aligned_pairs >"$SCRATCH/aligned"; fi
if runs 4; then
  mkdir -p -- "$(dirname -- "$LEXICON")"
  for way in f2e e2f; do score-lexicon --format moses --direction $way --output "$LEXICON.$way" <"$SCRATCH/aligned"; done
fi
if runs 5; then
  write_file "$EXTRACT.sorted.gz" sorted_extract
  # Moses's extract file has no orientations, so each reordering model has counts of its own.
  for type in $REORDERINGS; do extract --reordering "$type" --output "$EXTRACT.$type.lz4"; done
  [[ -z $GLUE ]] || write_file "$GLUE" glue_grammar
fi
if runs 6; then write_file "$TABLE" rule_table; fi
if runs 7; then
  for type in $REORDERINGS; do
    counts=$(needs "$EXTRACT.$type.lz4" 5)
    mkdir -p -- "$(dirname -- "$REORDERING_STEM")"
    score --reordering "$type" --reordering-table "$REORDERING_STEM.$type.gz" <"$counts" >/dev/null
  done
fi
if runs 9; then write_file "$CONFIG" starting_configuration; fi
