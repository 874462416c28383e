package sentence

import (
	"phrasepipe/common/align/spelling"
	"phrasepipe/common/sys/vocab"
)

// stem numbers, within one side of a window, the words that start alike.
type stem = uint32

const stemLetters = 5

// word is a lowercased word of a window.
type word struct {
	stem    stem
	kind    kind
	letters []rune // folded
}

// token is a word in its place.
type token struct {
	word  vocab.ID
	stem  stem
	place float32 // the length of the window's text up to its middle
}

// text is one side of a window, cut into words.
type text struct {
	sentences []sentence
	offsets   []int // the length of the text before each sentence, and of all
	starts    []int // the first token of each sentence, and the number of tokens
	tokens    []token

	spellings vocab.Vocab
	words     []word
	stems     vocab.KeySet // their keys are the same in every window
	// occurrences lists the tokens of each stem, in order.
	occurrences [][]int32
	sentenceOf  []int32 // by token
}

func newText(sentences []sentence) *text {
	t := &text{sentences: sentences, offsets: []int{0}, starts: []int{0}}
	for i, s := range sentences {
		eachWord(s.text, func(spelled []byte, kind kind, place float32) {
			id := t.spellings.Add(spelled)
			if int(id) == len(t.words) {
				t.addWord(spelled, kind)
			}
			stem := t.words[id].stem
			t.occurrences[stem] = append(t.occurrences[stem], int32(len(t.tokens)))
			t.tokens, t.sentenceOf = append(t.tokens, token{id, stem, float32(t.offsets[i]) + place}), append(t.sentenceOf, int32(i))
		})
		t.offsets, t.starts = append(t.offsets, t.offsets[i]+s.length), append(t.starts, len(t.tokens))
	}
	return t
}

func (t *text) addWord(spelled []byte, kind kind) {
	w := word{kind: kind, letters: spelling.AppendFolded(nil, spelled)}
	var isNew bool
	if w.stem, isNew = t.stems.Add(stemKey(w.letters, kind)); isNew {
		t.occurrences = append(t.occurrences, nil)
	}
	t.words = append(t.words, w)
}

func stemKey(letters []rune, kind kind) (key uint64) {
	if kind != digit {
		letters = letters[:min(len(letters), stemLetters)]
	}
	key = 1
	for _, r := range letters {
		key = vocab.Mix(key, uint64(r))
	}
	return key
}

func (t *text) length(first, lines int) int { return t.offsets[first+lines] - t.offsets[first] }

// span is the tokens of some sentences.
func (t *text) span(first, lines int) []token { return t.tokens[t.starts[first]:t.starts[first+lines]] }

// appendWords writes tokens as tokenized text.
func (t *text) appendWords(dst []byte, tokens []token) []byte {
	for _, tok := range tokens {
		dst = append(append(dst, t.spellings.Bytes(tok.word)...), ' ')
	}
	return dst
}
