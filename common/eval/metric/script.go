package metric

import (
	"fmt"
	"unicode"
)

// unspacedScripts are written without spaces between words, each with the flags that
// cut it. Kana come first, since Japanese has Han characters too.
var unspacedScripts = [...]struct {
	name, advice string
	tables       []*unicode.RangeTable
}{
	{"Japanese", "--tokenize ja-mecab (or -l ja)", []*unicode.RangeTable{unicode.Hiragana, unicode.Katakana}},
	{"Chinese", "--tokenize zh (or -l zh)", []*unicode.RangeTable{unicode.Han}},
	{"text", "--tokenize char", []*unicode.RangeTable{unicode.Thai, unicode.Lao, unicode.Khmer, unicode.Myanmar, unicode.Tibetan}},
}

// unspacedScript finds the script of references that mostly lack spaces between words.
func unspacedScript(references [][]string) (script int, ok bool) {
	const sample, lettersPerWord = 500, 6
	var counts [len(unspacedScripts)]int
	letters, unspaced, spaces := 0, 0, 0
	for i := 0; i < len(references); i += 1 + len(references)/sample {
		afterUnspaced, afterSpace := false, false
		for _, c := range references[i][0] {
			if unicode.IsSpace(c) {
				afterSpace = true
			}
			if !unicode.IsLetter(c) {
				continue
			}
			isUnspaced := false
			for s := 0; s < len(counts) && c > unicode.MaxLatin1; s++ {
				if unicode.In(c, unspacedScripts[s].tables...) {
					counts[s], unspaced, isUnspaced = counts[s]+1, unspaced+1, true
				}
			}
			if letters++; isUnspaced && afterUnspaced && afterSpace {
				spaces++
			}
			afterUnspaced, afterSpace = isUnspaced, false
		}
	}
	if 3*unspaced <= letters || lettersPerWord*spaces > unspaced {
		return 0, false
	}
	for script < len(counts)-1 && 5*counts[script] < unspaced {
		script++
	}
	return script, true
}

// ScriptWarnings warn of metrics that would take whole clauses of the references for
// single words. A tokenizer that the user named is not questioned.
func (o Options) ScriptWarnings(metrics []Reportable, references [][]string) (warnings []string) {
	s, ok := unspacedScript(references)
	for _, m := range metrics {
		if !ok || o.Tokenize != "" || !m.NeedsSpaces() {
			continue
		}
		advice := unspacedScripts[s].advice
		if m.Name() == "TER" {
			if advice = "--tokenize char"; unspacedScripts[s].name != "text" {
				advice = "--ter-normalized --ter-asian-support"
			}
		}
		warnings = append(warnings, fmt.Sprintf("the references are %s without spaces between words, so %s took whole clauses for words; pass %s", unspacedScripts[s].name, m.Name(), advice))
	}
	return warnings
}
