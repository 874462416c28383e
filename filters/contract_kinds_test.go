package filters

import (
	"regexp"
	"slices"
	"strings"

	"phrasepipe/common/sys/testkit"
)

// streams has a file of each kind, and the filter that a message must name when
// another filter cannot use it.
var streams = map[string]string{
	"de.text":       "pair-lines|decode-kbest|train-lm|this filter reads",
	"both.pairs":    "align-words|cut -f|this filter reads",
	"both.aligned":  "extract-rules|cut -f|this filter reads",
	"phrase.counts": "score-rules",
	"phrase.rules":  "decode-kbest",
	"lexicon.tsv":   "score-rules",
	"lm.arpa":       "score-lm",
	"de.kbest":      "best|this filter reads",
	"de.plf":        "decode-kbest --lattices|expand-lattice",
	"truecaser.bin": "--model|truecaser. file",
	"moses.ini":     "decode-kbest -f",
	"memory.tmx":    "pair-lines|this filter reads",
	"messages.po":   "pair-lines|this filter reads",
	"table.csv":     "pair-lines|this filter reads",
}

// kindFiles adds the kinds that no filter writes.
const kindFiles = `
echo '<tmx><body><tu><tuv xml:lang="de"><seg>ja</seg></tuv><tuv xml:lang="en"><seg>yes</seg></tuv></tu></body></tmx>' > memory.tmx
printf 'msgid "yes"\nmsgstr "ja"\n' > messages.po
printf 'de,en\nja,yes\n"nein, danke",no\n' > table.csv
`

// mayAccept lists, for a filter of each kind, the other streams that make sense to it.
var mayAccept = map[string][]string{
	"text":    {"both.pairs", "table.csv"},
	"pairs":   {"both.aligned", "phrase.counts", "phrase.rules", "lexicon.tsv"},
	"aligned": {"phrase.counts"},
	"rules":   {"lm.arpa"},
	"arpa":    {"phrase.rules"},
}

var (
	// keepsTabs matches the filters of words that work on any table.
	keepsTabs = regexp.MustCompile(`^(tokenize train|truecase|segment-|map-words|tag-words|split-compounds)`)
	// takesAnyText matches those that change single characters or copy lines, in a stream
	// of any form, and those that must take whatever a user wants translated.
	takesAnyText = regexp.MustCompile(`^(lowercase|normalize-text|pair-lines|convert-sgml|\S+-system)|--reversible|--column`)
	// takesBoth matches those that score text and k-best lists alike.
	takesBoth = regexp.MustCompile(`^(bleu|report)`)
)

// checkOtherKinds gives the filter the start of every other kind of stream. It must
// make sense of it, or stop and name the filter that belongs between.
func checkOtherKinds(t trial) {
	if _, known := streams[t.input]; !known && t.input != "en.text" && t.input != "other.arpa" || takesAnyText.MatchString(t.command) {
		return
	}
	for file, advice := range streams {
		if strings.HasSuffix(file, "."+t.kind()) {
			continue
		}
		lines := strings.SplitAfter(t.read(file), "\n")
		if !strings.HasSuffix(file, ".arpa") && !strings.HasSuffix(file, ".bin") {
			lines = lines[:min(len(lines), 30)]
		}
		accepted := slices.Contains(mayAccept[t.kind()], file) ||
			keepsTabs.MatchString(t.command) && t.kind() == "text" && slices.Contains(mayAccept["pairs"], file) ||
			strings.HasPrefix(t.command, "tune-weights online") && file == "de.plf" || // its moses.ini may ask for lattices
			takesBoth.MatchString(t.command) && slices.Contains([]string{"de.text", "de.kbest", "both.pairs", "table.csv"}, file)
		if accepted {
			continue
		}
		got := t.run("CMD", strings.Join(lines, ""))
		named, err := regexp.MatchString(`(this is|looks like) .*(`+advice+`)`, got.stderr)
		testkit.Check(t, err)
		warns := t.kind() == "counts" && file == "both.aligned" // a list of whole-line rules is valid
		if got.status != 1 && !warns || !named {
			t.Errorf("given %s: exit status %d and %q; want 1 and %q", file, got.status, got.stderr, advice)
		}
	}
}
