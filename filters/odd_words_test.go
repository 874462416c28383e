package filters

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"phrasepipe/common/sys/testkit"
)

// oddPieces could be taken for a byte-order mark, packed data, or a format's own syntax.
var oddPieces = []string{
	"\ufeff", "BZh91AY&SY", "P*M\x18", "\x04\"M\x18", "PK\x03\x04", "\u200b", "\u00a0",
	`\data\`, `\end\`, `\`, "#", "<s>", "NULL", "[X,1]", "|||", `{"`, "(((", `"`, "0-0",
}

// relay sends $(cat word) through every stream. It starts a sentence of both sides, and
// so comes first in many a line and file. The space keeps it whole in our own input.
const relay = `
word=$(cat word)
same() { cmp <(printf ' %s\n' "$word" | map-words surface) -; }
printf ' %s\n' "$word" "$word eins" "eins zwei $word" | map-words surface > de
printf ' %s\n' "$word" "$word one" "one two $word" | map-words surface > en

cluster-words --classes 2 < de > classes
[[ $(map-words class:classes < de) != *UNK* ]]
truecase train --format moses < en > truecaser
truecase --model truecaser < en | cmp - en
train-lm --order 2 < en > lm.arpa 2> /dev/null
[[ $(score-lm lm.arpa --fields oov < en | sort -u) == 0 ]]

pair-lines de en | clean-pairs --keep-copies | pair-lines --split de2 en2
cmp de de2
cmp en en2
pair-lines de en | align-words | pair-lines --split de2 en2
cmp de de2
printf '0-0\n0-0 1-1\n0-0 1-1 2-2\n' | paste <(pair-lines de en) - > aligned
score-lexicon < aligned > lexicon
extract-rules --grammar phrase < aligned | score-rules --lexicon lexicon | filter-rules de | compile-model > rules.tsv
head -n 1 de | decode-kbest -f "$ROOT/testdata/example.ini" | mbr | best | same
decode-kbest -f "$ROOT/testdata/example.ini" < de | best | cmp - en
`

func TestWhatOneFilterWritesTheNextReads(t *testing.T) {
	t.Parallel()
	words := append([]string{"\ufeff\ufeff", "\ufeffa"}, oddPieces...)
	for seed := range 5 {
		words = append(words, strings.Join(rapid.SliceOfN(rapid.SampledFrom(oddPieces), 2, 3).Example(seed), ""))
	}
	for _, word := range words {
		t.Run(word, func(t *testing.T) {
			dir := t.TempDir()
			testkit.Check(t, os.WriteFile(filepath.Join(dir, "word"), []byte(word), 0o600))
			shell(t, dir, "trap 'echo \"failed: $BASH_COMMAND\" >&2' ERR"+relay)
		})
	}
}
