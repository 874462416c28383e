package prepare

import (
	"bytes"
	"unicode"
	"unicode/utf8"

	"phrasepipe/common/align/sentence"
	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/stream"
)

// Survey is what one look at a corpus shows.
type Survey struct {
	// Drifted is the share of pairs whose sides seem to belong to different lines.
	Drifted float64
	// LacksCapitals says that the source starts in lower case where the target does not.
	LacksCapitals bool
	// Seen has the sentences of the other sets that are in the corpus too.
	Seen map[string]bool
}

// TakeSurvey reads raw pairs. Sought are the sources of the dev and test sets.
func TakeSurvey(pairs *stream.Reader, sought map[string]bool) (Survey, error) {
	var drift sentence.Drift
	var small, raised int
	survey := Survey{Seen: map[string]bool{}}
	err := pairs.Each(func(line []byte) error {
		pair, err := corpus.SplitPair(line)
		drift.Add(pair.Source, pair.Target)
		if source := bytes.TrimSpace(pair.Source); sought[string(source)] {
			survey.Seen[string(source)] = true
		}
		if r, _ := utf8.DecodeRune(pair.Source); unicode.IsLower(r) {
			small++
			if r, _ := utf8.DecodeRune(pair.Target); unicode.IsUpper(r) {
				raised++
			}
		}
		return err
	})
	survey.Drifted, survey.LacksCapitals = drift.Share(), 2*raised > pairs.Number() && 4*raised > 3*small
	return survey, err
}
