package table

import (
	"encoding/binary"
	"slices"

	"phrasepipe/common/sys/huffman"
)

// compact is a table's small form, after Junczys-Dowmunt (2012). A Node is the place of
// its bytes, which follow those of its children:
//
//	a byte: the rules, up to manyRules; the width of a label, less 1; that of a distance
//	with manyRules, their number
//	if distances have a width: the number of children, their labels in ascending order,
//	  and how far back each child is
//	the rules, in Huffman codes (coding.go)
type compact struct {
	nodes []byte
	root  Node
	book  huffman.Book
}

const manyRules = 7

// label puts Gap first.
func label(symbol uint32) uint32 { return symbol + 1 }

// children is the middle part of a node.
type children struct {
	bytes                            []byte // from the labels on
	count, labelWidth, distanceWidth int
}

func (c *compact) place(node Node) Node {
	if node == Root {
		return c.root
	}
	return node
}

func (c *compact) open(node Node) (rules int, below children) {
	data := c.nodes[c.place(node):]
	rules, below.labelWidth, below.distanceWidth, data = int(data[0]&7), int(data[0]>>3&3)+1, int(data[0]>>5), data[1:]
	if rules == manyRules {
		rules, data = cutNumber(data)
	}
	if below.distanceWidth > 0 {
		below.count, data = cutNumber(data)
	}
	below.bytes = data
	return rules, below
}

func cutNumber(data []byte) (int, []byte) {
	if data[0] < 0x80 {
		return int(data[0]), data[1:]
	}
	value, size := binary.Uvarint(data)
	return int(value), data[size:]
}

func (c *children) number(at, width int) uint64 {
	return binary.LittleEndian.Uint64(c.bytes[at:]) & (1<<(8*width&63) - 1)
}

func (c *children) label(i int) uint32 { return uint32(c.number(i*c.labelWidth, c.labelWidth)) }

func (c *children) distance(i int) Node {
	return c.number(c.count*c.labelWidth+i*c.distanceWidth, c.distanceWidth)
}

func (c *compact) child(parent Node, symbol uint32) (Node, bool) {
	_, below := c.open(parent)
	first, wanted := 0, label(symbol)
	for size := below.count; size > 1 && symbol != Gap; size -= size / 2 {
		beyond := (int64(wanted) - int64(below.label(first+size/2))) >> 63 // all bits or none, without a branch
		first += size / 2 &^ int(beyond)
	}
	if below.count == 0 || below.label(first) != wanted {
		return Root, false
	}
	return c.place(parent) - below.distance(first), true
}

// rules decodes a node's rules into memory of their own.
func (c *compact) rules(node Node, source []uint32, scores int, yield func(Entry) bool) {
	count, below := c.open(node)
	d := ruleDecoder{
		Reader:   huffman.Reader{Book: &c.book, Bytes: below.bytes[below.count*(below.labelWidth+below.distanceWidth):]},
		contexts: newContexts(source, scores),
		scores:   make([]float32, count*scores),
		targets:  make([]int32, 0, count*(len(source)+2)),
		links:    make([]Link, 0, count*(len(source)+1)),
	}
	for ; count > 0 && yield(d.next()); count-- {
	}
}

// walk visits one in every so many of the source sides at and below a node.
func (c *compact) walk(node Node, source []uint32, every int, visit func(Node, []uint32) bool) bool {
	rules, below := c.open(node)
	if rules > 0 && (node*0x9e3779b97f4a7c15>>32)%Node(every) == 0 && !visit(node, slices.Clip(source)) {
		return false
	}
	for i := range below.count {
		if !c.walk(c.place(node)-below.distance(i), append(source, below.label(i)-1), every, visit) {
			return false
		}
	}
	return true
}
