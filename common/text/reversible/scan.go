package reversible

import (
	"bytes"

	"phrasepipe/common/text/segment"
)

// scan adds the tokens between two offsets of the text.
func (t *Tokenizer) scan(i, limit int) {
	for text := t.text[:limit]; i < limit; {
		r, size, properties := t.classes.first(text[i:])
		switch {
		case properties&space != 0:
			i += size
		case properties&ideograph != 0:
			i = t.scanUnspaced(text, i, ideograph, &t.ideographic)
		case properties&syllabic != 0:
			i = t.scanUnspaced(text, i, syllabic, &t.syllabic)
		case properties&(alphanumeric|extender) != 0:
			i = t.scanWord(text, i, i)
		case t.startsWord(r, text[i+size:]):
			i = t.scanWord(text, i, i+size)
		default:
			i = t.scanSign(text, i, size, properties)
		}
	}
}

// scanSign adds one grapheme cluster, or a run of dots or of hyphens.
func (t *Tokenizer) scanSign(text []byte, start, size int, properties class) int {
	end := start + size
	for c := text[start]; (c == '.' || c == '-') && end < len(text) && text[end] == c; {
		end++
	}
	whole := t.classes.clusterEnd(text, start, end)
	t.add(Token{Start: start, End: whole, Kind: Sign, plain: whole == end && properties&hidden == 0})
	return whole
}

func (t *Tokenizer) scanUnspaced(text []byte, start int, script class, segmenter *segment.Segmenter) int {
	end, done := t.classes.skip(text, start, script|extender), start
	for _, offset := range segmenter.Cuts(text[start:end]) {
		if cut := start + offset; cut > done {
			cut = t.classes.clusterEnd(text, done, cut)
			t.add(Token{Start: done, End: cut, plain: cut <= end})
			done = cut
		}
	}
	if done < end {
		whole := t.classes.clusterEnd(text, done, end)
		t.add(Token{Start: done, End: whole, plain: whole == end})
		done = whole
	}
	return done
}

// scanWord adds the word that starts at start, reading on from i.
func (t *Tokenizer) scanWord(text []byte, start, i int) int {
	token := Token{Start: start, plain: i == start}
	if token.plain && t.phrases {
		token.Start, i = t.scanPhrase(text, start)
	}
	for role := inWord; role == inWord || role == startsClitic; {
		i = t.classes.skip(text, i, alphanumeric|extender)
		r, size, properties := t.classes.first(text[i:])
		if size == 0 || properties&space != 0 {
			break
		}
		if role = t.roleOf(r, text[token.Start:i], text[i+size:], t.text[i+size:]); role == apart {
			break
		}
		if role == startsClitic {
			token.End = i
			t.add(token)
			token = Token{Start: i, Left: true}
		}
		token.Right, token.plain = role == endsClitic, token.plain && properties&hidden == 0
		i += size
	}
	token.End = t.classes.clusterEnd(text, token.Start, i)
	token.plain = token.plain && token.End == i
	t.add(token)
	return token.End
}

// scanPhrase is the fast path. It adds, as one token, all but the last of a run of
// plain words with one space between them, and returns where it has read to in that last.
func (t *Tokenizer) scanPhrase(text []byte, start int) (word, i int) {
	for i = start; ; {
		i = t.classes.skipPlain(text, i)
		_, size, properties := t.classes.first(text[i:])
		if i > start && text[i-1] == ' ' && properties&(letter|joinable) != letter {
			i--
			break
		}
		if properties&(alphanumeric|extender) == 0 || properties&joinable != 0 {
			break
		}
		i += size
	}
	if word = start + bytes.LastIndexByte(text[start:i], ' ') + 1; word > start {
		t.add(Token{Start: start, End: word - 1, plain: true})
	}
	return word, i
}
