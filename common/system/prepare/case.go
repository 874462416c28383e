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

// isInCapitals passes over OK, and leaves ß aside, which many write in capitals too.
func isInCapitals(text string) bool {
	letters := 0
	for _, r := range text {
		if unicode.IsUpper(r) {
			letters++
		} else if unicode.IsLetter(r) && r != 'ß' {
			return false
		}
	}
	return letters > 2
}

// isMinor reports whether a title would leave the word in lower case.
func isMinor(word string) bool { return utf8.RuneCountInString(word) <= 3 }

func isStop(token Token) bool {
	return !token.isWord && !token.Protected && strings.ContainsAny(token.Text, ".?!")
}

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
	if !isStop(tokens[len(tokens)-1]) {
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
	if s.treatment == system.TrueCase {
		s.undoStyle(sentence, words)
	}
	for i, word := range words {
		sentence.Tokens[i].Word = word
	}
}

// undoStyle changes the words that have capitals only for the sake of the style.
func (s *sideWorker) undoStyle(sentence *Sentence, words []string) {
	lowered := 0
	for _, token := range sentence.Tokens[min(1, len(words)):] {
		if sentence.style == titleCase && startsWith(token.Text, unicode.IsUpper) {
			if usual, _ := s.casings.Commonest([]byte(token.Word)); startsWith(string(usual), unicode.IsLower) {
				lowered++
			}
		}
	}
	// One capital may be a name's or a German noun's. It is not given back, and in a
	// sentence with a stop it is not taken either.
	isTitle := lowered > 1 || lowered == 1 && !isStop(sentence.Tokens[len(words)-1])
	if sentence.style == titleCase && lowered < 2 {
		sentence.style = ordinary
	}
	for i, token := range sentence.Tokens {
		shouted := isInCapitals(token.Text)
		if !token.isWord || sentence.style != capitals && (!isTitle || shouted) {
			sentence.Tokens[i].shouted = token.isWord && shouted && !isInCapitals(words[i])
		} else if usual, known := s.casings.Commonest([]byte(token.Word)); known || isTitle {
			words[i] = string(usual)
		} else { // perhaps a word that only ever starts a sentence
			words[i] = string(s.casing.AppendCapitalized(nil, s.casing.AppendLower(nil, usual)))
		}
	}
}

// goesOnSmall reports whether a word without a capital follows a stop.
func (s *Sentence) goesOnSmall() bool {
	for i := 1; i < len(s.Tokens); i++ {
		if isStop(s.Tokens[i-1]) && startsWith(s.Tokens[i].Text, unicode.IsLower) {
			return true
		}
	}
	return false
}

// restoreCase gives a translation the style of its source.
func (w *Worker) restoreCase(s *Sentence, d *draft) {
	if w.Case != system.TrueCase {
		return
	}
	target := w.languages[Target]
	undone := fields(string(target.casing.AppendUndone(nil, []byte(strings.Join(d.words, " ")))))
	keepsSmall := s.style == lowerCase && !w.AlwaysCapitalize
	restStaysSmall := s.goesOnSmall() && !w.AlwaysCapitalize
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
		if isClipped := target.casing.Dutch && len(word) == 1 && word == undone[i]; isWord && !isClipped { // as in 's avonds
			keepsSmall = restStaysSmall
		}
	}
}
