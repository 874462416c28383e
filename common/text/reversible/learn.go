package reversible

import (
	"bytes"
	"maps"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"phrasepipe/common/text/tokenize"
)

// Learner finds, in raw text, the signs that a language uses as letters.
//
// A letter stands between many different beginnings and endings of words. An
// apostrophe that ties a clitic has nearly always one of a few on one side: s, t
// and ll in English, l, d and qu in French.
type Learner struct {
	Language tokenize.Language

	words int
	signs map[rune]*evidence
}

type evidence struct {
	inside, starts, ends int
	left, right          map[string]int // the letters on each side of a sign inside a word
}

const (
	enoughCases = 20
	// A sign is a letter if it is inside this share of all words. Apostrophes
	// need less, having little else to be.
	letterShare, apostropheShare = 0.02, 0.002
	// An apostrophe ties clitics if this many of them make this share of its cases.
	clitics, cliticShare = 8, 0.85
	// An apostrophe is also a first or last letter, and not just a quotation mark,
	// if it is found there this often for each time inside.
	edgeShare = 0.1
	// maxPieces bounds the memory for one sign.
	maxPieces = 1 << 16
)

// Add counts the signs of one line.
func (l *Learner) Add(line []byte) {
	for word := range bytes.FieldsSeq(line) {
		l.words++
		word = bytes.TrimFunc(word, isPunctuation)
		// Addresses, markup and formulas say nothing about spelling.
		if bytes.ContainsFunc(word, mayBeLetter) && !bytes.ContainsFunc(word, isForeignToWords) {
			l.addWord(bytes.ToLower(word))
		}
	}
}

func isLetter(r rune) bool { return unicode.IsLetter(r) || r >= utf8.RuneSelf && unicode.IsMark(r) }

// mayBeLetter holds the signs that some spelling has taken for a sound or a tone.
func mayBeLetter(r rune) bool {
	return !isLetter(r) && strings.ContainsRune(apostrophes+"+=:^~*@$#&!|¨˜¯°·′∙•÷≠±", r)
}

func isPunctuation(r rune) bool {
	return r == '!' || r == ':' || !mayBeLetter(r) && unicode.IsPunct(r)
}

func isForeignToWords(r rune) bool { return !isLetter(r) && !mayBeLetter(r) && r != '-' }

func (l *Learner) addWord(word []byte) {
	for i, r := range string(word) {
		if !mayBeLetter(r) {
			continue
		}
		before, after := word[:i], word[i+utf8.RuneLen(r):]
		left := before[len(bytes.TrimRightFunc(before, isLetter)):]
		right := after[:len(after)-len(bytes.TrimLeftFunc(after, isLetter))]
		switch e := l.evidenceFor(r); {
		case len(left) > 0 && len(right) > 0:
			e.inside++
			count(e.left, left)
			count(e.right, right)
		case len(before) == 0 && len(right) > 0:
			e.starts++
		case len(left) > 0 && len(after) == 0:
			e.ends++
		}
	}
}

func count(pieces map[string]int, piece []byte) {
	if len(pieces) < maxPieces || pieces[string(piece)] > 0 {
		pieces[string(piece)]++
	}
}

func (l *Learner) evidenceFor(r rune) *evidence {
	if l.signs[r] == nil {
		if l.signs == nil {
			l.signs = make(map[rune]*evidence)
		}
		l.signs[r] = &evidence{left: make(map[string]int), right: make(map[string]int)}
	}
	return l.signs[r]
}

// Signs is what the lines so far have shown. Signs for which they say too little
// are left out, and so follow the language.
func (l *Learner) Signs() Signs {
	signs := make(Signs)
	for r, e := range l.signs {
		share, varied := float64(e.inside)/float64(l.words), min(len(e.left), len(e.right)) > clitics
		switch isApostrophe := strings.ContainsRune(apostrophes, r); {
		case e.inside < enoughCases:
		case isApostrophe && share >= apostropheShare:
			if use := l.judgeApostrophe(e); use != 0 {
				signs[r] = use
			}
		case !isApostrophe && share >= letterShare && varied && (r == ':' || r == '!'):
			signs[r] = Inside
		case !isApostrophe && share >= letterShare && varied:
			signs[r] = Inside | Starts | Ends
		}
	}
	return signs
}

func (l *Learner) judgeApostrophe(e *evidence) Use {
	prefixes, suffixes := e.shareOfCommonest(e.left), e.shareOfCommonest(e.right)
	usual, known := apostropheUse(l.Language)
	switch hasClitics := max(prefixes, suffixes) >= cliticShare; {
	// Turkish has too many suffixes, and Catalan clitics on both sides, to be told from letters.
	case known && (hasClitics || usual&Inside == 0):
		return 0
	case hasClitics && 2*len(e.right) < len(e.left):
		return Inside | BeforeSuffix
	case hasClitics && 2*len(e.left) < len(e.right):
		return AfterPrefix
	case hasClitics:
		return 0
	}
	use := Inside
	// Quotation marks come in pairs, so only what one edge has over the other counts,
	// unless both are common.
	quotes := min(e.starts, e.ends, e.inside/4)
	if float64(e.starts-quotes) >= edgeShare*float64(e.inside) {
		use |= Starts
	}
	if float64(e.ends-quotes) >= edgeShare*float64(e.inside) {
		use |= Ends
	}
	return use
}

func (e *evidence) shareOfCommonest(pieces map[string]int) float64 {
	counts, sum := slices.Sorted(maps.Values(pieces)), 0
	for _, n := range counts[max(0, len(counts)-clitics):] {
		sum += n
	}
	return float64(sum) / float64(e.inside)
}
