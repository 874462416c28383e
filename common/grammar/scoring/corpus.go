package scoring

import (
	"math"

	"phrasepipe/common/align/bitext"
	"phrasepipe/common/format/corpus"
	"phrasepipe/common/format/rule"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/vocab"
)

// Corpus is aligned pairs held in memory. The extraction probabilities of the
// 2005 paper need it, since they count what was seen but not extracted.
type Corpus struct{ source, target linkedText }

type linkedText struct {
	*concordance
	// reach is, for each position, the positions in the other text that its
	// links cover.
	reach []span
}

// span is the positions from start up to, but not including, end.
type span struct{ start, end int32 }

var nowhere = span{math.MaxInt32, 0}

func (s span) union(other span) span    { return span{min(s.start, other.start), max(s.end, other.end)} }
func (s span) contains(other span) bool { return s.start <= other.start && other.end <= s.end }

// ReadCorpus reads and indexes aligned pairs.
func ReadCorpus(in *stream.Reader) (*Corpus, error) {
	c, source, target := new(Corpus), bitext.NewSide(), bitext.NewSide()
	var pair corpus.AlignedPair
	var text []byte
	add := func(side *bitext.Side, reach *[]span, words [][]byte) (start int32) {
		text = corpus.AppendJoined(text[:0], words)
		side.Add(text)
		for range words {
			*reach = append(*reach, nowhere)
		}
		return int32(len(*reach) - len(words))
	}
	err := in.Each(func(line []byte) error {
		if err := pair.Parse(line); err != nil {
			return err
		}
		sourceStart, targetStart := add(source, &c.source.reach, pair.Source), add(target, &c.target.reach, pair.Target)
		for _, link := range pair.Links {
			f, e := sourceStart+link.Source, targetStart+link.Target
			c.source.reach[f], c.target.reach[e] = c.source.reach[f].union(span{e, e + 1}), c.target.reach[e].union(span{f, f + 1})
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	c.source.concordance, c.target.concordance = newConcordance(source), newConcordance(target)
	return c, nil
}

// image is what the links of some words cover in the other text.
func (t *linkedText) image(words span) span {
	image := nowhere
	for _, reach := range t.reach[words.start:words.end] {
		image = image.union(reach)
	}
	return image
}

// counterpart is the least span that forms a phrase pair with words, if any does.
func (t *linkedText) counterpart(words span, other *linkedText) (span, bool) {
	image := t.image(words)
	return image, image != nowhere && image.end-image.start <= rule.MaxSymbols && words.contains(other.image(image))
}

// searcher is one worker's state for looking rules up in a Corpus.
type searcher struct {
	source, target []vocab.ID
	// known holds the extraction probabilities of frequent phrases.
	known map[frequentPhrase]float64
}

// frequentPhrase names a phrase by its first occurrence.
type frequentPhrase struct {
	text  *linkedText
	first span
}

// appendExtraction gives the share of the source's occurrences that the links
// allow to be extracted, the same for the target, and the share of the sentence
// pairs holding both in which they are a phrase pair.
func appendExtraction(scores []float64, r *scoredRule) []float64 {
	c, s := r.job.Corpus, &r.searcher
	s.source = r.source.appendIDs(s.source[:0], r.lexicon.Source, c.source.Words)
	s.target = r.target.appendIDs(s.target[:0], r.lexicon.Target, c.target.Words)
	source, target := c.source.search(s.source), c.target.search(s.target)
	return append(scores,
		s.phraseExtraction(source, &c.source, &c.target),
		s.phraseExtraction(target, &c.target, &c.source),
		c.pairExtraction(source, target))
}

// appendIDs translates a side without gaps from one vocabulary to another.
func (s *side) appendIDs(dst []vocab.ID, from, to *vocab.Vocab) []vocab.ID {
	speltOut := s.speltOut
	for _, id := range s.ids {
		if id == bitext.Unknown {
			dst, speltOut = append(dst, bitext.Find(to, speltOut[0])), speltOut[1:]
		} else {
			dst = append(dst, bitext.Find(to, from.Bytes(id)))
		}
	}
	return dst
}

func (s *searcher) phraseExtraction(phrase cursor, text, other *linkedText) float64 {
	const frequent = 32
	start, found := phrase.seek(0)
	length := int32(len(phrase.phrase))
	key := frequentPhrase{text, span{start, start + length}}
	if p, ok := s.known[key]; ok && found {
		return p
	}
	extracted, seen := 0, 0
	for ; found; start, found = phrase.seek(start + 1) {
		seen++
		if _, ok := text.counterpart(span{start, start + length}, other); ok {
			extracted++
		}
	}
	if seen >= frequent {
		if s.known == nil {
			s.known = map[frequentPhrase]float64{}
		}
		s.known[key] = share(extracted, seen)
	}
	return share(extracted, seen)
}

// pairExtraction leaps through the two lists of occurrences to the sentences
// that they have in common.
func (c *Corpus) pairExtraction(source, target cursor) float64 {
	extracted, seen := 0, 0
	for n := int32(0); int(n) < c.source.Len(); {
		f, found := source.seek(int32(c.source.Starts[n]))
		if !found {
			break
		}
		n = c.source.sentenceAt[f]
		e, found := target.seek(int32(c.target.Starts[n]))
		if !found {
			break
		}
		if later := c.target.sentenceAt[e]; later > n {
			n = later
			continue
		}
		seen++
		if c.extractedFrom(n, source, target.phrase) {
			extracted++
		}
		n++
	}
	return share(extracted, seen)
}

func (c *Corpus) extractedFrom(n int32, source cursor, target []vocab.ID) bool {
	first, last := c.source.bounds(n)
	for f, found := source.seek(first); found && f < last; f, found = source.seek(f + 1) {
		words := span{f, f + int32(len(source.phrase))}
		core, ok := c.source.counterpart(words, &c.target)
		// The target may reach beyond the core, over words that have no link.
		for e := max(0, core.end-int32(len(target))); ok && e <= core.start; e++ {
			if c.target.holds(target, int(e)) && words.contains(c.target.image(span{e, e + int32(len(target))})) {
				return true
			}
		}
	}
	return false
}

func share(part, whole int) float64 { return max(float64(part)/float64(max(whole, 1)), floor) }
