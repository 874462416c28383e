package constraint

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strings"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/number"
	"phrasepipe/common/sys/stream"
)

// Markup reads Moses's XML input, which is XML only in looks: entities stay as
// they are, since the words of a table have them too.
//
//	das ist <n translation="a hut||a cottage" prob="0.8||0.2">ein haus</n> <wall/> , <zone> ja ja </zone>
type Markup struct {
	Mode Mode
	// IgnoreTerms strips the translations, but keeps the walls and zones.
	IgnoreTerms bool
	// Open and Close bracket a tag, usually as < and >.
	Open, Close string
}

type tag struct {
	name           string
	attributes     map[string]string
	opens, closes  bool
	start, closeAt int // in words
}

// Parse returns a line's words and the constraints that its tags put on them.
func (m Markup) Parse(line string) (words []string, set Set, err error) {
	set.Loose = true
	var open []tag
	for line != "" {
		at := m.findTag(line)
		words = appendWords(words, line[:at])
		if at == len(line) {
			break
		}
		var t tag
		if t, line, err = m.readTag(line[at:]); err != nil {
			return nil, set, err
		}
		if t.opens {
			t.start = len(words)
			open = append(open, t)
		}
		if !t.closes {
			continue
		}
		if len(open) == 0 || open[len(open)-1].name != t.name {
			return nil, set, fmt.Errorf("the tag %s is closed where it is not the last one open; nest the tags, or write a bracket that is text as &lt;", stream.Quote(t.name))
		}
		t, open = open[len(open)-1], open[:len(open)-1]
		t.closeAt = len(words)
		if err := m.apply(t, &set); err != nil {
			return nil, set, fmt.Errorf("the tag %s %w", stream.Quote(t.name), err)
		}
	}
	if len(open) > 0 {
		return nil, set, fmt.Errorf("the tag %s is never closed; close it, or write a bracket that is text as &lt;", stream.Quote(open[0].name))
	}
	return words, set, set.check(len(words))
}

func appendWords(words []string, text string) []string {
	for token, rest := corpus.NextToken([]byte(text)); len(token) > 0; token, rest = corpus.NextToken(rest) {
		words = append(words, string(token))
	}
	return words
}

// findTag is where the first tag starts, or the end. A bracket before anything
// but a letter or a slash is text.
func (m Markup) findTag(line string) int {
	for from := 0; ; {
		at := strings.Index(line[from:], m.Open)
		if at < 0 {
			return len(line)
		}
		from += at + len(m.Open)
		if from < len(line) && (line[from] == '/' || line[from]|0x20 >= 'a' && line[from]|0x20 <= 'z') {
			return from - len(m.Open)
		}
	}
}

var attribute = regexp.MustCompile(`^([\w:.-]+)\s*=\s*(?:"((?:\\"|[^"])*)"|'([^']*)')`)

func (m Markup) readTag(text string) (t tag, rest string, err error) {
	rest, t.closes = strings.CutPrefix(text[len(m.Open):], "/")
	t.opens, t.attributes = !t.closes, map[string]string{}
	end := 0
	for end < len(rest) && rest[end] != '/' && !corpus.IsSpace(rest[end]) && !strings.HasPrefix(rest[end:], m.Close) {
		end++
	}
	t.name, rest = rest[:end], rest[end:]
	for {
		rest = strings.TrimLeft(rest, " \t")
		if after, ok := strings.CutPrefix(rest, m.Close); ok {
			return t, after, nil
		}
		if after, ok := strings.CutPrefix(rest, "/"); ok && !t.closes {
			t.closes, rest = true, after
			continue
		}
		match := attribute.FindStringSubmatch(rest)
		if match == nil || t.closes {
			return t, "", fmt.Errorf(`%s is not a tag such as %sn translation="a house"%s; correct it, or write a bracket that is text as &lt;`, stream.Quote(text), m.Open, m.Close)
		}
		t.attributes[match[1]], rest = match[2]+match[3], rest[len(match[0]):]
	}
}

func (m Markup) apply(t tag, set *Set) error {
	span, err := t.span()
	if err != nil {
		return err
	}
	_, placeholder := t.attributes["entity"]
	switch {
	case t.name == "wall":
		for at := span.Start; at <= span.End; at++ {
			set.Walls = append(set.Walls, at)
		}
	case t.name == "zone" && span.Len() == 0:
		return errors.New("holds no word; remove it")
	case t.name == "zone":
		set.Zones = append(set.Zones, span)
	case t.name == "update", t.name == "weight-overwrite", t.name == "dlt", t.name == "coord", t.name == "ne" && placeholder:
		return errors.New("is not supported; remove it")
	default:
		translations, err := t.translations()
		if err != nil || len(translations) == 0 || m.IgnoreTerms {
			return err
		}
		if span.Len() == 0 {
			return errors.New("has a translation but holds no word; put it around the words that it translates")
		}
		set.Terms = append(set.Terms, Term{span, m.Mode, translations})
	}
	return nil
}

// maxPosition is beyond the words of the longest line.
const maxPosition = 1 << 20

// span is what the tag holds, unless span="FIRST-LAST" says otherwise.
func (t tag) span() (Span, error) {
	text := t.attributes["span"]
	if text == "" {
		return Span{t.start, t.closeAt}, nil
	}
	from, to, both := strings.Cut(text, "-")
	if !both {
		to = from
	}
	first, firstOK := number.Index([]byte(from))
	last, lastOK := number.Index([]byte(to))
	if !firstOK || !lastOK || last < first || last > maxPosition {
		return Span{}, fmt.Errorf(`has the span %s; expected its first and last word from 0, as in "2-4"`, stream.Quote(text))
	}
	return Span{first, last + 1}, nil
}

func (t tag) translations() (all []Translation, err error) {
	for _, name := range []string{"translation", "english"} { // the second is the older name
		if text := t.attributes[name]; text != "" {
			for words := range strings.SplitSeq(text, "||") {
				all = append(all, Translation{Words: appendWords(nil, words)})
			}
		}
	}
	if t.attributes["prob"] == "" {
		return all, nil
	}
	probabilities := strings.Split(t.attributes["prob"], "||")
	if len(probabilities) != len(all) {
		return nil, fmt.Errorf("has %d translations but %d probabilities; give one for each", len(all), len(probabilities))
	}
	for i, text := range probabilities {
		p, err := number.Float([]byte(strings.TrimSpace(text)))
		if err != nil || p < 0 {
			return nil, fmt.Errorf("has the probability %s; expected a number such as 0.8", stream.Quote(text))
		}
		all[i].LogProbability = math.Log(p)
	}
	return all, nil
}
