package prepare

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"phrasepipe/common/system"
)

// style is how a sentence as a whole uses capitals.
type style uint8

const (
	ordinary  style = iota
	lowerCase       // its first word has no capital
	titleCase       // Most Words Have One
	capitals        // ALL LETTERS ARE
)

func startsWith(word string, is func(rune) bool) bool {
	r, _ := utf8.DecodeRuneInString(word)
	return is(r)
}

// isInCapitals leaves ß aside, which many write in capitals too.
func isInCapitals(text string) bool {
	letters := 0
	for _, r := range text {
		if unicode.IsUpper(r) {
			letters++
		} else if unicode.IsLetter(r) && r != 'ß' {
			return false
		}
	}
	return letters > 1
}

// isMinor reports whether a title would leave the word in lower case.
func isMinor(word string) bool { return utf8.RuneCountInString(word) <= 3 }

func styleOf(tokens []Token) style {
	var words []string
	for _, token := range tokens {
		if token.isWord {
			words = append(words, token.Text)
		}
	}
	first := slices.IndexFunc(tokens, func(t Token) bool { return t.isWord || t.Protected })
	switch {
	case len(words) == 0:
		return ordinary
	case isInCapitals(strings.Join(words, "")):
		return capitals
	case tokens[first].isWord && startsWith(words[0], unicode.IsLower):
		return lowerCase
	}
	// A title has more capitals than small words. So has "I met Bill.", but for its stop.
	lead := 0
	if !strings.ContainsAny(tokens[len(tokens)-1].Text, ".?!") {
		lead++
	}
	for _, word := range words[1:] {
		switch {
		case startsWith(word, unicode.IsUpper):
			lead++
		case startsWith(word, unicode.IsLower) && isMinor(word):
			lead--
		default:
			return ordinary
		}
	}
	if lead > 0 && len(words) > 1 {
		return titleCase
	}
	return ordinary
}

// takeCase notes a sentence's style, and gives its words the case that they usually have.
func (s *sideWorker) takeCase(sentence *Sentence) {
	if s.recase == nil {
		return
	}
	sentence.style = styleOf(sentence.Tokens)
	words := fields(string(s.recase(nil, []byte(strings.Join(sentence.Words(), " ")))))
	lowered := 0
	for i := range sentence.Tokens {
		token := &sentence.Tokens[i]
		if token.isWord && s.treatment == system.TrueCase {
			usual, known := s.casings.Commonest([]byte(token.Word))
			switch shouted := isInCapitals(token.Text); {
			case sentence.style == capitals && !known: // perhaps one that only ever starts a sentence
				words[i] = string(s.casing.AppendCapitalized(nil, s.casing.AppendLower(nil, usual)))
			case sentence.style == capitals, sentence.style == titleCase && !shouted:
				words[i] = string(usual)
			default:
				token.shouted = shouted && !isInCapitals(words[i])
			}
			if i > 0 && startsWith(token.Text, unicode.IsUpper) && startsWith(words[i], unicode.IsLower) {
				lowered++
			}
		}
		token.Word = words[i]
	}
	// One capital may be a name's, or a German noun's.
	if sentence.style == titleCase && lowered < 2 {
		sentence.style = ordinary
	}
}

// restoreCase gives a translation the style of its source.
func (w *Worker) restoreCase(s *Sentence, d *draft) {
	if w.Case != system.TrueCase {
		return
	}
	target := w.languages[Target]
	undone := fields(string(target.casing.AppendUndone(nil, []byte(strings.Join(d.words, " ")))))
	keepsSmall := s.style == lowerCase && !w.AlwaysCapitalize
	for i, word := range d.words {
		isWord := d.pieces[i] < 0 && strings.ContainsFunc(d.text(i), unicode.IsLetter)
		switch {
		case !isWord:
		case s.style == capitals, slices.ContainsFunc(d.sources[i], func(source int) bool { return s.Tokens[source].shouted }):
			d.words[i] = string(target.casing.AppendUpper(nil, []byte(word)))
		case keepsSmall:
		case s.style == titleCase && target.code == "en" && !isMinor(word) && !strings.ContainsFunc(word, unicode.IsUpper):
			d.words[i] = string(target.casing.AppendCapitalized(nil, []byte(word)))
		default:
			d.words[i] = undone[i]
		}
		keepsSmall = keepsSmall && (!isWord || word == undone[i] && target.casing.Dutch && len(word) == 1)
	}
}
