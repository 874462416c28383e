// Package respell brings a corpus to the spelling of a smaller text. Many languages are
// written in several ways, and a corpus may well have an older one than its user wants.
package respell

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"
	"unicode"

	"phrasepipe/common/format/escape"
	"phrasepipe/common/sys/vocab"
)

const (
	mostRules     = 20
	mostTried     = 100 // candidates for each rule
	shortestWord  = 4   // letters; shorter words are too often alike by chance
	longestWord   = 40
	longestChange = 3
	// A rule's letters must be so many times rarer in the wanted spelling than in the corpus.
	leastContrast = 4
	// leastGain, in nats, is what about eight words gain by becoming known.
	leastGain = 12
)

// Counts are the frequencies of a text's words.
type Counts map[string]int

// Add counts the tokens of a line that are words.
func (c Counts) Add(line string) {
	for token := range strings.FieldsSeq(line) {
		if isWord(token) {
			c[token]++
		}
	}
}

// isWord leaves out numbers, and whatever has a symbol outside ASCII or a bracket, as
// joining marks and stand-ins have.
func isWord(token string) bool {
	return strings.ContainsFunc(token, unicode.IsLetter) && !strings.ContainsFunc(token, func(r rune) bool {
		return unicode.IsDigit(r) || unicode.Is(unicode.Ps, r) || r > unicode.MaxASCII && unicode.IsSymbol(r)
	})
}

// Rule replaces some letters wherever they stand in a word.
type Rule struct{ From, To string }

// Rules apply one after another.
type Rules []Rule

// Apply respells a token, if it is a word.
func (rules Rules) Apply(token string) string {
	if isWord(token) {
		for _, rule := range rules {
			token = rule.apply(token)
		}
	}
	return token
}

func (r Rule) apply(word string) string {
	if !strings.Contains(word, r.From) {
		return word
	}
	var changed strings.Builder
	for rest := word; rest != ""; {
		if after, found := strings.CutPrefix(rest, r.From); found {
			changed.WriteString(r.To)
			rest = after
		} else {
			changed.WriteString(rest[:letterSize(rest)])
			rest = rest[letterSize(rest):]
		}
	}
	return cmp.Or(changed.String(), word)
}

// letterSize takes an escape, such as &apos;, for one letter.
func letterSize(text string) int {
	_, size := escape.DecodeRune([]byte(text[:min(len(text), 16)]))
	return size
}

func letterCount(text string) (count int) {
	for ; text != ""; text = text[letterSize(text):] {
		count++
	}
	return count
}

// Learn adds, one at a time, the rule that makes the wanted words likeliest in the corpus.
func Learn(corpus, wanted Counts) (rules Rules) {
	fillers := map[uint64][]string{}
	for word := range wanted {
		eachHole(word, func(around uint64, filler string) { fillers[around] = append(fillers[around], filler) })
	}
	for len(rules) < mostRules {
		best, bestGain := Rule{}, float64(leastGain)
		for _, rule := range candidates(corpus, wanted, fillers) {
			if gain := rule.gain(corpus, wanted); gain > bestGain {
				best, bestGain = rule, gain
			}
		}
		if best == (Rule{}) {
			break
		}
		changed := Counts{}
		for word, count := range corpus {
			changed[best.apply(word)] += count
		}
		rules, corpus = append(rules, best), changed
	}
	return rules
}

// eachHole visits every short stretch of a word, with a hash of what is around it.
func eachHole(word string, visit func(around uint64, filler string)) {
	cuts := []int{0}
	for at := 0; at < len(word) && len(cuts) <= longestWord+1; cuts = append(cuts, at) {
		at += letterSize(word[at:])
	}
	if letters := len(cuts) - 1; letters < shortestWord || letters > longestWord {
		return
	}
	text := []byte(word)
	for i, start := range cuts {
		for n, end := range cuts[i:min(len(cuts), i+longestChange+1)] {
			if len(cuts)-1-n >= shortestWord-1 {
				visit(vocab.Mix(vocab.Hash(text[:start]), vocab.Hash(text[end:])), word[start:end])
			}
		}
	}
}

// candidates are the changes that most often turn a word of the corpus into a wanted one.
func candidates(corpus, wanted Counts, fillers map[uint64][]string) []Rule {
	votes := map[Rule]int{}
	for word := range corpus {
		if wanted[word] > 0 {
			continue
		}
		eachHole(word, func(around uint64, from string) {
			for _, to := range fillers[around] {
				// To lose several letters is more likely to lose an affix.
				if from != "" && !strings.EqualFold(from, to) && letterCount(from) <= letterCount(to)+1 {
					votes[Rule{from, to}]++
				}
			}
		})
	}
	maps.DeleteFunc(votes, func(_ Rule, count int) bool { return count < 3 })
	rules := slices.SortedFunc(maps.Keys(votes), func(a, b Rule) int {
		return cmp.Or(votes[b]-votes[a], cmp.Compare(a.From, b.From), cmp.Compare(a.To, b.To))
	})
	return slices.DeleteFunc(rules[:min(len(rules), mostTried)], func(r Rule) bool {
		return leastContrast*wanted.shareWith(r.From) > corpus.shareWith(r.From)
	})
}

// shareWith is the share of the distinct words that have some letters.
func (c Counts) shareWith(letters string) float64 {
	found := 0
	for word := range c {
		if strings.Contains(word, letters) {
			found++
		}
	}
	return float64(found) / float64(len(c))
}

// gain is the change in the log frequencies of the distinct wanted words.
func (r Rule) gain(corpus, wanted Counts) (gain float64) {
	const unseen = 0.3
	moved := Counts{}
	for word, count := range corpus {
		if changed := r.apply(word); changed != word {
			moved[word] -= count
			moved[changed] += count
		}
	}
	maps.DeleteFunc(moved, func(word string, _ int) bool { return wanted[word] == 0 })
	for _, word := range slices.Sorted(maps.Keys(moved)) {
		gain += math.Log((float64(corpus[word]+moved[word]) + unseen) / (float64(corpus[word]) + unseen))
	}
	return gain
}
