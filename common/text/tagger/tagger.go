package tagger

import (
	"bytes"
	"slices"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/vocab"
)

const (
	// maxCacheBytes bounds what a Tagger keeps about the words that it has met.
	maxCacheBytes = 64 << 20
	// memoSize decisions are remembered: about a 1,000-best list's worth.
	memoSize = 1 << 13
	// padding is the empty word, which fills the window at a sentence's ends.
	padding vocab.ID = 0
)

// Tagger applies a model on one goroutine. It remembers each word's scores and
// its recent decisions, so the hypotheses of a k-best list, which differ in few
// places, cost little more than looking their words up.
type Tagger struct {
	model *Model

	words      vocab.Vocab
	traits     []traits  // by word
	wordScores []float32 // by word, slot of the window and tag
	memo       []decision

	sentence []vocab.ID
	tokens   [][]byte
	tags     []Tag
	features []feature
	scores   []float32
}

// context is everything on which a word's tag depends.
type context struct {
	words [window]vocab.ID
	tags  history
}

type decision struct {
	context context
	tag     Tag
}

// NewTagger makes a tagger for one goroutine.
func (m *Model) NewTagger() *Tagger {
	t := &Tagger{model: m, memo: make([]decision, memoSize), scores: make([]float32, m.Tags.Len())}
	t.forget()
	return t
}

// Tag appends the tag of each word, none of which may be empty.
func (t *Tagger) Tag(dst []Tag, words [][]byte) []Tag {
	if 4*len(t.wordScores)+t.words.Footprint() > maxCacheBytes {
		t.forget()
	}
	var edge [reach]vocab.ID
	t.sentence = append(t.sentence[:0], edge[:]...)
	for _, word := range words {
		t.sentence = append(t.sentence, t.intern(word))
	}
	t.sentence = append(t.sentence, edge[:]...)

	var tags history
	for i := range words {
		c := context{[window]vocab.ID(t.sentence[i:]), tags}
		known := &t.memo[c.hash()%memoSize]
		if known.context != c {
			*known = decision{c, t.decide(c)}
		}
		dst, tags = append(dst, known.tag), tags.then(known.tag)
	}
	return dst
}

func (c *context) hash() uint64 {
	hash := vocab.Mix(uint64(c.words[0])<<32|uint64(c.words[1]), uint64(c.words[2])<<32|uint64(c.words[3]))
	return vocab.Mix(hash, uint64(c.words[4])<<32|uint64(c.tags[0])<<16|uint64(c.tags[1]))
}

func (t *Tagger) decide(c context) Tag {
	scores := t.scores
	clear(scores)
	for slot, word := range c.words {
		for tag, score := range t.scoresOf(word, slot)[:len(scores)] {
			scores[tag] += score
		}
	}
	t.features = appendJointFeatures(t.features[:0],
		&t.traits[c.words[reach-1]], &t.traits[c.words[reach]], &t.traits[c.words[reach+1]], c.tags)
	t.model.addScores(scores, t.features)
	return bestTag(scores)
}

func (t *Tagger) scoresOf(word vocab.ID, slot int) []float32 {
	return t.wordScores[(int(word)*window+slot)*len(t.scores):][:len(t.scores)]
}

func (t *Tagger) intern(word []byte) vocab.ID {
	id := t.words.Add(word)
	if int(id) == len(t.traits) {
		t.remember(id, t.model.lexicon.lookUp(describe(word)))
	}
	return id
}

func (t *Tagger) remember(id vocab.ID, word traits) {
	t.traits = append(t.traits, word)
	size := window * len(t.scores)
	t.wordScores = slices.Grow(t.wordScores, size)[:len(t.wordScores)+size]
	for slot := range window {
		scores := t.scoresOf(id, slot)
		clear(scores)
		t.features = appendWordFeatures(t.features[:0], &word, slot)
		t.model.addScores(scores, t.features)
	}
}

func (t *Tagger) forget() {
	t.words.Reset()
	t.traits, t.wordScores = t.traits[:0], t.wordScores[:0]
	clear(t.memo)
	t.words.Add(nil)
	t.remember(padding, traits{})
}

// tagText returns the tokens of text and their tags, valid until the next call.
func (t *Tagger) tagText(text []byte) ([][]byte, []Tag) {
	t.tokens = corpus.AppendTokens(t.tokens[:0], text)
	t.tags = t.Tag(t.tags[:0], t.tokens)
	return t.tokens, t.tags
}

// AppendTags appends the name of each token's tag, with spaces between.
func (t *Tagger) AppendTags(dst, text []byte) []byte {
	_, tags := t.tagText(text)
	for i, tag := range tags {
		if i > 0 {
			dst = append(dst, ' ')
		}
		dst = append(dst, t.model.Tags.Bytes(tag)...)
	}
	return dst
}

// AppendFactored appends word|TAG for each token, as Moses reads factors.
func (t *Tagger) AppendFactored(dst, text []byte) []byte {
	words, tags := t.tagText(text)
	for i, tag := range tags {
		if i > 0 {
			dst = append(dst, ' ')
		}
		dst = appendFactor(append(appendFactor(dst, words[i]), '|'), t.model.Tags.Bytes(tag))
	}
	return dst
}

func appendFactor(dst, factor []byte) []byte {
	if bytes.IndexByte(factor, '|') >= 0 {
		factor = bytes.ReplaceAll(factor, []byte("|"), []byte("&#124;"))
	}
	return append(dst, factor...)
}

// Accuracy counts the words that were tagged as a treebank tags them.
type Accuracy struct {
	Words, Correct          int
	Unknown, UnknownCorrect int // of words that training did not see
}

// Evaluate tags the words of the sentences and compares with their own tags.
func (m *Model) Evaluate(sentences []Sentence) (a Accuracy) {
	t := m.NewTagger()
	for _, sentence := range sentences {
		for i, tag := range t.Tag(nil, sentence.Words) {
			correct := 0
			if bytes.Equal(m.Tags.Bytes(tag), sentence.Tags[i]) {
				correct = 1
			}
			a.Words, a.Correct = a.Words+1, a.Correct+correct
			if t.traits[t.sentence[reach+i]].form == unknownForm {
				a.Unknown, a.UnknownCorrect = a.Unknown+1, a.UnknownCorrect+correct
			}
		}
	}
	return a
}
