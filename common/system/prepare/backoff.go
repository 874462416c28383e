package prepare

import (
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/vocab"
	"phrasepipe/common/text/wordform"
)

// vocabulary is the source words of the corpus. A word that is not among them can often
// be translated as one that is: passwords as password.
type vocabulary struct {
	words vocab.Vocab // commonest first
	stem  func(word string) string
	// byStem has the commonest word in lower case for each stem. Most runs never need it.
	byStem func() map[string]string
}

func readVocabulary(path string, l language) (*vocabulary, error) {
	v := &vocabulary{stem: func(word string) string { return word }}
	if stemmer, err := wordform.Parse("stem:" + string(l.code)); err == nil { // not every language has one
		v.stem = func(word string) string { return string(stemmer.Append(nil, []byte(word))) }
	}
	v.byStem = sync.OnceValue(func() map[string]string {
		byStem := map[string]string{}
		for id := v.words.Len() - 1; id >= 0; id-- {
			if word := v.words.String(vocab.ID(id)); isPlainWord(word) {
				byStem[v.stem(word)] = word
			}
		}
		return byStem
	})
	return stream.ReadFile(path, func(in *stream.Reader) (*vocabulary, error) {
		return v, in.Each(func(word []byte) error {
			v.words.Add(word)
			return nil
		})
	})
}

// Know adds to the words that need no relative. Call it before any worker starts.
func (t *Text) Know(words *vocab.Vocab) {
	for id := 0; t.vocabulary != nil && id < words.Len(); id++ {
		t.vocabulary.words.Add(words.Bytes(vocab.ID(id)))
	}
}

func isPlainWord(word string) bool {
	return !strings.ContainsFunc(word, func(r rune) bool { return !unicode.IsLower(r) && !unicode.IsMark(r) })
}

// shortestReplaced keeps abbreviations and the like from being taken for other words.
const shortestReplaced = 5

// BackOff replaces each unknown word by a known one with the same stem, if there is one.
// A capital in mid-sentence may be a name's, so such a word is left to be copied.
func (w *Worker) BackOff(s *Sentence) {
	v, lower := w.vocabulary, w.languages[Source].casing.AppendLower
	if v == nil {
		return
	}
	for i, token := range s.Tokens {
		if _, known := v.words.FindString(token.Word); known || !token.isWord || token.inTerm || utf8.RuneCountInString(token.Word) < shortestReplaced {
			continue
		}
		word := token.Word
		if first, size := utf8.DecodeRuneInString(word); i == 0 || s.style == titleCase || s.style == capitals {
			word = string(lower(nil, []byte(string(first)))) + word[size:]
		}
		if !isPlainWord(word) {
			continue
		}
		if _, known := v.words.FindString(word); known {
			s.Tokens[i].Word = word
		} else if relative, ok := v.byStem()[v.stem(word)]; ok {
			s.Tokens[i].Word, s.Tokens[i].Guessed = relative, true
		}
	}
}
