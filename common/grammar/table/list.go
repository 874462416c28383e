package table

import (
	"io"
	"iter"
	"math"
	"slices"
	"strconv"

	"phrasepipe/common/format/rule"
	"phrasepipe/common/sys/number"
	"phrasepipe/common/sys/vocab"
)

// digits is the precision of a text table.
const digits = 6

// List writes the table as text that compiles to the same rules. It has no
// counts, which are not kept.
func (t *Table) List(out io.Writer) error {
	text := t.appendGlue(nil)
	var spelt []byte
	for node, source := range t.sources() {
		spelt = t.appendSource(spelt[:0], source)
		for entry := range t.Rules(node, source) {
			text = t.appendEntry(endColumn(append(text, spelt...)), entry)
		}
		if len(text) > 1<<16 {
			if _, err := out.Write(text); err != nil {
				return err
			}
			text = text[:0]
		}
	}
	_, err := out.Write(text)
	return err
}

// endColumn follows items that each end in a space.
func endColumn(dst []byte) []byte { return append(trimSpace(dst), '\t') }

func trimSpace(dst []byte) []byte {
	if len(dst) > 0 && dst[len(dst)-1] == ' ' {
		return dst[:len(dst)-1]
	}
	return dst
}

// sources gives each source side that has rules.
func (t *Table) sources() iter.Seq2[Node, []uint32] {
	return func(yield func(Node, []uint32) bool) {
		if t.compact != nil {
			t.compact.walk(Root, nil, 1, yield)
			return
		}
		arcTo := make([]arc, len(t.extents))
		for _, a := range t.arcs {
			arcTo[a.child] = a
		}
		var source []uint32
		for node := Root + 1; int(node) < len(t.extents); node++ {
			source = source[:0]
			for at := uint32(node); at != 0; at = arcTo[at].parent {
				source = append(source, arcTo[at].symbol)
			}
			if slices.Reverse(source); t.HasRules(node) && !yield(node, source) {
				return
			}
		}
	}
}

func (t *Table) appendSource(dst []byte, source []uint32) []byte {
	gaps := 0
	for _, symbol := range source {
		if symbol == Gap {
			gaps++
			dst = append(rule.AppendGap(dst, gaps), ' ')
		} else {
			dst = append(rule.AppendWord(dst, t.Source.Bytes(symbol)), ' ')
		}
	}
	return dst
}

func (t *Table) appendEntry(dst []byte, entry Entry) []byte {
	for _, symbol := range entry.Target {
		if symbol >= 0 {
			dst = append(rule.AppendWord(dst, t.Target.Bytes(vocab.ID(symbol))), ' ')
		} else {
			dst = append(rule.AppendGap(dst, int(^symbol)+1), ' ')
		}
	}
	dst = appendProbabilities(endColumn(dst), entry.Scores)
	if len(entry.Links)+len(entry.Sparse) > 0 {
		dst = endColumn(dst)
	}
	for _, link := range entry.Links {
		dst = rule.AppendLink(dst, link.Source, link.Target)
	}
	if len(entry.Sparse) > 0 {
		dst = append(endColumn(dst), '\t')
	}
	for _, value := range entry.Sparse {
		dst = append(append(dst, t.SparseNames.Bytes(value.Name)...), ' ')
		dst = append(strconv.AppendFloat(dst, float64(value.Value), 'g', -1, 32), ' ')
	}
	return append(trimSpace(dst), '\n')
}

func appendProbabilities(dst []byte, scores []float32) []byte {
	for _, score := range scores {
		p := math.Exp(float64(score))
		if score == LogFloor {
			p = 0
		}
		dst = append(number.Append(dst, p, digits), ' ')
	}
	return dst
}

// appendGlue uses Moses's form, since ours has no place for the label S.
func (t *Table) appendGlue(dst []byte) []byte {
	for which, form := range [glueRules][2]string{
		GlueBegin: {"<s> [X] ||| <s> [S] ||| ", "||| 0-0\n"},
		GlueEnd:   {"[X][S] </s> [X] ||| [X][S] </s> [S] ||| ", "||| 0-0 1-1\n"},
		GlueJoin:  {"[X][S] [X][X] [X] ||| [X][S] [X][X] [S] ||| ", "||| 0-0 1-1\n"},
	} {
		if scores := t.Glue(which); scores != nil {
			dst = append(appendProbabilities(append(dst, form[0]...), scores), form[1]...)
		}
	}
	return dst
}
