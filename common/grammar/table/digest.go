package table

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/format/rule"
	"phrasepipe/common/sys/stream"
)

// Workers parse lines into digests, which leave the builder only the part that
// must be done in order: numbering words and nodes. A digest is
//
//	header
//	the source, then the target: for each symbol 0 and the gap's number, or a
//	  word's length plus 1 as a varint and its bytes
//	the scores, and the links padded to a multiple of 4 bytes, as in a record
//	for each sparse feature, its name as a word is, then its value

const headerSize = 28

type header struct {
	line, sourceBytes, scores, links uint32
	targetLength, gaps               uint8
	glue                             int8 // which glue rule, or notGlue, or skipped
	normalized                       bool
	targetBytes, sparseBytes         uint32
}

const (
	notGlue = -1
	skipped = -2
)

// LogFloor is the lowest score, which a probability of 0 gets.
const LogFloor = -100

func (h header) put(dst []byte) {
	for i, value := range [...]uint32{h.line, h.sourceBytes, h.scores, h.links, h.targetBytes, h.sparseBytes} {
		binary.LittleEndian.PutUint32(dst[4*i:], value)
	}
	dst[24], dst[25], dst[26], dst[27] = h.targetLength, h.gaps, byte(h.glue), 0
	if h.normalized {
		dst[27] = 1
	}
}

func getHeader(src []byte) header {
	at := func(i int) uint32 { return binary.LittleEndian.Uint32(src[4*i:]) }
	return header{at(0), at(1), at(2), at(3), src[24], src[25], int8(src[26]), src[27] == 1, at(4), at(5)}
}

func newDigester() stream.LineFunc {
	var r rule.Rule
	var sparse []byte
	return func(dst, line []byte, index int) ([]byte, error) {
		if token, _ := corpus.NextToken(line); len(token) == 0 {
			return dst, nil
		}
		if err := r.Parse(line); errors.Is(err, rule.ErrEmptySource) {
			return appendDigest(dst, &rule.Rule{}, header{line: uint32(index + 1), glue: skipped}), nil
		} else if err != nil {
			return dst, err
		}
		if len(r.Source) > MaxSymbols || len(r.Target) >= MaxSymbols {
			return dst, fmt.Errorf("a side of the rule is over the limit of %d symbols; remove the rule", MaxSymbols-1)
		}
		glue, err := classify(&r)
		if err != nil {
			return dst, err
		}
		sparse = sparse[:0]
		err = r.EachSparse(func(name []byte, value float64) {
			sparse = appendSymbols(sparse, []rule.Symbol{{Word: name}})
			sparse = binary.LittleEndian.AppendUint32(sparse, math.Float32bits(float32(value)))
		})
		if err != nil {
			return dst, err
		}
		if glue != notGlue && len(sparse) > 0 {
			return dst, errors.New("a glue rule cannot have sparse features; remove them")
		}
		return append(appendDigest(dst, &r, header{line: uint32(index + 1), glue: glue, sparseBytes: uint32(len(sparse))}), sparse...), nil
	}
}

func appendDigest(dst []byte, r *rule.Rule, h header) []byte {
	start := len(dst)
	dst = appendSymbols(append(dst, make([]byte, headerSize)...), r.Source)
	middle := len(dst)
	dst = appendSymbols(dst, r.Target)
	h.sourceBytes, h.targetBytes = uint32(middle-start-headerSize), uint32(len(dst)-middle)
	h.scores, h.links = uint32(len(r.Scores)), uint32(len(r.Links))
	h.targetLength, h.gaps = uint8(len(r.Target)), uint8(r.Gaps)
	h.normalized = !slices.ContainsFunc(r.Target[:len(r.Target)-r.Gaps], func(s rule.Symbol) bool { return s.Gap > 0 })
	h.put(dst[start:])
	for _, p := range r.Scores {
		dst = binary.LittleEndian.AppendUint32(dst, math.Float32bits(logOf(p)))
	}
	for _, link := range r.Links {
		dst = append(dst, byte(link.Source), byte(link.Target))
	}
	return append(dst, make([]byte, len(r.Links)%2*2)...)
}

func logOf(p float64) float32 {
	if p == 1 { // as most indicators are
		return 0
	}
	return float32(max(math.Log(p), LogFloor))
}

func appendSymbols(dst []byte, symbols []rule.Symbol) []byte {
	for _, symbol := range symbols {
		if symbol.Gap > 0 {
			dst = append(dst, 0, byte(symbol.Gap))
		} else {
			dst = append(binary.AppendUvarint(dst, uint64(len(symbol.Word)+1)), symbol.Word...)
		}
	}
	return dst
}

// nextSymbol reads what appendSymbols wrote. The gap is 0 for a word.
func nextSymbol(src []byte) (word []byte, gap byte, rest []byte) {
	if src[0] == 0 {
		return nil, src[1], src[2:]
	}
	length, size := binary.Uvarint(src)
	end := size + int(length) - 1
	return src[size:end], 0, src[end:]
}

// classify tells the glue rules from ordinary ones, whose every label is X.
func classify(r *rule.Rule) (int8, error) {
	plain := string(r.Label) == "X"
	for _, symbol := range r.Target {
		plain = plain && (symbol.Gap == 0 || string(symbol.Label) == "X")
	}
	if plain {
		if len(r.Source) == r.Gaps && r.Gaps < 2 {
			return 0, errors.New("the source side is empty or a lone gap, so the rule could apply without end; remove it")
		}
		return notGlue, nil
	}
	forms := []string{GlueBegin: "<s>", GlueEnd: "[S,1] </s>", GlueJoin: "[S,1] [X,2]"}
	if which := slices.Index(forms, spell(r.Target)); which >= 0 && string(r.Label) == "S" && len(r.Source) == len(r.Target) {
		return int8(which), nil
	}
	return 0, errors.New("the rule has a syntactic label; only X is supported, and S in the three standard glue rules")
}

func spell(symbols []rule.Symbol) string {
	parts := make([]string, len(symbols))
	for i, symbol := range symbols {
		if parts[i] = string(symbol.Word); symbol.Gap > 0 {
			parts[i] = fmt.Sprintf("[%s,%d]", symbol.Label, symbol.Gap)
		}
	}
	return strings.Join(parts, " ")
}
