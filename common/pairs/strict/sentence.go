package strict

import (
	"unicode/utf8"

	"phrasepipe/common/pairs/rawtext"
	"phrasepipe/common/sys/vocab"
)

// sentence is one side of a pair, taken apart. Reuse it.
type sentence struct {
	text    []byte
	key     uint64
	words   []word // each different one once
	numbers [][]byte
	// terms are what is likely to have a counterpart on the other side: the stems of
	// words, numbers, and signs, of which the second % is another than the first.
	terms              []uint64
	characters, tokens int
	lastWord           word
	ending             uint64 // the last sign, or 0 after a word or number

	folded, keyed    []byte
	hasWord, hasTerm vocab.KeySet
}

type word struct {
	spelling []byte
	hash     uint64
	shared   bool // the other side has it too
}

// mostTokens bounds the work on a side. Its key still covers all of it.
const mostTokens = 400

func (s *sentence) read(text []byte) {
	s.text, s.words, s.numbers = text, s.words[:0], s.numbers[:0]
	s.folded, s.keyed, s.characters, s.lastWord, s.ending = s.folded[:0], s.keyed[:0], 0, word{}, 0
	s.hasWord.Reset()
	s.hasTerm.Reset()
	s.tokens = 0
	var before [2]byte // how the two tokens before this one start
	for kind, token := range rawtext.Tokens(&s.folded, text) {
		s.keyed = rawtext.AppendKeyed(s.keyed, kind, token)
		s.characters += utf8.RuneCount(token)
		hash := vocab.Hash(token)
		if s.ending = 0; kind == rawtext.Punctuation || kind == rawtext.Symbol {
			s.ending = hash
		}
		switch s.tokens++; {
		case s.tokens > mostTokens:
		case kind == rawtext.Word:
			s.addWord(word{spelling: token, hash: hash})
		case kind == rawtext.Number:
			s.numbers = append(s.numbers, token)
			s.hasTerm.Add(hash)
		case token[0] == '$' && before[0] == '%' && before[1] >= '0' && before[1] <= '9':
			s.numbers = s.numbers[:len(s.numbers)-1] // the 2 of %2$s only orders arguments
		default:
			for _, isNew := s.hasTerm.Add(hash); !isNew; _, isNew = s.hasTerm.Add(hash) {
				hash = vocab.Mix(hash, 1)
			}
		}
		before = [2]byte{before[1], token[0]}
	}
	s.key, s.terms = rawtext.KeyOf(s.keyed), s.hasTerm.Keys()
}

func (s *sentence) addWord(w word) {
	s.lastWord = w
	if _, isNew := s.hasWord.Add(w.hash); isNew {
		s.words = append(s.words, w)
		first, last := rawtext.Stems(w.spelling)
		if s.hasTerm.Add(vocab.Hash(first)); last != nil {
			s.hasTerm.Add(vocab.Hash(last))
		}
	}
}

func (s *sentence) has(term uint64) bool {
	_, found := s.hasTerm.Find(term)
	return found
}

// pair is a source and a target, which are sides 0 and 1.
type pair [2]sentence

func (p *pair) read(source, target []byte) {
	p[0].read(source)
	p[1].read(target)
	for side := range p {
		for i := range p[side].words {
			w := &p[side].words[i]
			_, w.shared = p[1-side].hasWord.Find(w.hash)
		}
	}
}

func (p *pair) key() uint64 { return vocab.Mix(p[0].key, p[1].key) }
