package lattice

import (
	"bytes"
	"errors"
	"fmt"
	"math"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/number"
	"phrasepipe/common/sys/stream"
)

// Parse reads one line of PLF: a tuple of nodes, each a tuple of arcs.
//
//	((('si', -0.2, 1),('se', -1.7, 1),),)
//
// A blank line and () are the empty lattice. An arc with several scores gets
// their sum. Parse checks that no arc passes the final node and that some path
// reaches it.
func Parse(line []byte) (Lattice, error) {
	l, _, err := Reader{}.Parse(line)
	return l, err
}

// Reader says how to take the scores of arcs.
type Reader struct {
	// Scores, if over 1, is how many each arc has. They are then kept apart.
	Scores int
	// CountWords adds a score after those: -1 for an arc with a word.
	CountWords bool
	// Probabilities takes the logarithm of each score, as Moses does, unless the
	// line shows that they are logarithms already: one is negative, or all are 0.
	Probabilities bool
}

// Parse is the function Parse. It also reports whether any score was negative.
func (r Reader) Parse(line []byte) (l Lattice, negative bool, err error) {
	p := parser{Reader: r, line: line}
	if l, err = p.lattice(); err == nil && r.Probabilities && p.positive && !p.negative {
		p.at, p.takeLogarithms = 0, true
		l, err = p.lattice()
	}
	return l, p.negative, err
}

func (p *parser) lattice() (Lattice, error) {
	line := p.line
	var l Lattice
	if p.skipSpace(); p.at == len(line) {
		return l, nil
	}
	err := p.tuple(func() error {
		var arcs []Arc
		err := p.tuple(func() error {
			arc, err := p.arc()
			arcs = append(arcs, arc)
			return err
		})
		l.Nodes = append(l.Nodes, arcs)
		return err
	})
	if p.skipSpace(); err == nil && p.at < len(line) {
		err = p.expected("the end of the line")
	}
	if err == nil {
		err = l.check()
	}
	if err != nil {
		return Lattice{}, err
	}
	return l, nil
}

func (l Lattice) check() error {
	reached := make([]bool, len(l.Nodes)+1)
	reached[0] = true
	for from, arcs := range l.Nodes {
		for _, arc := range arcs {
			if from+arc.Distance > len(l.Nodes) {
				return fmt.Errorf("the arc %s leads from node %d to node %d, past the final node %d; check that the lattice is whole",
					stream.Quote(arc.Word), from, from+arc.Distance, len(l.Nodes))
			}
			reached[from+arc.Distance] = reached[from+arc.Distance] || reached[from]
		}
	}
	if !reached[len(l.Nodes)] {
		return errors.New("no path leads from the first node to the final one; check that the lattice is whole")
	}
	return nil
}

type parser struct {
	Reader
	line []byte
	at   int

	positive, negative bool // among the scores so far
	takeLogarithms     bool
}

func (p *parser) skipSpace() {
	for p.at < len(p.line) && corpus.IsSpace(p.line[p.at]) {
		p.at++
	}
}

func (p *parser) accept(c byte) bool {
	if p.skipSpace(); p.at < len(p.line) && p.line[p.at] == c {
		p.at++
		return true
	}
	return false
}

func (p *parser) expected(what string) error {
	found := "the end of the line"
	if p.at < len(p.line) {
		found = stream.Quote(p.line[p.at:])
	}
	return fmt.Errorf("expected %s at byte %d, found %s; a PLF lattice looks like ((('word', -0.2, 1),),)", what, p.at+1, found)
}

// tuple reads "(item, item)", where a comma may follow the last item.
func (p *parser) tuple(item func() error) error {
	if !p.accept('(') {
		return p.expected(`"("`)
	}
	for !p.accept(')') {
		if err := item(); err != nil {
			return err
		}
		if p.accept(')') {
			break
		}
		if !p.accept(',') {
			return p.expected(`"," or ")"`)
		}
	}
	return nil
}

// maxScore keeps the sum along any path finite.
const maxScore = 1e30

func (p *parser) arc() (arc Arc, err error) {
	items, last := 0, 0.0
	err = p.tuple(func() (err error) {
		if items++; items == 1 {
			arc.Word, err = p.word()
			return err
		}
		if items > 2 {
			p.addScore(&arc, items-3, last)
		}
		last, err = p.number()
		return err
	})
	switch {
	case err != nil:
		return arc, err
	case items < 3:
		return arc, p.expected("an arc with a word, a score and a distance to end")
	case p.Scores > 1 && items-2 != p.Scores:
		return arc, fmt.Errorf("the arc %s has %d scores, but the model takes %d; correct num-input-features", stream.Quote(arc.Word), items-2, p.Scores)
	case last < 1 || last > math.MaxInt32 || last != math.Trunc(last):
		return arc, fmt.Errorf("the arc %s has distance %v; it must be a whole number of nodes, 1 or more", stream.Quote(arc.Word), last)
	case !(math.Abs(arc.Score) <= maxScore):
		return arc, fmt.Errorf("the arc %s has score %v; it must be a log probability", stream.Quote(arc.Word), arc.Score)
	}
	if arc.Distance = int(last); p.CountWords && arc.Word != "" {
		arc.More[max(p.Scores, 1)-1] = -1
	}
	return arc, nil
}

// logFloor is the logarithm that Moses gives to 0.
const logFloor = -100

func (p *parser) addScore(arc *Arc, index int, score float64) {
	p.positive, p.negative = p.positive || score > 0, p.negative || score < 0
	if p.takeLogarithms {
		score = max(math.Log(score), logFloor)
	}
	if index > 0 && index < p.Scores {
		arc.More[index-1] = float32(min(max(score, -maxScore), maxScore))
	} else {
		arc.Score += score
	}
}

func (p *parser) number() (float64, error) {
	p.skipSpace()
	length := bytes.IndexAny(p.line[p.at:], ",) \t")
	if length < 0 {
		length = len(p.line) - p.at
	}
	value, err := number.Float(p.line[p.at : p.at+length])
	if err != nil {
		return 0, p.expected("a finite number")
	}
	p.at += length
	return value, nil
}

// word reads a string in single or double quotes. A backslash makes the next
// character an ordinary one.
func (p *parser) word() (string, error) {
	if !p.accept('\'') && !p.accept('"') {
		return "", p.expected("a word in quotes")
	}
	quote := p.line[p.at-1]
	var word []byte
	for ; p.at < len(p.line); p.at++ {
		c := p.line[p.at]
		if c == quote {
			p.at++
			if string(word) == Epsilon {
				return "", nil
			}
			return string(corpus.AppendJoined(nil, corpus.AppendTokens(nil, word))), nil
		}
		if c == '\\' && p.at+1 < len(p.line) {
			p.at++
		}
		word = append(word, p.line[p.at])
	}
	return "", p.expected("a closing quote")
}
