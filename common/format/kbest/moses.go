package kbest

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/number"
	"phrasepipe/common/sys/stream"
)

// WordScoresField holds the log probability of each word of a neural hypothesis.
const WordScoresField = "word_scores"

// Where the last field of a Moses line goes: the words of a lattice that were
// translated (-recover-input-path), or the target tree (-n-best-trees).
const (
	inputPathField = "input_path"
	treeField      = "tree"
)

const (
	marianWordScores = "WordScores="
	// neuralFeature is Marian's name for its model's score. fairseq's gets it too.
	neuralFeature = "F0"
	// unlabelledFeature holds the values that Moses wrote without names.
	unlabelledFeature = "Unlabelled0"
	// logZero lies below the score of any real translation.
	logZero = -100_000
)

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

// trim is written out because bytes.Trim builds a set of its characters at each call.
func trim(text []byte) []byte {
	for len(text) > 0 && corpus.IsSpace(text[0]) {
		text = text[1:]
	}
	for len(text) > 0 && corpus.IsSpace(text[len(text)-1]) {
		text = text[:len(text)-1]
	}
	return text
}

// mosesHyp reads an n-best line of Moses, cdec or Marian:
//
//	id ||| text [||| links] [||| WordScores= …] ||| features ||| score [||| spans] [||| links] [||| path or tree]
func (p *Parser) mosesHyp(h *Hyp, line []byte) (err error) {
	p.fields = splitFields(p.fields[:0], line)
	row := row{line, p.fields}
	score := row.findScore()
	if score < firstScoreField {
		return errNotKBest
	}
	if h.Score, err = logValue(row.field(score)); err != nil {
		return fmt.Errorf(`the score %w; expected "id ||| text ||| features ||| score"`, err)
	}
	if err := p.featureField(h, row.field(score-1)); err != nil {
		return err
	}
	p.afterScore(h, row, score+1)
	return p.beforeFeatures(h, row, score-2)
}

// row is a line cut into fields.
type row struct {
	line   []byte
	fields []span
}

const firstScoreField = 3

func (r row) field(i int) []byte { return r.join(i, i) }

// join gives a run of fields with the bars between them, which are then words.
func (r row) join(first, last int) []byte {
	return trim(r.line[r.fields[first].start:r.fields[last].end])
}

// findScore looks for a number that follows features. It starts from the right, since
// ||| may be a word of the text. Failing all, it returns the field to complain of.
func (r row) findScore() int {
	unlabelled := 0
	for i := len(r.fields) - 1; i >= firstScoreField; i-- {
		if isPositions(r.field(i)) { // the usual case, in which wording an error would be slow
			continue
		}
		if _, err := logValue(r.field(i)); err != nil {
			continue
		}
		first, _ := corpus.NextToken(r.field(i - 1))
		if len(first) == 0 || labelEnd(first) > 0 && !isPositions(first) {
			return i
		}
		if _, err := logValue(first); err == nil {
			unlabelled = i
		}
	}
	last := len(r.fields) - 1
	for last > firstScoreField && isPositions(r.field(last)) {
		last--
	}
	return cmp.Or(unlabelled, last)
}

// afterScore reads the fields that Moses adds on request.
func (p *Parser) afterScore(h *Hyp, r row, i int) {
	for ; i < len(r.fields) && h.Links == "" && isPositions(r.field(i)); i++ {
		if field := r.field(i); bytes.IndexByte(field, '=') >= 0 {
			h.Extra.SetString(SegmentationField, string(field))
		} else {
			h.Links = p.text(field)
		}
	}
	if i == len(r.fields) {
		return
	}
	switch rest := string(r.join(i, len(r.fields)-1)); {
	case rest == "":
	case rest[0] == '[' && rest[len(rest)-1] == ']':
		h.Extra.SetString(treeField, rest)
	default:
		h.Extra.SetString(inputPathField, rest)
	}
}

// beforeFeatures reads the text, and the fields that Marian puts after it.
func (p *Parser) beforeFeatures(h *Hyp, r row, last int) error {
	if values, ok := bytes.CutPrefix(r.field(last), []byte(marianWordScores)); ok && last > 1 {
		if err := p.wordScores(h, values, 1); err != nil {
			return err
		}
		last--
	}
	if last > 1 && p.marianLinks(h, r.join(1, last-1), r.field(last)) {
		last--
	}
	h.Text = p.text(r.join(1, last))
	return nil
}

// marianLinks reads a field that holds links, unless it is the end of a text with bars.
func (p *Parser) marianLinks(h *Hyp, text, field []byte) bool {
	length := countWords(string(text))
	switch {
	case len(field) == 0:
		return h.Feature(neuralFeature) != nil
	case isPositions(field):
		h.Links = p.text(field)
	default:
		links, ok := softLinks(field, length)
		if !ok {
			return false
		}
		h.Links = links
	}
	h.dropEndLinks(unknownLength, length)
	return true
}

// logValue reads a score. JSON has no infinity, so the logarithm of 0 becomes logZero.
func logValue(text []byte) (float64, error) {
	value, err := number.Float(text)
	if err != nil && (bytes.EqualFold(text, []byte("-inf")) || bytes.EqualFold(text, []byte("-infinity"))) {
		return logZero, nil
	}
	return value, err
}

// scaled changes the base of a logarithm.
func scaled(value, scale float64) float64 {
	if value == logZero {
		return value
	}
	return value * scale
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
		value, err := logValue(token)
		if err != nil {
			return fmt.Errorf("the word score %w; correct the program that wrote it", err)
		}
		p.values.push(scaled(value, scale))
	}
	h.Extra.Set(WordScoresField, string(appendArray(nil, p.values.take())))
	return nil
}

// labelEnd is the length of the name that a token starts with, or less than 1.
func labelEnd(token []byte) int {
	if end := len(token) - 1; token[end] == ':' {
		return end
	}
	return bytes.LastIndexByte(token, '=')
}

// featureField reads "Name= 1 2", "Name=1", early Moses's "name: 1 2", and the bare
// "1 2" of -labeled-n-best-list false, among which only sparse features have names.
func (p *Parser) featureField(h *Hyp, text []byte) error {
	var name []byte
	var unlabelled []float64
	for token, rest := corpus.NextToken(text); len(token) > 0; token, rest = corpus.NextToken(rest) {
		if end := labelEnd(token); end > 0 {
			p.endFeature(name)
			if name, token = token[:end], token[end+1:]; len(token) == 0 {
				continue
			}
		}
		value, err := logValue(token)
		switch {
		case err != nil && name == nil:
			return fmt.Errorf(`the features hold %s; expected a number or a name, as in "LM0= -9.1"`, stream.Quote(token))
		case err != nil:
			return fmt.Errorf("%s: %w; correct the program that wrote it", stream.Quote(name), err)
		case name == nil:
			unlabelled = append(unlabelled, value)
			continue
		}
		if p.values.push(value); unlabelled != nil && isSparseName(name) {
			p.endFeature(name)
			name = nil
		}
	}
	if p.endFeature(name); unlabelled != nil {
		p.values.push(unlabelled...)
		p.addFeature([]byte(unlabelledFeature))
	}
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
