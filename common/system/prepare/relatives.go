package prepare

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"phrasepipe/common/sys/stream"
	"phrasepipe/common/text/tokenize"
	"phrasepipe/common/text/wordform"
)

// shortestReplaced keeps abbreviations and the like from being taken for other words.
const shortestReplaced = 5

// isPlainWord allows a capital only at the start.
func isPlainWord(word string) bool {
	first, size := utf8.DecodeRuneInString(word)
	return (unicode.IsLower(first) || unicode.IsUpper(first)) &&
		!strings.ContainsFunc(word[size:], func(r rune) bool { return !unicode.IsLower(r) && !unicode.IsMark(r) })
}

func isReplaceable(word string) bool {
	return utf8.RuneCountInString(word) >= shortestReplaced && isPlainWord(word)
}

// kinship tells which words of a language are forms of one another.
type kinship struct {
	stemmer wordform.View // nil for a language that has none
}

func kinshipOf(language tokenize.Language) kinship {
	stemmer, err := wordform.Parse("stem:" + string(language))
	if err != nil {
		return kinship{}
	}
	return kinship{stemmer}
}

// keys are what a word shares with its relatives, the nearest first: its spelling without
// accents, and its stem. Without a stemmer, any of the last three letters may be its ending.
// All keep a capital, so that a name is no relative of a word.
func (k kinship) keys(word string) []string {
	const longestEnding, shortestStem = 3, 4
	keys := []string{strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) {
			return -1
		}
		return r
	}, norm.NFD.String(word))}
	mark := "~"
	if startsWith(word, unicode.IsUpper) {
		mark = "^"
	}
	if word = strings.ToLower(word); k.stemmer != nil {
		return append(keys, mark+string(k.stemmer.Append(nil, []byte(word))))
	}
	letters := []rune(word)
	for end := len(letters); end >= max(shortestStem, len(letters)-longestEnding, len(letters)*2/3); end-- {
		keys = append(keys, mark+string(letters[:end]))
	}
	return keys
}

// families has the first of some words for each of their keys.
type families struct {
	kinship
	heads map[string]string
}

func (k kinship) group(words []string, mayHead func(word string) bool) families {
	f := families{k, map[string]string{}}
	for _, word := range slices.Backward(words) {
		if isPlainWord(word) && mayHead(word) {
			for _, key := range k.keys(word) {
				f.heads[key] = word
			}
		}
	}
	return f
}

// headOf is a word's nearest relative among the heads.
func (f families) headOf(word string) (head string, ok bool) {
	for _, key := range f.keys(word) {
		if head, ok = f.heads[key]; ok && head != word {
			return head, true
		}
	}
	return "", false
}

// Relatives has a commoner form for some rare words of the source. A system that takes them
// for it, in training and in translating, knows less of grammar and more of meaning.
type Relatives map[string]string

// FindRelatives reads tokenized text. Words with a capital may be names, and are left alone.
func FindRelatives(in *stream.Reader, language string) (Relatives, error) {
	const mostRare = 2
	counts := map[string]int{}
	err := in.Each(func(line []byte) error {
		for _, word := range fields(string(line)) {
			counts[word]++
		}
		return nil
	})
	words := slices.SortedFunc(maps.Keys(counts), func(a, b string) int { return cmp.Or(counts[b]-counts[a], cmp.Compare(a, b)) })
	families := kinshipOf(tokenize.LanguageOf(language)).group(words, func(word string) bool { return startsWith(word, unicode.IsLower) })
	relatives := Relatives{}
	for _, word := range words {
		if counts[word] > mostRare || !isReplaceable(word) {
			continue
		}
		if head, ok := families.headOf(word); ok {
			relatives[word] = cmp.Or(relatives[head], head) // a head comes before its family
		}
	}
	return relatives, err
}

// Write gives a line to each word and its relative.
func (r Relatives) Write(w io.Writer) error {
	for _, word := range slices.Sorted(maps.Keys(r)) {
		if _, err := fmt.Fprintf(w, "%s\t%s\n", word, r[word]); err != nil {
			return err
		}
	}
	return nil
}

func readRelatives(in *stream.Reader) (Relatives, error) {
	relatives := Relatives{}
	return relatives, in.Each(func(line []byte) error {
		words := fields(string(line))
		if len(words) != 2 {
			return errors.New("a line must have a word and its relative; train the system again")
		}
		relatives[words[0]] = words[1]
		return nil
	})
}
