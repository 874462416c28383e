package metric

import "sync"

// matcher is the working memory of a metric for one sentence at a time.
type matcher interface {
	setReferences(references []string)
	// match adds a hypothesis's statistics to dst, which is zero.
	match(dst Stats, hypothesis string)
}

// pooledScorer digests a sentence's references when they are first needed and
// keeps the digest while the same sentence is asked for, as it is all along a
// k-best list. Memory stays at the size of the text and the tables stay in cache.
type pooledScorer struct {
	references [][]string
	matchers   sync.Pool
}

type loadedMatcher struct {
	matcher
	sentence int
}

func newScorer(references [][]string, newMatcher func() matcher) Scorer {
	s := &pooledScorer{references: references}
	s.matchers.New = func() any { return &loadedMatcher{newMatcher(), -1} }
	return s
}

func (s *pooledScorer) Stats(dst Stats, sentence int, hypothesis string) {
	m := s.matchers.Get().(*loadedMatcher)
	if m.sentence != sentence {
		references := s.references[sentence]
		if len(references) == 0 {
			references = []string{""}
		}
		m.setReferences(references)
		m.sentence = sentence
	}
	clear(dst)
	m.match(dst, hypothesis)
	s.matchers.Put(m)
}

// resize returns n zero values, in s's memory if they fit.
func resize[T any](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n)
	}
	clear(s[:n])
	return s[:n]
}
