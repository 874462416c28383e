package estimate

import (
	"errors"

	"phrasepipe/common/corpus"
	"phrasepipe/common/lm/arpa"
	"phrasepipe/common/stream"
	"phrasepipe/common/vocab"
)

// maxRunTokens bounds a run however much memory there is: longer ones gain
// nothing, and positions must fit in 32 bits.
const maxRunTokens = 1 << 26

// count reads the text and returns it as sorted runs.
func (t *trainer) count(in *stream.Reader) ([]*tape, error) {
	for _, marker := range [firstWord]string{unknown: arpa.Unknown, begin: arpa.Begin, end: arpa.End} {
		t.words.AddString(marker)
	}
	if t.MapUnknown {
		for word := range t.Vocabulary.Len() {
			t.words.Add(t.Vocabulary.Bytes(vocab.ID(word)))
		}
	}
	limit := int(min(t.Memory/bytesPerToken, maxRunTokens))
	var pile runPile
	sorter := &runSorter{order: t.Order, threads: t.Threads}
	text := []vocab.ID{begin}
	for more := in.Next(); more; {
		text = t.appendSentence(text, in.Line())
		if more = in.Next(); len(text) < limit && (more || in.Err() != nil) {
			continue
		}
		run := t.store.newTape()
		if err := sorter.sort(text, t.words.Len(), run); err != nil {
			return nil, err
		}
		run.finish()
		pile.add(run, t.Order)
		text = text[:1]
	}
	if in.Err() == nil && in.Number() == 0 {
		return nil, stream.At(in.Name(), 0, errors.New("there is no text to learn from; give one sentence a line"))
	}
	return pile.all(), errors.Join(in.Err(), t.store.err)
}

// appendSentence adds the words, </s>, and the <s> of the next sentence.
func (t *trainer) appendSentence(text []vocab.ID, line []byte) []vocab.ID {
	for token, rest := corpus.NextToken(line); len(token) > 0; token, rest = corpus.NextToken(rest) {
		switch {
		case t.DropMarkers && arpa.IsMarker(token):
		case t.MapUnknown:
			word, ok := t.words.Find(arpa.Escape(token))
			if !ok {
				word = unknown
			}
			text = append(text, word)
		default:
			text = append(text, t.words.Add(arpa.Escape(token)))
		}
	}
	return append(text, end, begin)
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
