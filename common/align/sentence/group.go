package sentence

import (
	"bytes"
	"strconv"
	"unicode"
	"unicode/utf8"
)

// Line is a line of a document.
type Line struct {
	Number int // from 0
	Text   []byte
}

// Group is lines that translate each other, or one line that has no translation.
type Group struct {
	Lines [2][]Line // of the source and of the target
	// Probability is the model's, that exactly these lines belong together. It is 0
	// for an unpaired line.
	Probability float64
}

// Paired reports whether the group has both sides.
func (g *Group) Paired() bool { return len(g.Lines[source]) > 0 && len(g.Lines[target]) > 0 }

// AppendText writes source⇥target, with each side's lines joined.
func (g *Group) AppendText(dst []byte) []byte {
	for side, lines := range g.Lines {
		if side == target {
			dst = append(dst, '\t')
		}
		for i, line := range lines {
			text := line.Text
			if i > 0 {
				dst, text = bytes.TrimRight(dst, " "), bytes.TrimLeft(text, " ")
				if needsSpace(bytes.TrimSpace(lines[i-1].Text), text) {
					dst = append(dst, ' ')
				}
			}
			dst = append(dst, text...)
		}
	}
	return dst
}

// needsSpace is false in Chinese and Japanese, unless they have been cut into words.
func needsSpace(before, after []byte) bool {
	wide := func(r rune) bool {
		return unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana) || r >= '、' && r <= '〟' || r >= '！' && r <= '｠'
	}
	last, size := utf8.DecodeLastRune(before)
	tokenized := bytes.HasSuffix(before[:len(before)-size], []byte(" ")) || bytes.IndexByte(after, ' ') >= 0 && bytes.IndexByte(before, ' ') >= 0
	return !wide(last) || tokenized
}

// AppendNumbers writes the numbers of the lines, as in 8,9⇥10.
func (g *Group) AppendNumbers(dst []byte) []byte {
	for side, lines := range g.Lines {
		if side == target {
			dst = append(dst, '\t')
		}
		for i, line := range lines {
			if i > 0 {
				dst = append(dst, ',')
			}
			dst = strconv.AppendInt(dst, int64(line.Number), 10)
		}
	}
	return dst
}

// grouper puts the lines of two documents into groups, given the paired ones in order.
type grouper struct {
	cursors [2]*cursor
	passed  point // sentences
	visit   func(*Group) error
}

func (g *grouper) pair(start point, s shape, probability float64) error {
	group := Group{Probability: min(probability, 1)}
	for side, c := range g.cursors {
		for g.passed[side] < start[side]+s[side] {
			line, err := c.next()
			if err != nil {
				return err
			}
			blank := isBlank(line.Text)
			if blank || g.passed[side] < start[side] {
				err = g.leave(side, line)
			} else {
				group.Lines[side] = append(group.Lines[side], line)
			}
			if err != nil {
				return err
			}
			if !blank {
				g.passed[side]++
			}
		}
	}
	return g.visit(&group)
}

func (g *grouper) leave(side int, line Line) error {
	var group Group
	group.Lines[side] = []Line{line}
	return g.visit(&group)
}

// finish leaves the remaining lines unpaired.
func (g *grouper) finish() error {
	for side, c := range g.cursors {
		for c.more() {
			line, err := c.next()
			if err == nil {
				err = g.leave(side, line)
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}
