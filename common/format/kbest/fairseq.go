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
	fairseqFeature = "F0"        // the score, under Marian's name for it
	tokensField    = "tokens"    // the H line, where it differs from the D line
	referenceField = "reference" // the T line
)

// StartsAsKBest reports whether in starts like something that Reader reads, and
// not like fairseq's output, which may begin with any log line.
func StartsAsKBest(in *stream.Reader) bool {
	in.MaxLine = stream.MaxKBestLine
	line, _ := in.Peek()
	_, isMoses := mosesID(line)
	line = trim(line)
	// fairseq logs its arguments as a Python dictionary: {'name': …
	return isMoses || len(line) == 0 || line[0] == '{' && !bytes.HasPrefix(line, []byte("{'"))
}

// ReadFairseq reads the output of fairseq-generate or fairseq-interactive. It
// skips log lines, puts the sentences in order, gives an empty list to each id
// that is missing, and turns logarithms to base 2 into natural ones.
func ReadFairseq(in *stream.Reader) ([]*List, error) {
	var lists []*List
	var parser Parser
	err := in.Each(func(line []byte) error {
		label, rest, _ := bytes.Cut(line, []byte("\t"))
		kind, digits, _ := bytes.Cut(label, []byte("-"))
		id, ok := number.Index(digits)
		if !ok || len(kind) != 1 || !bytes.ContainsAny(kind, "STHDPA") {
			return nil
		}
		if id > maxMissing+in.Number() {
			return fmt.Errorf("id %d is far beyond the number of lines; number the sentences from 0", id)
		}
		for len(lists) <= id {
			lists = append(lists, &List{ID: len(lists), NoSource: true})
		}
		return parser.fairseqLine(lists[id], kind[0], rest)
	})
	if err == nil && len(lists) == 0 && in.Number() > 0 {
		err = stream.At(in.Name(), 1, errors.New(`not a k-best list; expected JSON objects, "id ||| text ||| features ||| score" or fairseq's H-0 lines`))
	}
	return lists, err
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
		score, err := number.Float(trim(first))
		if err != nil {
			return fmt.Errorf(`the score %w; expected "H-id<TAB>score<TAB>text"`, err)
		}
		h := Hyp{Text: p.text(trim(text)), Score: score * math.Ln2}
		h.SetFeature(fairseqFeature, h.Score)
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
	case kind == 'A' && isPositions(trim(rest)): // soft alignments are left out
		h.Links = p.text(trim(rest))
	case kind == 'D' && h.Text != string(trim(text)):
		h.Extra.SetString(tokensField, h.Text)
		h.Text = p.text(trim(text))
	}
	return nil
}

var oneColumn = strings.NewReplacer("\t", " ", "\n", " ", "\r", " ")

func (l *List) appendFairseq(dst []byte) []byte {
	start := func(kind byte) {
		dst = append(strconv.AppendInt(append(dst, kind, '-'), int64(l.ID), 10), '\t')
	}
	end := func(text string) { dst = append(append(dst, oneColumn.Replace(text)...), '\n') }
	scored := func(kind byte, score float64, text string) {
		start(kind)
		dst = append(AppendNumber(dst, score/math.Ln2), '\t')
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
		tokens, ok := h.Extra.GetString(tokensField)
		if !ok {
			tokens = h.Text
		}
		scored('H', h.Score, tokens)
		scored('D', h.Score, h.Text)
		if scores := h.wordScores(); len(scores) > 0 {
			start('P')
			for _, score := range scores {
				dst = append(AppendNumber(dst, score/math.Ln2), ' ')
			}
			dst[len(dst)-1] = '\n'
		}
		if h.Links != "" {
			start('A')
			end(h.Links)
		}
	}
	return dst
}
