package grammar

import (
	"encoding/binary"
	"math/bits"

	"phrasepipe/common/rule"
	"phrasepipe/common/vocab"
)

// parseQuickly reads a line in one sweep if it is spelt exactly as extract-rules
// spells it. It leaves any other line, and every error, to parse.
func (r *reader) parseQuickly(text []byte) bool {
	line := &r.line
	source, ok := r.sourceWords.scanSide(&line.source, text, 0)
	if !ok || source.order != inOrder&(1<<(4*source.gaps)-1) {
		return false
	}
	target, ok := r.targetWords.scanSide(&line.target, text, source.end)
	if !ok || target.gaps != source.gaps || target.numbers != source.numbers {
		return false
	}
	line.pairing, line.gaps = target.order, target.gaps
	end, ok := scanLinks(&line.links, text, target.end, source.words, target.words)
	return ok && r.parseTail(text[end:]) == nil
}

// scannedSide describes a side of at most 64 symbols.
type scannedSide struct {
	end     int    // where the next column starts
	words   uint64 // a bit for each position that holds a word
	numbers uint   // a bit for each gap's number
	gaps    int
	order   pairing
}

func (e *encoder) scanSide(codes *[]byte, text []byte, at int) (s scannedSide, ok bool) {
	dst := (*codes)[:0]
	for position := range 64 {
		token := e.cached(text[at:])
		if token == nil {
			if token, dst = e.uncached(dst, text[at:]); token == nil {
				break
			}
		}
		dst = binary.LittleEndian.AppendUint64(dst, token.code)[:len(dst)+int(token.codeLength)]
		if token.gap == 0 {
			s.words |= 1 << position
		} else {
			if s.gaps == rule.MaxGaps {
				break
			}
			s.numbers, s.order = s.numbers|1<<token.gap, s.order.with(s.gaps, int(token.gap))
			s.gaps++
		}
		if at += int(token.length) + 1; text[at-1] != ' ' {
			*codes, s.end = append(dst, codeEnd), at
			return s, text[at-1] == '\t'
		}
	}
	return s, false
}

// scanLinks reads ascending links between the given word positions, up to a tab.
func scanLinks(found *links, text []byte, at int, sourceWords, targetWords uint64) (end int, ok bool) {
	dst, previous := (*found)[:0], -1
	for {
		source, dash := scanPosition(text, at)
		target, after := scanPosition(text, dash+1)
		if sourceWords>>source&(targetWords>>target)&1 == 0 || text[dash] != '-' || int(source<<8|target) <= previous {
			return 0, false
		}
		dst, previous, at = append(dst, byte(source), byte(target)), int(source<<8|target), after+1
		if text[after] != ' ' {
			*found = dst
			return at, text[after] == '\t'
		}
	}
}

// scanPosition reads one or two digits with something after them, and otherwise
// gives a position that no side has.
func scanPosition(text []byte, at int) (position uint, end int) {
	if at+2 >= len(text) || text[at]-'0' > 9 {
		return 64, at
	}
	if second := text[at+1] - '0'; second <= 9 {
		return uint(text[at]-'0')*10 + uint(second), at + 2
	}
	return uint(text[at] - '0'), at + 1
}

// encoder remembers the codes of recent tokens of up to 15 bytes. Rules come a
// sentence at a time, so nearly every token is found, with no loop over bytes.
type encoder struct {
	words *vocab.Vocab
	slots [1 << cacheBits]encodedToken
	// missed is where the token that cached did not find belongs, if anywhere.
	missed    *encodedToken
	missedKey [2]uint64
	long      encodedToken
}

const cacheBits = 10

type encodedToken struct {
	key             [2]uint64 // the token's bytes, then zeros
	code            uint64    // the bytes of its varint
	length          int32
	codeLength, gap uint8
}

func (e *encoder) init(words *vocab.Vocab) { e.words = words }

// cached looks up the token that text starts with.
func (e *encoder) cached(text []byte) *encodedToken {
	var key [2]uint64
	if len(text) >= 16 {
		key = [2]uint64{binary.LittleEndian.Uint64(text), binary.LittleEndian.Uint64(text[8:])}
	} else {
		// The padding ends no token, so a token without an end is not found.
		padded := [16]byte([]byte("xxxxxxxxxxxxxxxx"))
		copy(padded[:], text)
		key = [2]uint64{binary.LittleEndian.Uint64(padded[:]), binary.LittleEndian.Uint64(padded[8:])}
	}
	if n := bytesBeforeSpace(key[0]); n < 8 {
		key = [2]uint64{key[0] & (1<<(8*n) - 1), 0}
	} else if n := bytesBeforeSpace(key[1]); n < 8 {
		key[1] &= 1<<(8*n) - 1
	} else {
		e.missed = nil
		return nil
	}
	slot := &e.slots[(key[0]+key[1]*31)*0x9e3779b97f4a7c15>>(64-cacheBits)]
	if slot.key == key && slot.length > 0 {
		return slot
	}
	e.missed, e.missedKey = slot, key
	return nil
}

// bytesBeforeSpace counts the bytes of word, lowest first, before a space or a
// control character.
func bytesBeforeSpace(word uint64) uint {
	const ones = 0x0101010101010101
	return uint(bits.TrailingZeros64((word-ones*(' '+1))&^word&(ones*0x80))) / 8
}

// uncached encodes the token that cached did not find. A word outside the
// lexicon goes straight to dst, and leaves the token no code.
func (e *encoder) uncached(dst, text []byte) (*encodedToken, []byte) {
	length := 0
	for length < len(text) && text[length] > ' ' {
		length++
	}
	label, gap := rule.ParseGap(text[:length])
	if length == 0 || length == len(text) || gap > rule.MaxGaps || gap > 0 && string(label) != "X" {
		return nil, dst
	}
	e.long = encodedToken{key: e.missedKey, length: int32(length), gap: uint8(gap)}
	var code [8]byte
	if gap > 0 {
		code[0], e.long.codeLength = codeGap, 1
	} else if id, ok := e.words.Find(rule.Unescape(text[:length])); ok {
		e.long.codeLength = uint8(binary.PutUvarint(code[:], codeFirstID+uint64(id)))
	} else {
		return &e.long, appendWordCode(dst, e.words, rule.Unescape(text[:length]))
	}
	if e.long.code = binary.LittleEndian.Uint64(code[:]); e.missed != nil {
		*e.missed = e.long
	}
	return &e.long, dst
}
