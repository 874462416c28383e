package feature

import "phrasepipe/common/format/rule"

// blockStacks is the state of hierarchical reordering (Galley and Manning 2008,
// section 4): what has been translated, merged into as few blocks as swaps and
// monotone steps allow. Equal stacks have equal numbers, so that they recombine.
type blockStacks struct {
	stacks []blockStack // 0 is the empty one
	idOf   map[blockStack]uint32
	// memo spares the many edges of one cube the same shift.
	memo [1 << shiftMemoBits]shift
}

type blockStack struct {
	top   Span
	below uint32
	// last is the latest phrase, which the forward model looks from. It is empty
	// in the stacks that lie below others.
	last Span
}

type shift struct {
	from, to          uint32
	phrase            Span
	backward, forward rule.Orientation
}

const shiftMemoBits = 10

func (b *blockStacks) ReadSentence(*Sentence) {
	b.stacks, b.idOf = append(b.stacks[:0], blockStack{}), map[blockStack]uint32{{}: 0}
	clear(b.memo[:])
}

func (b *blockStacks) intern(stack blockStack) uint32 {
	id, known := b.idOf[stack]
	if !known {
		id = uint32(len(b.stacks))
		b.stacks, b.idOf[stack] = append(b.stacks, stack), id
	}
	return id
}

// shift pushes a phrase, and merges it with the blocks that it touches.
func (b *blockStacks) shift(from uint32, phrase Span) *shift {
	key := uint64(from)<<32 | uint64(phrase.Start)<<16 | uint64(phrase.End)
	known := &b.memo[key*0x9e3779b97f4a7c15>>(64-shiftMemoBits)]
	if known.from == from && known.phrase == phrase {
		return known
	}
	stack := b.stacks[from]
	next := blockStack{phrase, b.intern(blockStack{top: stack.top, below: stack.below}), phrase}
	for next.below != 0 {
		under := b.stacks[next.below]
		if under.top.End != next.top.Start && under.top.Start != next.top.End {
			break
		}
		next.top, next.below = Span{min(under.top.Start, next.top.Start), max(under.top.End, next.top.End)}, under.below
	}
	*known = shift{from, b.intern(next), phrase, orientation(stack.top, phrase), b.lookAhead(stack, phrase)}
	return known
}

// lookAhead is the forward orientation, which cannot wait for the next block to be
// finished. As in Moses, a jump counts as monotone or as a swap if the block could
// still grow to touch the last phrase.
func (b *blockStacks) lookAhead(stack blockStack, phrase Span) rule.Orientation {
	switch o := orientation(stack.last, phrase); {
	case o == rule.Right && !b.covers(stack, stack.last.End):
		return rule.Monotone
	case o == rule.Left && !b.covers(stack, stack.last.Start-1):
		return rule.Swap
	default:
		return o
	}
}

func (b *blockStacks) covers(stack blockStack, position int16) bool {
	for ; stack.top != (Span{}); stack = b.stacks[stack.below] {
		if stack.top.Start <= position && position < stack.top.End {
			return true
		}
	}
	return false
}
