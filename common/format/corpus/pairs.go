package corpus

import (
	"bytes"
	"errors"
	"fmt"
)

// Pair is a sentence and its translation, pointing into the line they came from.
type Pair struct {
	Source, Target []byte
	// Rest is the columns after the target, if HasRest.
	Rest    []byte
	HasRest bool
}

// SplitPair reads source⇥target, with any further columns. A line without a tab
// is read as "source ||| target"; with a tab, ||| is an ordinary word.
func SplitPair(line []byte) (Pair, error) {
	cut := CutBars
	if bytes.IndexByte(line, '\t') >= 0 {
		cut = cutTab
	}
	source, rest, found := cut(line)
	if !found {
		if CountTokens(line) == 0 {
			return Pair{}, nil
		}
		return Pair{}, errors.New(`not a sentence pair; expected "source<TAB>target" or "source ||| target"`)
	}
	pair := Pair{Source: source}
	pair.Target, pair.Rest, pair.HasRest = cut(rest)
	return pair, nil
}

func cutTab(line []byte) (before, after []byte, found bool) {
	return bytes.Cut(line, []byte("\t"))
}

// CutBars cuts at the first ||| that stands as a token of its own, and trims
// the spaces from both parts.
func CutBars(line []byte) (before, after []byte, found bool) {
	for from := 0; ; {
		i := bytes.Index(line[from:], []byte("|||"))
		if i < 0 {
			return line, nil, false
		}
		start, end := from+i, from+i+3
		if (start == 0 || IsSpace(line[start-1])) && (end == len(line) || IsSpace(line[end])) {
			return bytes.Trim(line[:start], " "), bytes.Trim(line[end:], " "), true
		}
		from = start + 1
	}
}

// AppendPair writes source⇥target.
func AppendPair(dst, source, target []byte) []byte {
	return append(append(append(dst, source...), '\t'), target...)
}

// Append writes the pair and its further columns with tabs, whichever way it was read.
func (p Pair) Append(dst []byte) []byte {
	if dst = AppendPair(dst, p.Source, p.Target); p.HasRest {
		dst = append(append(dst, '\t'), p.Rest...)
	}
	return dst
}

// AlignedPair is a tokenized pair with its links. Parse reuses its memory.
type AlignedPair struct {
	Source, Target [][]byte
	Links          []Link // sorted by source, then target; no repeats
}

// Parse reads source⇥target⇥links and ignores any further columns.
func (p *AlignedPair) Parse(line []byte) error {
	pair, err := SplitPair(line)
	if err != nil {
		return errors.New(`not an aligned pair; expected "source<TAB>target<TAB>0-0 1-2", as align-words writes`)
	}
	p.Source, p.Target = AppendTokens(p.Source[:0], pair.Source), AppendTokens(p.Target[:0], pair.Target)
	if !pair.HasRest && len(p.Source) > 0 && len(p.Target) > 0 {
		return errors.New("the pair has no column of links; put it through align-words first")
	}
	links, _, _ := cutTab(pair.Rest)
	if p.Links, err = ParseLinks(p.Links[:0], links); err != nil {
		return err
	}
	p.Links = SortLinks(p.Links)
	return CheckLinks(p.Links, len(p.Source), len(p.Target))
}

// CheckLinks refuses a link outside sentences of the given lengths.
func CheckLinks(links []Link, sourceLength, targetLength int) error {
	for _, link := range links {
		if int(link.Source) >= sourceLength || int(link.Target) >= targetLength {
			return fmt.Errorf("link %d-%d is out of range for %d source and %d target words; links are source-target, counted from 0",
				link.Source, link.Target, sourceLength, targetLength)
		}
	}
	return nil
}
