package estimate

import (
	"errors"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/lm/arpa"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/vocab"
)

// maxRunTokens bounds a run however much memory there is: longer ones gain
// nothing, and positions must fit in 32 bits.
const maxRunTokens = 1 << 26

// count reads the text and returns it as sorted runs, in a pile for each range of
// first words.
func (t *trainer) count(in *stream.Reader) ([]runPile, error) {
	for _, marker := range [firstWord]string{unknown: arpa.Unknown, begin: arpa.Begin, end: arpa.End} {
		t.words.AddString(marker)
	}
	if t.MapUnknown {
		for word := range t.Vocabulary.Len() {
			t.words.Add(t.Vocabulary.Bytes(vocab.ID(word)))
		}
	}
	limit := int(min(t.Memory/bytesPerToken, maxRunTokens))
	sorter := &runSorter{order: t.Order, threads: t.Threads, store: t.store}
	text := []vocab.ID{begin}
	err := corpus.NumberLines(in, t.Threads, t.number, func(sentence []vocab.ID) error {
		if text = append(append(text, sentence...), end, begin); len(text) < limit {
			return nil
		}
		full := text
		text = text[:1]
		return sorter.addRun(full, t.words.Len())
	})
	if err == nil && len(text) > 1 {
		err = sorter.addRun(text, t.words.Len())
	}
	if err == nil && in.Number() == 0 {
		err = stream.At(in.Name(), 0, errors.New("there is no text to learn from; give one sentence a line"))
	}
	return sorter.piles, err
}

func (t *trainer) number(token []byte) vocab.ID {
	switch {
	case t.DropMarkers && arpa.IsMarker(token):
		return corpus.Dropped
	case !t.MapUnknown:
		return t.words.Add(arpa.Escape(token))
	}
	if word, ok := t.words.Find(arpa.Escape(token)); ok {
		return word
	}
	return unknown
}

// ReadVocabulary reads words separated by white space, for Options.Vocabulary.
// Markers in the list stand for themselves, as in other toolkits' lists.
func ReadVocabulary(in *stream.Reader) (*vocab.Vocab, error) {
	words := &vocab.Vocab{}
	in.MaxLine = stream.MaxKBestLine // the whole list may be on one line
	return words, in.Each(func(line []byte) error {
		for token, rest := corpus.NextToken(line); len(token) > 0; token, rest = corpus.NextToken(rest) {
			if !arpa.IsMarker(token) {
				words.Add(arpa.Escape(token))
			}
		}
		return nil
	})
}
