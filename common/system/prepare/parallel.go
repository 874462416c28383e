package prepare

import (
	"strings"
	"unicode/utf8"
)

// ToTokenRows gives a source and its translations as training sees them. Translating goes
// sentence by sentence, so where the sentences correspond one to one, each gets a row.
// Otherwise the one row has all the tokens of each text. First is the first text's side.
func (w *Worker) ToTokenRows(first Side, texts []string, whole bool) (rows [][]string, err error) {
	columns := make([][]string, len(texts))
	for i, text := range texts {
		if columns[i], err = w.sentenceTokens(min(first+Side(i), Target), text); err != nil {
			return nil, err
		}
		whole = whole || !correspond(columns[0], columns[i])
	}
	if whole {
		for i, sentences := range columns {
			columns[i] = []string{strings.Join(sentences, " ")}
		}
	}
	rows = make([][]string, len(columns[0]))
	for _, sentences := range columns {
		for n, sentence := range sentences {
			rows[n] = append(rows[n], sentence)
		}
	}
	return rows, nil
}

// correspond reports whether two texts have as many sentences, each of which takes about
// the same share of its text. Short ones vary more, which the slack allows for.
func correspond(source, target []string) bool {
	const factor, slack = 1.6, 8 // characters
	if len(source) != len(target) || len(source) == 0 {
		return false
	}
	length := func(sentences ...string) float64 {
		return float64(utf8.RuneCountInString(strings.Join(sentences, "")))
	}
	ratio := length(target...) / max(1, length(source...))
	for i := range source {
		expected, found := ratio*length(source[i]), length(target[i])
		if max(expected, found) > factor*min(expected, found)+slack {
			return false
		}
	}
	return true
}
