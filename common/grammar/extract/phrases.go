package extract

import (
	"math"

	"phrasepipe/common/format/corpus"
)

// span is the words from start up to, but not including, end.
type span struct{ start, end int32 }

// nowhere is the span that adds nothing to a union.
var nowhere = span{math.MaxInt32, 0}

func (s span) length() int32            { return s.end - s.start }
func (s span) union(other span) span    { return span{min(s.start, other.start), max(s.end, other.end)} }
func (s span) contains(other span) bool { return s.start <= other.start && other.end <= s.end }
func (s span) overlaps(other span) bool { return s.start < other.end && other.start < s.end }

// phrase is a pair of spans with a link between them and none leaving either.
type phrase struct {
	source, target span
	// slack is the number of unlinked words at its four edges.
	slack int32
}

// sentence is an aligned pair, indexed for extraction.
type sentence struct {
	pair corpus.AlignedPair
	// sourceReach and targetReach hold the span that each word's links cover.
	sourceReach, targetReach []span
	// targetLinks counts the links of each target word.
	targetLinks []int32
	// phrases are ordered by source span.
	phrases []phrase
	// firstLink indexes pair.Links by source position.
	firstLink []int32
}

func (s *sentence) index() {
	s.sourceReach, s.targetReach = unlinked(s.sourceReach, len(s.pair.Source)), unlinked(s.targetReach, len(s.pair.Target))
	s.firstLink, s.targetLinks = s.firstLink[:0], append(s.targetLinks[:0], make([]int32, len(s.pair.Target))...)
	for i, link := range s.pair.Links {
		s.targetLinks[link.Target]++
		s.sourceReach[link.Source] = s.sourceReach[link.Source].union(span{link.Target, link.Target + 1})
		s.targetReach[link.Target] = s.targetReach[link.Target].union(span{link.Source, link.Source + 1})
		for len(s.firstLink) <= int(link.Source) {
			s.firstLink = append(s.firstLink, int32(i))
		}
	}
	for len(s.firstLink) <= len(s.pair.Source) {
		s.firstLink = append(s.firstLink, int32(len(s.pair.Links)))
	}
}

func unlinked(reach []span, words int) []span {
	reach = reach[:0]
	for range words {
		reach = append(reach, nowhere)
	}
	return reach
}

// links are the links of a span of the source.
func (s *sentence) links(source span) []corpus.Link {
	return s.pair.Links[s.firstLink[source.start]:s.firstLink[source.end]]
}

func (s *sentence) findPhrases(maxSpan int32, tight bool) {
	s.phrases = s.phrases[:0]
	words := int32(len(s.sourceReach))
	for start := range words {
		linked, target := nowhere, nowhere
		for end := start + 1; end <= min(words, start+maxSpan); end++ {
			if target = target.union(s.sourceReach[end-1]); target.length() > maxSpan {
				break
			}
			if s.sourceReach[end-1] != nowhere {
				linked = linked.union(span{end - 1, end})
			}
			switch core := (phrase{span{start, end}, target, end - start - linked.length()}); {
			case target == nowhere || !s.consistent(core):
			case !tight:
				s.addWithUnlinkedEdges(core, maxSpan)
			case core.slack == 0:
				s.phrases = append(s.phrases, core)
			}
		}
	}
}

// consistent reports whether no link leaves the pair from its target.
func (s *sentence) consistent(p phrase) bool {
	for _, reach := range s.targetReach[p.target.start:p.target.end] {
		if !p.source.contains(reach) {
			return false
		}
	}
	return true
}

// addWithUnlinkedEdges adds core, and each widening of its target over words
// that have no link.
func (s *sentence) addWithUnlinkedEdges(core phrase, maxSpan int32) {
	free := func(position int32) bool {
		return position >= 0 && int(position) < len(s.targetReach) && s.targetReach[position] == nowhere
	}
	for start := core.target.start; core.target.end-start <= maxSpan; start-- {
		for end := core.target.end; end-start <= maxSpan; end++ {
			s.phrases = append(s.phrases, phrase{core.source, span{start, end}, core.slack + end - start - core.target.length()})
			if !free(end) {
				break
			}
		}
		if !free(start - 1) {
			break
		}
	}
}
