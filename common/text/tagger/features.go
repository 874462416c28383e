package tagger

import (
	"bytes"
	"unicode"
	"unicode/utf8"

	"phrasepipe/common/format/escape"
	"phrasepipe/common/sys/vocab"
)

// A feature is a hash of a template's number and the values that fill it. Models
// store these hashes, so any change to this file needs a new format version.
type feature = uint64

const (
	// reach is how many words to either side bear on a tag.
	reach  = 2
	window = 2*reach + 1

	maxPrefix = 4
	maxSuffix = 5
)

// traits are the hashed properties of a word. The zero value stands for the
// padding beyond the ends of a sentence.
type traits struct {
	form     uint64 // the lowercase spelling; unknownForm if the lexicon lacks it
	class    uint64 // the tags that the lexicon has for it
	shape    uint64
	length   uint64
	prefixes [maxPrefix]uint64
	suffixes [maxSuffix]uint64
}

const unknownForm = 1

// spelling undoes the tokenizer's escapes and straightens apostrophes.
func spelling(word []byte) []byte {
	return bytes.ReplaceAll(escape.AppendUnescaped(nil, word), []byte("’"), []byte("'"))
}

// describe gives a word's traits, as if it were in no lexicon, and its key there.
func describe(word []byte) (t traits, key []byte) {
	word = spelling(word)
	key = bytes.ToLower(word)
	t = traits{form: unknownForm, shape: shape(word), length: uint64(min(utf8.RuneCount(key), 10))}
	end, start := 0, len(key)
	for n := range t.prefixes {
		_, size := utf8.DecodeRune(key[end:])
		end += size
		t.prefixes[n] = vocab.Hash(key[:end])
	}
	for n := range t.suffixes {
		_, size := utf8.DecodeLastRune(key[:start])
		start -= size
		t.suffixes[n] = vocab.Hash(key[start:])
	}
	return t, key
}

// shape hashes the kinds of character in a word, a run counting once: "Xx-d".
func shape(word []byte) (hash uint64) {
	var previous rune
	for _, r := range string(word) {
		switch {
		case unicode.IsUpper(r):
			r = 'X'
		case unicode.IsDigit(r):
			r = 'd'
		case unicode.Is(unicode.Katakana, r):
			r = 'k'
		case unicode.Is(unicode.Han, r):
			r = 'h'
		case unicode.IsLetter(r) || unicode.IsMark(r):
			r = 'x'
		}
		if r != previous {
			hash, previous = vocab.Mix(hash, uint64(r)), r
		}
	}
	return hash
}

// appendWordFeatures appends what one word says about the tag of the word in the
// middle of the window, when it stands in the given slot. These features depend
// on nothing else, so a Tagger sums their weights once for each word it meets.
func appendWordFeatures(dst []feature, word *traits, slot int) []feature {
	template := uint64(slot+1) << 8
	add := func(values ...uint64) {
		for _, value := range values {
			template++
			dst = append(dst, vocab.Mix(template, value))
		}
	}
	add(word.form, word.class)
	switch slot {
	case reach:
		const bias = 0
		add(bias, word.shape, word.length, vocab.Mix(word.class, word.shape), vocab.Mix(word.form, word.shape))
		add(word.prefixes[:]...)
		add(word.suffixes[:]...)
	case reach - 1, reach + 1:
		add(word.shape, word.suffixes[1], word.suffixes[2])
	}
	return dst
}

// history is the two tags before a word, the nearer first, each plus 1; 0 is
// beyond the start of the sentence.
type history [2]uint16

func (h history) then(tag Tag) history { return history{uint16(tag) + 1, h[0]} }

// appendJointFeatures appends the features of several words or tags together.
func appendJointFeatures(dst []feature, previous, word, next *traits, tags history) []feature {
	last := uint64(tags[0])
	for template, pair := range [...][2]uint64{
		{last, 0},
		{last, uint64(tags[1])},
		{last, word.form},
		{last, word.class},
		{last, word.shape},
		{last, next.class},
		{previous.form, word.form},
		{word.form, next.form},
		{word.form, next.class},
		{word.class, next.class},
	} {
		dst = append(dst, vocab.Mix(vocab.Mix(uint64(template), pair[0]), pair[1]))
	}
	return dst
}
