package kbest

import (
	"encoding/json"
	"errors"
	"fmt"

	"github.com/valyala/fastjson"

	"phrasepipe/common/sys/number"
	"phrasepipe/common/sys/stream"
)

// MaxDepth is the deepest nesting of JSON that is accepted.
const MaxDepth = 64

var errTooDeep = fmt.Errorf("the JSON is nested deeper than the limit of %d; flatten it", MaxDepth)

// Parser turns records into lists, which stay valid after later calls. Each
// goroutine needs its own. The zero value is ready.
type Parser struct {
	storage
	json    fastjson.Parser
	scratch []byte
	fields  []span
	// lastLength is how many hypotheses the last list had.
	lastLength int
}

// ParseJSON reads one line of our form. A list without an id gets defaultID.
func (p *Parser) ParseJSON(line []byte, defaultID int) (*List, error) {
	p.dropPending()
	if list, ok := p.parseQuickly(line); ok {
		return list, nil
	}
	return p.parseAnyJSON(line, defaultID)
}

func (p *Parser) parseAnyJSON(line []byte, defaultID int) (*List, error) {
	p.dropPending()
	root, err := p.json.ParseBytes(line)
	if err != nil {
		if depth(line) > MaxDepth {
			return nil, errTooDeep
		}
		return nil, errors.New("the list is not valid JSON; check that it was not cut short, and that each list starts on a new line, as from jq -c")
	}
	list, sawHyps := &List{ID: defaultID, NoSource: true}, false
	err = visit(root, "a k-best list", func(key []byte, value *fastjson.Value) (err error) {
		switch string(key) {
		case "id":
			id, err := p.finite(key, value)
			if list.ID = int(id); err != nil || id < 0 || float64(list.ID) != id {
				return errors.New(`"id" must be a whole number from 0`)
			}
		case "source":
			if list.NoSource = isNull(value); !list.NoSource {
				list.Source, err = p.stringValue(key, value)
			}
		case "hyps":
			sawHyps = true
			list.Hyps, err = p.hyps(value)
		default:
			err = p.keep(&list.Extra, key, value, 1)
		}
		return err
	})
	if err == nil && !sawHyps {
		err = errors.New(`the object has no "hyps"; expected a k-best list, as decode-kbest writes`)
	}
	return list, err
}

func (p *Parser) hyps(value *fastjson.Value) ([]Hyp, error) {
	items, err := value.Array()
	if err != nil && !isNull(value) {
		return nil, errors.New(`"hyps" must be an array of objects`)
	}
	hyps := make([]Hyp, len(items))
	for i, item := range items {
		if err := p.hyp(&hyps[i], item); err != nil {
			return nil, fmt.Errorf("hypothesis %d: %w", i+1, err)
		}
	}
	return hyps, nil
}

func (p *Parser) hyp(h *Hyp, item *fastjson.Value) error {
	sawText := false
	err := visit(item, "it", func(key []byte, value *fastjson.Value) (err error) {
		switch string(key) {
		case "text":
			sawText = true
			h.Text, err = p.stringValue(key, value)
		case "score":
			h.Score, err = p.finite(key, value)
		case "features":
			err = visit(value, `"features"`, p.denseFeature)
		case "sparse":
			err = visit(value, `"sparse"`, p.sparseFeature)
		case "links":
			if !isNull(value) {
				h.Links, err = p.stringValue(key, value)
			}
		default:
			err = p.keep(&h.Extra, key, value, 3)
		}
		return err
	})
	h.Features, h.Sparse = p.features.take(), p.sparse.take()
	if err == nil && !sawText {
		return errors.New(`it has no "text"; give "" for an empty translation`)
	}
	return err
}

func (p *Parser) denseFeature(name []byte, value *fastjson.Value) error {
	items := []*fastjson.Value{value}
	if value.Type() == fastjson.TypeArray {
		items = value.GetArray()
	}
	for _, item := range items {
		x, err := p.finite(name, item)
		if err != nil {
			return err
		}
		p.values.push(x)
	}
	p.addFeature(name)
	return nil
}

func (p *Parser) sparseFeature(name []byte, value *fastjson.Value) error {
	x, err := p.finite(name, value)
	p.sparse.push(Sparse{p.text(name), x})
	return err
}

// finite reads the number's own text, since fastjson admits NaN and infinity.
func (p *Parser) finite(name []byte, value *fastjson.Value) (float64, error) {
	p.scratch = value.MarshalTo(p.scratch[:0])
	x, err := number.Float(p.scratch)
	if err != nil {
		return 0, fmt.Errorf("%s: %w; correct the program that wrote it", stream.Quote(name), err)
	}
	return x, nil
}

func (p *Parser) stringValue(name []byte, value *fastjson.Value) (string, error) {
	raw, err := value.StringBytes()
	if err != nil {
		return "", fmt.Errorf("%s must be a string", stream.Quote(name))
	}
	return p.text(raw), nil
}

// keep stores an unknown field that lies inside the given number of brackets.
func (p *Parser) keep(fields *Fields, name []byte, value *fastjson.Value, enclosing int) error {
	p.scratch = value.MarshalTo(p.scratch[:0])
	if enclosing+depth(p.scratch) > MaxDepth {
		return errTooDeep
	}
	if !json.Valid(p.scratch) {
		return fmt.Errorf("%s holds %s, which is not valid JSON", stream.Quote(name), stream.Quote(p.scratch))
	}
	*fields = append(*fields, Field{p.text(name), p.text(p.scratch)})
	return nil
}

// isNull recognises how many JSON writers spell an empty or absent part.
func isNull(value *fastjson.Value) bool { return value.Type() == fastjson.TypeNull }

// visit calls member on each member of an object, until one fails.
func visit(value *fastjson.Value, what string, member func(key []byte, value *fastjson.Value) error) error {
	if isNull(value) {
		return nil
	}
	object, err := value.Object()
	if err != nil {
		return fmt.Errorf("%s must be a JSON object", what)
	}
	object.Visit(func(key []byte, value *fastjson.Value) {
		if err == nil {
			err = member(key, value)
		}
	})
	return err
}
