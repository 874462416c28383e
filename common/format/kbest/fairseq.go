package kbest

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"phrasepipe/common/sys/number"
	"phrasepipe/common/sys/stream"
)

// What fairseq's lines become, besides the usual fields.
const (
	tokensField    = "tokens"    // the H line, where it differs from the D line
	referenceField = "reference" // the T line
)

// ReadFairseq reads the output of fairseq-generate or fairseq-interactive, where
// HoldsLists says no. It skips log lines, puts the sentences in order, gives an empty
// list to each id that is missing, and turns logarithms to base 2 into natural ones.
func (r *Reader) ReadFairseq() (lists []*List, err error) {
	first, at, _ := r.peekPastBlanks(0)
	for line, ok := r.peek(0); ok; line, ok = r.peek(0) {
		r.skip(1)
		label, rest, _ := bytes.Cut(line, []byte("\t"))
		kind, digits, _ := bytes.Cut(label, []byte("-"))
		id, ok := number.Index(digits)
		if !ok || len(kind) != 1 || !bytes.ContainsAny(kind, "STHDPA") {
			continue
		}
		if id > maxMissing+r.number() {
			return nil, stream.At(r.Name(), r.number(), fmt.Errorf("id %d is far beyond the number of lines; number the sentences from 0", id))
		}
		for len(lists) <= id {
			lists = append(lists, &List{ID: len(lists), NoSource: true})
		}
		if err := r.parser.fairseqLine(lists[id], kind[0], rest); err != nil {
			return nil, stream.At(r.Name(), r.number(), err)
		}
	}
	if err := r.in.Err(); err != nil {
		return nil, err
	}
	if len(lists) == 0 && r.number() > 0 {
		return nil, stream.At(r.Name(), at+1, r.parser.whyNoList(first))
	}
	for _, list := range lists {
		list.fitFairseqLinks()
	}
	return lists, nil
}

// MayBeFairseq reports whether the input is left for ReadFairseq to try. Its output
// may begin with any log line, even a blank one or one in JSON.
func (r *Reader) MayBeFairseq() bool {
	first, _, ok := r.peekPastBlanks(0)
	_, numbered := mosesID(first)
	return ok && !numbered && !r.HoldsLists()
}

// whyNoList explains the first line of an input that held no list in any form.
func (p *Parser) whyNoList(line []byte) error {
	if bytes.HasPrefix(line, []byte(`{"`)) {
		if _, err := p.ParseJSON(line, 0); err != nil {
			return err
		}
	}
	return errors.New(`not a k-best list; expected JSON objects, "id ||| text ||| features ||| score" or fairseq's H-0 lines`)
}

// fitFairseqLinks leaves as links only those that hold between the words of the source
// and the text. fairseq's index the tokens of the H line, which the D line may join.
func (l *List) fitFairseqLinks() {
	sourceLength := unknownLength
	if !l.NoSource {
		sourceLength = countWords(l.Source)
	}
	for i := range l.Hyps {
		h := &l.Hyps[i]
		length := countWords(h.tokens())
		if h.dropEndLinks(sourceLength, length); length != countWords(h.Text) {
			h.detachLinks()
		}
	}
}

// tokens is the text as the H line has it.
func (h *Hyp) tokens() string {
	if tokens, ok := h.Extra.GetString(tokensField); ok {
		return tokens
	}
	return h.Text
}

func (p *Parser) fairseqLine(list *List, kind byte, rest []byte) error {
	first, text, _ := bytes.Cut(rest, []byte("\t"))
	switch kind {
	case 'S':
		list.Source, list.NoSource = p.text(rest), false
		return nil
	case 'T':
		list.Extra.SetString(referenceField, string(rest))
		return nil
	case 'H':
		score, err := logValue(trim(first))
		if err != nil {
			return fmt.Errorf(`the score %w; expected "H-id<TAB>score<TAB>text"`, err)
		}
		h := Hyp{Text: p.text(trim(text)), Score: scaled(score, math.Ln2)}
		h.SetFeature(neuralFeature, h.Score)
		list.Hyps = append(list.Hyps, h)
		return nil
	}
	if len(list.Hyps) == 0 {
		return fmt.Errorf("%c-%d comes before any H-%d; keep the H lines when you filter fairseq's output", kind, list.ID, list.ID)
	}
	h := &list.Hyps[len(list.Hyps)-1]
	switch {
	case kind == 'P':
		return p.wordScores(h, rest, math.Ln2)
	case kind == 'A' && isPositions(trim(rest)):
		h.Links = p.text(trim(rest))
	case kind == 'A':
		h.Links, _ = softLinks(rest, countWords(h.tokens()))
	case kind == 'D' && h.Text != string(trim(text)):
		h.Extra.SetString(tokensField, h.Text)
		h.Text = p.text(trim(text))
	}
	return nil
}

func appendBase2(dst []byte, score float64) []byte {
	if score == logZero {
		return append(dst, "-inf"...)
	}
	return AppendNumber(dst, score/math.Ln2)
}

var oneColumn = strings.NewReplacer("\t", " ", "\n", " ", "\r", " ")

func (l *List) appendFairseq(dst []byte) []byte {
	start := func(kind byte) {
		dst = append(strconv.AppendInt(append(dst, kind, '-'), int64(l.ID), 10), '\t')
	}
	end := func(text string) { dst = append(append(dst, oneColumn.Replace(text)...), '\n') }
	scored := func(kind byte, score float64, text string) {
		start(kind)
		dst = append(appendBase2(dst, score), '\t')
		end(text)
	}
	if !l.NoSource {
		start('S')
		end(l.Source)
	}
	if reference, ok := l.Extra.GetString(referenceField); ok {
		start('T')
		end(reference)
	}
	for _, h := range l.hypsOrBlank() {
		scored('H', h.Score, h.tokens())
		scored('D', h.Score, h.Text)
		if scores := h.wordScores(); len(scores) > 0 {
			start('P')
			for _, score := range scores {
				dst = append(appendBase2(dst, score), ' ')
			}
			dst[len(dst)-1] = '\n'
		}
		if links := h.neuralLinks(); links != "" {
			start('A')
			end(links)
		}
	}
	return dst
}
