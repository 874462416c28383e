// Package wordnet maps English words to their synsets, from the index and
// exception files of Princeton WordNet (Debian's wordnet-base).
package wordnet

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/number"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/vocab"
)

// Synset is a set of synonyms: its offset in WordNet and its part of speech.
type Synset uint32

// String spells a synset the usual way, as in 02084071-n.
func (s Synset) String() string { return fmt.Sprintf("%08d-%c", uint32(s>>2), "nvar"[s&3]) }

// ending turns an inflected form into a possible base form.
type ending struct{ inflected, base string }

const noun = 0

var partsOfSpeech = [...]struct {
	name    string
	endings []ending
}{
	{"noun", []ending{{"s", ""}, {"ses", "s"}, {"xes", "x"}, {"zes", "z"}, {"ches", "ch"}, {"shes", "sh"}, {"men", "man"}, {"ies", "y"}}},
	{"verb", []ending{{"s", ""}, {"ies", "y"}, {"es", ""}, {"ed", "e"}, {"ed", ""}, {"ing", "e"}, {"ing", ""}}},
	{"adj", []ending{{"er", ""}, {"est", ""}, {"er", "e"}, {"est", "e"}}},
	{"adv", nil},
}

// Lexicon is a loaded WordNet. It is safe for use from many goroutines.
type Lexicon struct {
	indexes [len(partsOfSpeech)]index
}

// index is the words of one part of speech.
type index struct {
	lemmas    vocab.Vocab
	starts    []uint32 // lemma i has synsets[starts[i]:starts[i+1]]
	synsets   []Synset
	irregular map[string][]string
}

// Installed finds WordNet's directory, in $WNSEARCHDIR or the usual places.
func Installed() (dir string, ok bool) {
	for _, dir := range []string{os.Getenv("WNSEARCHDIR"), "/usr/share/wordnet", "/usr/local/WordNet-3.0/dict"} {
		if _, err := os.Stat(filepath.Join(dir, "index.noun")); dir != "" && err == nil {
			return dir, true
		}
	}
	return "", false
}

// Open loads the WordNet in dir, or the installed one if dir is empty.
func Open(dir string) (*Lexicon, error) {
	if dir == "" {
		var ok bool
		if dir, ok = Installed(); !ok {
			return nil, errors.New("no WordNet was found; install the package wordnet-base, or set WNSEARCHDIR to the directory of index.noun")
		}
	}
	lexicon := new(Lexicon)
	for pos, part := range partsOfSpeech {
		x := &lexicon.indexes[pos]
		x.starts, x.irregular = []uint32{0}, map[string][]string{}
		if err := eachEntry(filepath.Join(dir, "index."+part.name), func(fields [][]byte) error { return x.addLemma(fields, pos) }); err != nil {
			return nil, err
		}
		if err := eachEntry(filepath.Join(dir, part.name+".exc"), x.addIrregular); err != nil {
			return nil, err
		}
	}
	return lexicon, nil
}

// eachEntry skips the licence, whose lines start with a space.
func eachEntry(path string, visit func(fields [][]byte) error) error {
	in, err := stream.Open(path)
	if err != nil {
		return err
	}
	defer in.Close()
	var fields [][]byte
	return in.Each(func(line []byte) error {
		if len(line) == 0 || corpus.IsSpace(line[0]) {
			return nil
		}
		fields = corpus.AppendTokens(fields[:0], line)
		return visit(fields)
	})
}

var errNotIndex = errors.New("not a line of a WordNet index; expected a word, its part of speech, a count, and at the end that many offsets")

func (x *index) addLemma(fields [][]byte, pos int) error {
	if len(fields) < 3 {
		return errNotIndex
	}
	count, ok := number.Index(fields[2])
	if !ok || count > len(fields)-3 {
		return errNotIndex
	}
	if int(x.lemmas.Add(fields[0])) != len(x.starts)-1 {
		return nil // of a repeated lemma, the first line holds
	}
	for _, field := range fields[len(fields)-count:] {
		offset, ok := number.Index(field)
		if !ok {
			return errNotIndex
		}
		x.synsets = append(x.synsets, Synset(offset<<2|pos))
	}
	x.starts = append(x.starts, uint32(len(x.synsets)))
	return nil
}

func (x *index) addIrregular(fields [][]byte) error {
	form := string(fields[0])
	for _, base := range fields[1:] {
		x.irregular[form] = append(x.irregular[form], string(base))
	}
	return nil
}

// Synsets appends the synsets of a word and of its base forms, without repeats:
// nouns, verbs, adjectives, then adverbs, each with its commonest sense first.
// Case does not matter.
func (l *Lexicon) Synsets(dst []Synset, word []byte) []Synset {
	word, start := bytes.ToLower(word), len(dst)
	for pos := range l.indexes {
		x := &l.indexes[pos]
		for _, form := range x.baseForms(string(word), pos) {
			id, ok := x.lemmas.FindString(form)
			if !ok {
				continue
			}
			for _, synset := range x.synsets[x.starts[id]:x.starts[id+1]] {
				if !slices.Contains(dst[start:], synset) {
					dst = append(dst, synset)
				}
			}
		}
	}
	return dst
}

// baseForms are the word itself and its base forms, as WordNet's stemmer Morphy finds
// them: those that are listed, or else the first regular one that is a word. So "hoped"
// comes from "hope" and not from "hop".
func (x *index) baseForms(word string, pos int) []string {
	forms := []string{word}
	if bases, ok := x.irregular[word]; ok {
		return append(forms, bases...)
	}
	tail := ""
	if pos == noun {
		if stem, ok := strings.CutSuffix(word, "ful"); ok { // "cupsful" is the plural of "cupful"
			word, tail = stem, "ful"
		} else if strings.HasSuffix(word, "ss") || len(word) <= 2 { // "discuss" and "as" are no plurals
			return forms
		}
	}
	for _, e := range partsOfSpeech[pos].endings {
		if stem, ok := strings.CutSuffix(word, e.inflected); ok && stem != "" {
			if _, known := x.lemmas.FindString(stem + e.base); known {
				return append(forms, stem+e.base+tail)
			}
		}
	}
	return forms
}
