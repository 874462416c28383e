// Package rule is the text form of rule, phrase and reordering tables.
//
// Our form has tab-separated columns, of which the last two may be missing:
//
//	ne [X,1] pas ⇥ not [X,1] ⇥ 0.5 0.1 1 0.2 ⇥ 0-0 2-0 ⇥ 4 2 2
//
// They are source, target, scores, links and counts. A sixth may hold sparse
// features, as names and values in turn. Moses's form separates the
// same columns with |||, and spells gaps as described in moses.go.
package rule

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/number"
	"phrasepipe/common/sys/stream"
)

// MaxGaps is the most gaps that a rule may have.
const MaxGaps = 9

// Symbol is a word or a gap.
type Symbol struct {
	Word  []byte // unescaped; nil for a gap
	Gap   int    // 0 for a word, or else 1, 2, … in source order
	Label []byte // a gap's target-side label, such as X or S
}

// Rule is one line of a table. Its byte slices point into that line.
type Rule struct {
	// Target is empty in a reordering table conditioned on the source alone.
	Source, Target []Symbol
	// Label is the target-side label of the whole rule; X unless one is written.
	Label []byte
	// Scores are plain probabilities, not logarithms. They may exceed 1.
	Scores []float64
	// Links join words only, but their positions count words and gaps.
	Links []corpus.Link
	// Gaps is the number of gaps on each side.
	Gaps int
	// Moses says that the line was in Moses's form, and Labelled that it was in
	// the hierarchical one, where <s> and </s> are the ends of the sentence.
	Moses, Labelled bool

	counts, sparse []byte
}

// ErrEmptySource is the error for a rule that translates nothing.
var ErrEmptySource = errors.New("the rule has an empty source side; remove it")

var labelX = []byte("X")

// Parse reads a line in either form, reusing r's memory. It does not depend on
// the lines before. The caller checks the number of scores, and skips blank
// lines if it allows them.
func (r *Rule) Parse(line []byte) error {
	err := r.parse(line, cutAnyBars)
	if err != nil && r.Moses && r.parse(line, corpus.CutBars) == nil { // the bars were part of a word
		return nil
	}
	return err
}

// cutFunc splits a line at the end of its first column.
type cutFunc func(text []byte) (before, after []byte, found bool)

// cutAnyBars needs no spaces around the bars, just as Moses does not.
func cutAnyBars(text []byte) (before, after []byte, found bool) {
	return bytes.Cut(text, []byte("|||"))
}

func (r *Rule) parse(line []byte, cutBars cutFunc) error {
	var c columns
	if !c.split(line, cutBars) {
		return errors.New(`not a rule; expected "source<TAB>target<TAB>scores" or "source ||| target ||| scores"`)
	}
	r.Label, r.Gaps, r.Moses, r.Labelled, r.counts = labelX, 0, c.moses, false, c.counts
	r.sparse = c.sparse
	r.Source, r.Target = appendWords(r.Source[:0], c.source), appendWords(r.Target[:0], c.target)
	if len(r.Source) == 0 {
		return ErrEmptySource
	}
	err := r.parseScores(c.scores)
	if err != nil {
		return err
	}
	if r.Links, err = corpus.ParseLinks(r.Links[:0], c.links); err != nil {
		return err
	}
	if err := corpus.CheckLinks(r.Links, len(r.Source), len(r.Target)); err != nil {
		return err
	}
	if c.moses {
		return r.findMosesGaps()
	}
	return r.findGaps()
}

// JointCount is how often the rule was seen: the third of the counts.
func (r *Rule) JointCount() (float64, error) {
	var token []byte
	rest := r.counts
	for range 3 {
		token, rest = corpus.NextToken(rest)
	}
	if len(token) == 0 {
		return 0, errors.New("the rule lacks the counts of its target, its source and itself; give a table that score-rules or Moses wrote")
	}
	return number.Float(token)
}

// EachSparse visits the rule's sparse features.
func (r *Rule) EachSparse(visit func(name []byte, value float64)) error {
	for name, rest := corpus.NextToken(r.sparse); len(name) > 0; name, rest = corpus.NextToken(rest) {
		if bytes.HasPrefix(name, []byte("{{")) { // Moses's properties, which no feature of ours reads
			break
		}
		var text []byte
		text, rest = corpus.NextToken(rest)
		value, err := number.Float(text)
		if err != nil && !r.Moses && bytes.HasPrefix(r.sparse, name) { // a user's own note
			break
		} else if err != nil || math.Abs(value) > math.MaxFloat32 {
			return fmt.Errorf(`the sparse feature %s has no number after it; the sixth column holds names and values, as in "news 1 formal 0.5"`, stream.Quote(name))
		}
		visit(name, value)
	}
	return nil
}

type columns struct {
	source, target, scores, links, counts, sparse []byte
	moses                                         bool
}

func (c *columns) split(line []byte, cutBars cutFunc) bool {
	source, rest, _ := cutTab(line)
	if target, rest, found := cutTab(rest); found {
		c.source, c.target = source, target
		c.scores, rest, _ = cutTab(rest)
		c.links, rest, _ = cutTab(rest)
		c.counts, rest, _ = cutTab(rest)
		c.sparse, _, _ = cutTab(rest)
		return true
	}
	c.moses = true
	var found bool
	if c.source, rest, found = cutBars(line); !found {
		return false
	}
	if c.target, rest, found = cutBars(rest); !found {
		c.target, c.scores = nil, c.target
		return true
	}
	c.scores, rest, _ = cutBars(rest)
	c.links, rest, _ = cutBars(rest)
	c.counts, rest, _ = cutBars(rest)
	c.sparse, _, _ = cutBars(rest)
	return true
}

func cutTab(text []byte) (before, after []byte, found bool) {
	if i := bytes.IndexByte(text, '\t'); i >= 0 {
		return text[:i], text[i+1:], true
	}
	return text, nil, false
}

func appendWords(dst []Symbol, text []byte) []Symbol {
	for token, rest := corpus.NextToken(text); len(token) > 0; token, rest = corpus.NextToken(rest) {
		dst = append(dst, Symbol{Word: token})
	}
	return dst
}

func (r *Rule) parseScores(text []byte) error {
	r.Scores = r.Scores[:0]
	for token, rest := corpus.NextToken(text); len(token) > 0; token, rest = corpus.NextToken(rest) {
		score, err := number.Float(token)
		if err != nil {
			return fmt.Errorf("the score %w; expected source, target, then probabilities", err)
		}
		if score < 0 {
			return fmt.Errorf("the score %s is negative; give probabilities, not their logarithms", stream.Quote(token))
		}
		r.Scores = append(r.Scores, score)
	}
	return nil
}

var (
	errUnpairedGap = errors.New("the gaps do not pair up; each must appear exactly once on each side")
	errTooManyGaps = fmt.Errorf("the rule has more than the limit of %d gaps; remove it", MaxGaps)
)

// findGaps turns the tokens of our form into gaps and unescaped words.
func (r *Rule) findGaps() error {
	var written [MaxGaps]int // each source gap's number in the text
	for i := range r.Source {
		if symbol := &r.Source[i]; symbol.decode() {
			if r.Gaps == MaxGaps {
				return errTooManyGaps
			}
			written[r.Gaps] = symbol.Gap
			r.Gaps++
			symbol.Gap = r.Gaps
		}
	}
	paired := 0
	for i := range r.Target {
		if symbol := &r.Target[i]; symbol.decode() {
			index := slices.Index(written[:r.Gaps], symbol.Gap)
			if index < 0 || paired&(1<<index) != 0 {
				return errUnpairedGap
			}
			paired |= 1 << index
			symbol.Gap = index + 1
		}
	}
	if paired != 1<<r.Gaps-1 {
		return errUnpairedGap
	}
	return r.dropGapLinks()
}

// decode interprets the token in s.Word, and reports whether it is a gap.
func (s *Symbol) decode() bool {
	label, gap := ParseGap(s.Word)
	if gap > 0 {
		*s = Symbol{Gap: gap, Label: label}
	} else {
		s.Word = Unescape(s.Word)
	}
	return gap > 0
}

func (r *Rule) dropGapLinks() error {
	if r.Gaps == 0 {
		return nil
	}
	kept := r.Links[:0]
	for _, link := range r.Links {
		source, target := r.Source[link.Source].Gap, r.Target[link.Target].Gap
		if source != target {
			return fmt.Errorf("link %d-%d joins a gap to something other than its partner; positions count words and gaps, from 0", link.Source, link.Target)
		}
		if source == 0 {
			kept = append(kept, link)
		}
	}
	r.Links = kept
	return nil
}
