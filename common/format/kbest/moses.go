package kbest

import (
	"bytes"
	"errors"
	"fmt"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/number"
	"phrasepipe/common/sys/stream"
)

// WordScoresField holds the log probability of each word of a neural hypothesis.
const WordScoresField = "word_scores"

const marianWordScores = "WordScores="

var errNotKBest = errors.New(`not a k-best list; expected a JSON object or "id ||| text ||| features ||| score" (convert-kbest reads fairseq's output)`)

// span is a field of a line, between its bars.
type span struct{ start, end int }

// splitFields cuts at each ||| that stands as a token of its own.
func splitFields(fields []span, line []byte) []span {
	start := 0
	for from := 0; ; {
		i := bytes.Index(line[from:], []byte("|||"))
		if i < 0 {
			return append(fields, span{start, len(line)})
		}
		at, end := from+i, from+i+3
		from = at + 1
		if at > 0 && corpus.IsSpace(line[at-1]) && (end == len(line) || corpus.IsSpace(line[end])) {
			fields, start, from = append(fields, span{start, at}), end, end
		}
	}
}

func trim(text []byte) []byte { return bytes.Trim(text, " \t") }

// mosesHyp reads an n-best line of Moses, cdec or Marian:
//
//	id ||| text [||| links] [||| WordScores= …] ||| features ||| score [||| spans] [||| links]
//
// The score is sought from the right, so that ||| may be a word of the text.
func (p *Parser) mosesHyp(h *Hyp, line []byte) (err error) {
	p.fields = splitFields(p.fields[:0], line)
	field := func(i int) []byte { return trim(line[p.fields[i].start:p.fields[i].end]) }
	score := len(p.fields) - 1
	for optional := 0; optional < 2 && score > 3 && isPositions(field(score)); optional++ {
		if last := field(score); bytes.IndexByte(last, '=') >= 0 {
			h.Extra.SetString(SegmentationField, string(last))
		} else if h.Links == "" {
			h.Links = p.text(last)
		}
		score--
	}
	if score < 3 {
		return errNotKBest
	}
	if h.Score, err = number.Float(field(score)); err != nil {
		return fmt.Errorf(`the score %w; expected "id ||| text ||| features ||| score"`, err)
	}
	if err := p.labelledFeatures(h, field(score-1)); err != nil {
		return err
	}
	textEnd := score - 2
	if values, ok := bytes.CutPrefix(field(textEnd), []byte(marianWordScores)); ok && textEnd > 1 {
		if err := p.wordScores(h, values, 1); err != nil {
			return err
		}
		textEnd--
	}
	if links := field(textEnd); textEnd > 1 && len(links) > 0 && isPositions(links) {
		h.Links = p.text(links)
		textEnd--
	}
	h.Text = p.text(trim(line[p.fields[1].start:p.fields[textEnd].end]))
	return nil
}

// isPositions recognises word links and phrase spans, which may be empty.
func isPositions(field []byte) bool {
	joined := len(field) == 0
	for i, c := range field {
		switch {
		case (c == '-' || c == '=') && i > 0 && field[i-1]-'0' <= 9:
			joined = true
		case c-'0' > 9 && c != ' ':
			return false
		}
	}
	return joined
}

// wordScores stores a row of numbers, each multiplied by scale.
func (p *Parser) wordScores(h *Hyp, text []byte, scale float64) error {
	for token, rest := corpus.NextToken(text); len(token) > 0; token, rest = corpus.NextToken(rest) {
		value, err := number.Float(token)
		if err != nil {
			return fmt.Errorf("the word score %w; correct the program that wrote it", err)
		}
		p.values.push(value * scale)
	}
	h.Extra.Set(WordScoresField, string(appendArray(nil, p.values.take())))
	return nil
}

// labelledFeatures reads "Name= 1 2", "Name=1" and early Moses's "name: 1 2".
func (p *Parser) labelledFeatures(h *Hyp, text []byte) error {
	var name []byte
	for token, rest := corpus.NextToken(text); len(token) > 0; token, rest = corpus.NextToken(rest) {
		end := len(token) - 1
		if token[end] != ':' {
			end = bytes.LastIndexByte(token, '=')
		}
		if end > 0 {
			p.endFeature(name)
			if name, token = token[:end], token[end+1:]; len(token) == 0 {
				continue
			}
		}
		if name == nil {
			return fmt.Errorf(`the features start with %s; expected a name, as in "LM0= -9.1"`, stream.Quote(token))
		}
		value, err := number.Float(token)
		if err != nil {
			return fmt.Errorf("%s: %w; correct the program that wrote it", stream.Quote(name), err)
		}
		p.values.push(value)
	}
	p.endFeature(name)
	h.Features, h.Sparse = p.features.take(), p.sparse.take()
	return nil
}

func (p *Parser) endFeature(name []byte) {
	switch {
	case name == nil:
	case len(p.values.block)-p.values.start == 1 && isSparseName(name):
		p.sparse.push(Sparse{p.text(name), p.values.take()[0]})
	default:
		p.addFeature(name)
	}
}

// isSparseName applies Moses's rule, that an underscore marks a sparse feature,
// to all but the dense features that cdec itself names with one.
func isSparseName(name []byte) bool {
	return bytes.IndexByte(name, '_') >= 0 &&
		!bytes.HasPrefix(name, []byte("PhraseModel_")) && string(name) != "LanguageModel_OOV"
}
