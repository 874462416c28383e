// Package lexicon estimates, writes and reads the word translation probabilities
// behind lexical weights (Koehn, Och and Marcu 2003). A line of a lexicon is
//
//	f⇥e⇥w(e|f)⇥w(f|e)⇥count
//
// with an empty field for the empty word, so that NULL is a word like any other.
package lexicon

import (
	"bytes"
	"errors"
	"fmt"
	"os"

	"phrasepipe/common/align/bitext"
	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/number"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/vocab"
)

// The IDs of the empty word, and of any word that the lexicon lacks.
const (
	Null    = bitext.Null
	Unknown = bitext.Unknown
)

// mosesNull is how lex.f2e and lex.e2f spell the empty word.
const mosesNull = "NULL"

// Lexicon holds w(e|f) and w(f|e). SourceID and TargetID look words up, and Get
// gives both directions in one probe. A missing pair has the probability 0.
type Lexicon struct{ *bitext.Table }

func empty() *Lexicon {
	return &Lexicon{bitext.NewTable(bitext.NewVocab(), bitext.NewVocab())}
}

// TargetGivenSource is w(e|f); f may be Null.
func (l *Lexicon) TargetGivenSource(e, f vocab.ID) float64 { return float64(l.Get(f, e).Forward) }

// SourceGivenTarget is w(f|e); e may be Null.
func (l *Lexicon) SourceGivenTarget(f, e vocab.ID) float64 { return float64(l.Get(f, e).Backward) }

// Open reads the lexicon at path or, if only path.f2e and path.e2f exist,
// Moses's two files.
func Open(path string) (*Lexicon, error) {
	if !exists(path) && exists(path+".f2e") {
		return openMoses(path)
	}
	in, err := stream.Open(path)
	if err != nil {
		return nil, err
	}
	defer in.Close()
	return Read(in)
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// Read reads what score-lexicon writes. The count is optional.
func Read(in *stream.Reader) (*Lexicon, error) {
	l := empty()
	if err := in.Each(l.parse); err != nil {
		return nil, err
	}
	return l, nil
}

func (l *Lexicon) parse(line []byte) (err error) {
	if corpus.CountTokens(line) == 0 {
		return nil
	}
	var fields [4][]byte
	for i := range fields {
		fields[i], line, _ = bytes.Cut(line, []byte("\t"))
		fields[i] = bytes.Trim(fields[i], " ")
	}
	if len(fields[3]) == 0 || len(fields[0])+len(fields[1]) == 0 {
		return errors.New(`not a lexicon entry; expected "source<TAB>target<TAB>w(e|f)<TAB>w(f|e)", as score-lexicon writes`)
	}
	weights := l.Entry(l.Source.Add(fields[0]), l.Target.Add(fields[1]))
	if weights.Forward, err = parseProbability(fields[2]); err == nil {
		weights.Backward, err = parseProbability(fields[3])
	}
	return err
}

func parseProbability(text []byte) (float32, error) {
	p, err := number.Float(text)
	if err != nil || p < 0 || p > 1 {
		return 0, fmt.Errorf("%s is not a probability; expected a number from 0 to 1", stream.Quote(text))
	}
	return float32(p), nil
}

func openMoses(stem string) (*Lexicon, error) {
	l := empty()
	err := readMoses(stem+".f2e", func(e, f []byte, p float32) {
		l.Entry(l.Source.Add(f), l.Target.Add(e)).Forward = p
	})
	if err != nil {
		return nil, err
	}
	return l, readMoses(stem+".e2f", func(f, e []byte, p float32) {
		l.Entry(l.Source.Add(f), l.Target.Add(e)).Backward = p
	})
}

func readMoses(path string, add func(word, given []byte, p float32)) error {
	in, err := stream.Open(path)
	if err != nil {
		return err
	}
	defer in.Close()
	var fields [][]byte
	return in.Each(func(line []byte) error {
		if fields = corpus.AppendTokens(fields[:0], line); len(fields) == 0 {
			return nil
		}
		if len(fields) != 3 {
			return errors.New(`not an entry of a Moses lexicon; expected "word word probability"`)
		}
		p, err := parseProbability(fields[2])
		word, given := fromMoses(fields[0]), fromMoses(fields[1])
		if err == nil && len(word)+len(given) > 0 {
			add(word, given, p)
		}
		return err
	})
}

func fromMoses(word []byte) []byte {
	if string(word) == mosesNull {
		return nil
	}
	return word
}
