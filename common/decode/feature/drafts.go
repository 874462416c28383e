package feature

import (
	"cmp"

	"phrasepipe/common/decode/hypergraph"
)

// draftReward, in nats of the language models, is for an n-gram that all drafts have. Each
// word costs one reward too, so that they do not make translations longer.
const draftReward = 3

// Drafts draws a search toward another model's translations of the sentence, by rewarding
// each n-gram of up to three words for the share of them that have it (Stahlberg et al.
// 2017). It has no values, so the scores that are printed do not include it. It must
// come after the language models.
func Drafts() *Feature {
	return &Feature{attach: func(_ *Feature, to *Scorers) {
		s := &draftScorer{reward: draftReward * cmp.Or(to.NgramWeight, 1)}
		to.Ranking, to.Edges, to.Sentences = append(to.Ranking, s), append(to.Edges, s), append(to.Sentences, s)
		to.Volatile = true
	}}
}

// draftWord numbers the words of the drafts. 0 is no word.
type draftWord uint16

const (
	otherWord draftWord = 1 + iota
	beginWord
	endWord
	firstDraftWord
	// mostDraftWords bounds the table of bigrams; more are taken for otherWord.
	mostDraftWords = 1 << 9
)

// draftEnds is the first two and last two words of a string, and so the feature's state.
// Those of a single word are first and last alone.
type draftEnds struct{ first, second, beforeLast, last draftWord }

func (e draftEnds) state() State {
	return State(e.first)<<48 | State(e.second)<<32 | State(e.beforeLast)<<16 | State(e.last)
}

func endsOf(s State) draftEnds {
	return draftEnds{draftWord(s >> 48), draftWord(s >> 32), draftWord(s >> 16), draftWord(s)}
}

type draftRule struct {
	runs     [hypergraph.MaxTails + 1]draftEnds // around the tails
	tails    uint8
	inverted bool
}

type draftScorer struct {
	reward  float32
	numbers []draftWord // by Symbol
	size    int         // of the numbers
	// These are rewards. A unigram's is in bigrams, after no word.
	bigrams  []float32
	trigrams map[[3]draftWord]float32
	rules    []draftRule
}

func (s *draftScorer) ReadSentence(sentence *Sentence) {
	s.size = int(firstDraftWord)
	for _, draft := range sentence.Drafts {
		for _, word := range draft {
			for len(s.numbers) <= int(word) {
				s.numbers = append(s.numbers, otherWord)
			}
			if s.numbers[word] == otherWord && s.size < mostDraftWords {
				s.numbers[word], s.size = draftWord(s.size), s.size+1
			}
		}
	}
	s.bigrams, s.trigrams = make([]float32, s.size*s.size), map[[3]draftWord]float32{}
	for _, draft := range sentence.Drafts {
		words := []draftWord{beginWord}
		for _, word := range draft {
			words = append(words, s.numbers[word])
		}
		s.addDraft(append(words, endWord), s.reward/float32(len(sentence.Drafts)))
	}
}

// addDraft counts an n-gram once, however often the draft has it.
func (s *draftScorer) addDraft(words []draftWord, reward float32) {
	seen := map[[3]draftWord]bool{}
	for end := range words {
		var ngram [3]draftWord
		for n := 0; n < len(ngram) && n <= end && words[end-n] != otherWord; n++ {
			if ngram[2-n] = words[end-n]; seen[ngram] {
				continue
			}
			if seen[ngram] = true; n == 2 {
				s.trigrams[ngram] += reward
			} else {
				s.bigrams[int(ngram[1])*s.size+int(ngram[2])] += reward
			}
		}
	}
}

// join gives the reward of the n-grams that cross from one string to the next.
func (s *draftScorer) join(a, b draftEnds) (whole draftEnds, reward float32) {
	switch {
	case a.last == 0:
		return b, 0
	case b.first == 0:
		return a, 0
	}
	if reward = s.bigrams[int(a.last)*s.size+int(b.first)]; reward > 0 {
		reward += s.trigrams[[3]draftWord{a.beforeLast, a.last, b.first}] + s.trigrams[[3]draftWord{a.last, b.first, b.second}]
	}
	if whole = (draftEnds{a.first, a.second, b.beforeLast, b.last}); a.second == 0 {
		whole.second = b.first
	}
	if b.beforeLast == 0 {
		whole.beforeLast = a.last
	}
	return whole, reward
}

// digest scores only a rule's own words. The glue's are digested before the drafts are known.
func (s *draftScorer) digest(rule *Rule) (digest draftRule, score float32) {
	for _, symbol := range rule.Target {
		if !symbol.IsWord() {
			digest.inverted = digest.inverted || digest.tails == 0 && symbol.Tail() == 1
			digest.tails++
			continue
		}
		word := otherWord
		if int(symbol) < len(s.numbers) {
			word = s.numbers[symbol]
		}
		run, reward := s.join(digest.runs[digest.tails], draftEnds{first: word, last: word})
		digest.runs[digest.tails], score = run, score+reward+s.bigrams[word]-s.reward
	}
	switch rule.Kind {
	case Begin:
		digest.runs[0] = draftEnds{first: beginWord, last: beginWord}
	case End:
		digest.runs[1] = draftEnds{first: endWord, last: endWord}
	}
	return digest, score
}

func (s *draftScorer) ScoreRule(rule *Rule, out *Values) {
	_, score := s.digest(rule)
	out.Score += score
}

// The hope is that the rule goes on as all drafts do.
func (s *draftScorer) Prepare(rule *Rule) float32 {
	digest, _ := s.digest(rule)
	s.rules = append(s.rules, digest)
	return 3 * s.reward
}

func (s *draftScorer) ScoreEdge(id int32, _ *Step, left, right State, out *Values) State {
	rule := &s.rules[id]
	if rule.inverted {
		left, right = right, left
	}
	whole := rule.runs[0]
	for i := range rule.tails {
		var before, after float32
		whole, before = s.join(whole, endsOf(left))
		whole, after = s.join(whole, rule.runs[i+1])
		out.Score, left = out.Score+before+after, right
	}
	return whole.state()
}
