package corrections

import (
	"bytes"
	"errors"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"phrasepipe/common/sys/stream"
)

// Pair is a sentence and its translation, as the user wrote them. Neither is blank, or
// has a tab or a line break.
type Pair struct{ Source, Target string }

// sentenceOf is what two texts share if they are the same sentence.
func sentenceOf(text string) string { return norm.NFC.String(strings.TrimSpace(text)) }

// Pairs is corrections, oldest first.
type Pairs struct {
	list []Pair
	// These give the latest of list, by its source in NFC and by its sentenceOf.
	exact, latest map[string]int
}

// newPairs keeps the last pair for each source. Sources that differ only in their edge
// spaces stay apart, as a program's messages "Name:" and "Name: " must.
func newPairs(list []Pair) *Pairs {
	last := map[string]int{}
	for i, pair := range list {
		last[norm.NFC.String(pair.Source)] = i
	}
	p := &Pairs{exact: map[string]int{}, latest: map[string]int{}}
	for i, pair := range list {
		if source := norm.NFC.String(pair.Source); last[source] == i {
			p.exact[source], p.latest[sentenceOf(source)] = len(p.list), len(p.list)
			p.list = append(p.list, pair)
		}
	}
	return p
}

// with adds later pairs. They overrule the other wordings of the same sentence, whatever
// its edge spaces.
func (p *Pairs) with(later []Pair) *Pairs {
	added := newPairs(later)
	kept := slices.DeleteFunc(slices.Clone(p.list), func(old Pair) bool {
		i, again := added.latest[sentenceOf(old.Source)]
		return again && sentenceOf(added.list[i].Target) != sentenceOf(old.Target)
	})
	return newPairs(append(kept, added.list...))
}

// Find gives the corrected translation of a text. If the text has other edge spaces than
// the correction's source, the translation gets those. Nil has no corrections.
func (p *Pairs) Find(text string) (translation string, ok bool) {
	if p == nil {
		return "", false
	}
	if i, ok := p.exact[norm.NFC.String(text)]; ok {
		return p.list[i].Target, true
	}
	i, ok := p.latest[sentenceOf(text)]
	if !ok {
		return "", false
	}
	before, after, _ := strings.Cut(text, strings.TrimSpace(text))
	return before + strings.TrimSpace(p.list[i].Target) + after, true
}

// readPairs reads a system's own file, which the user may have edited.
func readPairs(in *stream.Reader) (*Pairs, error) {
	var list []Pair
	err := in.Each(func(line []byte) error {
		if len(bytes.TrimSpace(line)) == 0 {
			return nil
		}
		source, target, _ := strings.Cut(string(line), "\t")
		if sentenceOf(source) == "" || sentenceOf(target) == "" || strings.Contains(target, "\t") {
			return errors.New("a correction is a sentence, one tab, and its translation; mend or delete the line")
		}
		list = append(list, Pair{source, target})
		return nil
	})
	return newPairs(list), err
}

// text is what readPairs reads. It is tried, since a file that failed there, as for the
// length of a line, would stop the system.
func (p *Pairs) text() ([]byte, error) {
	var text bytes.Buffer
	for _, pair := range p.list {
		text.WriteString(pair.Source + "\t" + pair.Target + "\n")
	}
	file := stream.Shielded(text.Bytes())
	again, err := readPairs(stream.Opener{Model: true}.NewReader("the corrections", bytes.NewReader(file)))
	if err == nil && !slices.Equal(again.list, p.list) { // NUL characters can make it look like UTF-16
		err = errors.New("the corrections would not be read back as they are; take the control characters out of them")
	}
	return file, err
}
