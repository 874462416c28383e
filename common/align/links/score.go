package links

import (
	"bytes"
	"fmt"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/number"
	"phrasepipe/common/sys/stream"
)

// Stats compare proposed links A with sure links S and possible links P, which
// include S (Och and Ney 2003). They add up over sentences.
type Stats struct {
	Proposed, Sure         int // |A| and |S|
	SureHits, PossibleHits int // |A∩S| and |A∩P|
}

// Add sums other into s.
func (s *Stats) Add(other Stats) {
	s.Proposed += other.Proposed
	s.Sure += other.Sure
	s.SureHits += other.SureHits
	s.PossibleHits += other.PossibleHits
}

// ratio is 1 when nothing could have gone wrong.
func ratio(right, all int) float64 {
	if all == 0 {
		return 1
	}
	return float64(right) / float64(all)
}

// Precision is |A∩P| / |A|.
func (s Stats) Precision() float64 { return ratio(s.PossibleHits, s.Proposed) }

// Recall is |A∩S| / |S|.
func (s Stats) Recall() float64 { return ratio(s.SureHits, s.Sure) }

// F1 is the harmonic mean of precision and recall.
func (s Stats) F1() float64 {
	if s.Precision()+s.Recall() == 0 {
		return 0
	}
	return 2 * s.Precision() * s.Recall() / (s.Precision() + s.Recall())
}

// AER is the alignment error rate, 1 - (|A∩S| + |A∩P|) / (|A| + |S|).
func (s Stats) AER() float64 { return 1 - ratio(s.SureHits+s.PossibleHits, s.Proposed+s.Sure) }

// Scorer compares a stream of links with a gold standard. Either may hold links
// alone or aligned pairs.
type Scorer struct {
	// Base and GoldBase are the number of each file's first word, 0 or 1.
	Base, GoldBase int
	// Partial lets the gold standard cover only the first lines.
	Partial bool
	// LastField takes a line's links from after its last |||, as atools does.
	LastField bool
}

// Score calls visit with the statistics of each pair.
func (s Scorer) Score(in, gold *stream.Reader, visit func(Stats) error) error {
	proposed, reference := annotation{base: s.Base, lastField: s.LastField}, annotation{base: s.GoldBase, lastField: s.LastField}
	for gold.Next() && in.Next() {
		if err := proposed.parse(in.Line()); err != nil {
			return in.Wrap(err)
		}
		if err := reference.parse(gold.Line()); err != nil {
			return gold.Wrap(err)
		}
		if err := proposed.check(reference.all); err != nil {
			return gold.Errorf("%w; if the gold links count from 1, give --gold-base 1", err)
		}
		stats := Stats{len(proposed.all), len(reference.sure), shared(proposed.all, reference.sure), shared(proposed.all, reference.all)}
		if err := visit(stats); err != nil {
			return err
		}
	}
	return s.checkCounts(in, gold)
}

func (s Scorer) checkCounts(in, gold *stream.Reader) error {
	lines, err := in.Drain()
	if err != nil {
		return err
	}
	goldLines, err := gold.Drain()
	if err != nil || lines == goldLines || s.Partial && lines > goldLines {
		return err
	}
	err = stream.NotParallel(in.Name(), lines, gold.Name(), goldLines)
	if lines > goldLines {
		return fmt.Errorf("%w, or give --partial to score the first lines only", err)
	}
	return err
}

// annotation is the links of one line, sorted.
type annotation struct {
	base      int
	lastField bool
	pair      corpus.Pair // empty for links alone
	all, sure []corpus.Link
}

func (a *annotation) parse(line []byte) (err error) {
	a.pair, a.all, a.sure = corpus.Pair{}, a.all[:0], a.sure[:0]
	if a.lastField {
		line = lastField(line)
	}
	if hasText(line) {
		if a.pair, err = corpus.SplitPair(line); err != nil {
			return err
		}
		line, _, _ = bytes.Cut(a.pair.Rest, []byte("\t"))
	}
	for token, rest := corpus.NextToken(line); len(token) > 0; token, rest = corpus.NextToken(rest) {
		mark := max(bytes.IndexAny(token, "-p?"), 0)
		source, sourceOK := number.Index(token[:mark])
		target, targetOK := number.Index(token[mark+1:])
		if !sourceOK || !targetOK {
			return fmt.Errorf("%s is not a link; expected 1-2 for a sure link, or 1?2 or 1p2 for a possible one", stream.Quote(token))
		}
		if min(source, target) < a.base {
			return fmt.Errorf("link %s has a position 0, so this file does not count from 1", token)
		}
		link := corpus.Link{Source: int32(source - a.base), Target: int32(target - a.base)}
		if a.all = append(a.all, link); token[mark] == '-' {
			a.sure = append(a.sure, link)
		}
	}
	a.all, a.sure = corpus.SortLinks(a.all), corpus.SortLinks(a.sure)
	return a.check(a.all)
}

// check refuses links outside the annotation's text, if it has any.
func (a *annotation) check(links []corpus.Link) error {
	if !a.pair.HasRest {
		return nil
	}
	return corpus.CheckLinks(links, corpus.CountTokens(a.pair.Source), corpus.CountTokens(a.pair.Target))
}

// shared counts the links in both of two sorted lists.
func shared(a, b []corpus.Link) (count int) {
	for len(a) > 0 && len(b) > 0 {
		switch x, y := a[0], b[0]; {
		case x == y:
			count++
			a, b = a[1:], b[1:]
		case x.Source < y.Source || x.Source == y.Source && x.Target < y.Target:
			a = a[1:]
		default:
			b = b[1:]
		}
	}
	return count
}
