package table

import (
	"cmp"
	"math"
	"slices"

	"phrasepipe/common/sys/huffman"
)

// A rule of a compact table is a row of symbols, each in the context that best foretells it:
//
//	which of its scores are 0 or 1, as those of indicators are
//	each other score, in steps, given the score two before it
//	for each target symbol, moves that say what it is and what it is linked to, given the
//	  last move and the gaps of the source; then for a word its ID, given the linked word
//	the move that ends the target

// ScoreStep is the distance between the logarithms that a compact table can hold.
const ScoreStep = 0.25

// A move is its kind plus moveKinds times its operand, a source position or a gap.
const (
	endTarget = iota
	unlinkedWord
	linkedWord
	gapMove
	extraLink // of the symbol that follows
	moveKinds
)

const (
	otherScore = iota
	zeroScore
	oneScore
	classedScores = 16 // two bits each

	longestPattern = 6
	lastMoves      = 32
	scoreLevels    = 64
	firstScore     = 1 + 2<<longestPattern*lastMoves
)

// contexts numbers those of one source side's rules. That of the classes is 0.
type contexts struct {
	source               []uint32
	firstMove, firstWord uint32
	columns              int
}

func newContexts(source []uint32, columns int) contexts {
	pattern := uint32(1)
	for _, symbol := range source[:min(len(source), longestPattern)] {
		if pattern *= 2; symbol == Gap {
			pattern++
		}
	}
	return contexts{source, 1 + pattern*lastMoves, firstScore + uint32(columns)*scoreLevels, columns}
}

func (c *contexts) move(last uint32) uint32 { return c.firstMove + min(last, lastMoves-1) }

// score follows the earlier scores. The usual four are two pairs that go together.
func (c *contexts) score(earlier []float32) uint32 {
	level := 0
	if len(earlier) >= 2 {
		level = min(max(int(-2*earlier[len(earlier)-2]), 0), scoreLevels-1)
	}
	return firstScore + uint32(len(earlier)*scoreLevels+level)
}

func (c *contexts) word(move uint32) uint32 {
	if move == unlinkedWord {
		return c.firstWord
	}
	return c.firstWord + label(c.source[move/moveKinds])
}

// encode gives each symbol of a rule to put. It rounds the rule's scores.
func (c *contexts) encode(entry Entry, put func(context, symbol uint32)) {
	classes := uint32(0)
	for i, score := range entry.Scores {
		switch entry.Scores[i] = float32(math.Round(float64(score)/ScoreStep) * ScoreStep); {
		case i >= classedScores:
		case entry.Scores[i] == 0:
			classes |= zeroScore << (2 * i)
		case entry.Scores[i] == 1:
			classes |= oneScore << (2 * i)
		}
	}
	put(0, classes)
	for i, score := range entry.Scores {
		if classes>>(2*i)&3 == otherScore {
			put(c.score(entry.Scores[:i]), uint32(int32(score/ScoreStep)))
		}
	}
	last := uint32(endTarget)
	move := func(kind, operand uint32) {
		put(c.move(last), kind+moveKinds*operand)
		last = kind + moveKinds*operand
	}
	for position, symbol := range entry.Target {
		kind, operand := uint32(unlinkedWord), uint32(0)
		for _, link := range entry.Links {
			switch {
			case int(link.Target) != position:
			case kind == unlinkedWord && symbol >= 0:
				kind, operand = linkedWord, uint32(link.Source)
			default:
				move(extraLink, uint32(link.Source))
			}
		}
		if symbol < 0 {
			move(gapMove, uint32(^symbol))
			continue
		}
		move(kind, operand)
		put(c.word(last), uint32(symbol))
	}
	move(endTarget, 0)
}

// ruleDecoder reads the rules of one source side. It hands out its arrays piece by piece.
type ruleDecoder struct {
	huffman.Reader
	contexts
	scores  []float32
	targets []int32
	links   []Link
}

func (d *ruleDecoder) next() Entry {
	scores, classes := d.scores[:d.columns:d.columns], d.Next(0)
	for i := range scores {
		switch classes >> (2 * i) & 3 {
		case otherScore:
			scores[i] = float32(int32(d.Next(d.score(scores[:i])))) * ScoreStep
		case oneScore:
			scores[i] = 1
		}
	}
	target, links, sorted := d.targets, d.links, true
	for move := d.Next(d.move(endTarget)); move != endTarget; move = d.Next(d.move(move)) {
		kind, operand := move%moveKinds, move/moveKinds
		if kind == linkedWord || kind == extraLink {
			sorted = sorted && (len(links) == 0 || links[len(links)-1].Source <= uint8(operand))
			links = append(links, Link{uint8(operand), uint8(len(target))})
		}
		switch kind {
		case gapMove:
			target = append(target, ^int32(operand))
		case linkedWord, unlinkedWord:
			target = append(target, int32(d.Next(d.word(move))))
		}
	}
	if !sorted {
		slices.SortStableFunc(links, func(a, b Link) int { return cmp.Compare(a.Source, b.Source) })
	}
	d.scores, d.targets, d.links = d.scores[d.columns:], target[len(target):], links[len(links):]
	return Entry{Scores: scores, Target: slices.Clip(target), Links: slices.Clip(links)}
}
