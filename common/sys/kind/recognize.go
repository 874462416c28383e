package kind

import (
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// A Sighting is what the start of a stream shows.
type Sighting struct {
	Kind Kind
	// Line is the number of the first line that is not blank, which Kind describes.
	Line int
	// Agreeing counts the lines of that kind, or is 0 if a line of another came too.
	Agreeing int
}

// Recognize looks at the first lines of a stream.
func Recognize(head []byte) Sighting {
	const enoughLines = 20
	text := string(head)
	if k := ofFile(text); k != Unknown {
		return Sighting{k, 1, enoughLines}
	}
	var s Sighting
	number := 0
	for line := range strings.Lines(text) {
		line = strings.TrimRight(line, "\r\n")
		unlinked := s.Kind == Aligned && strings.HasSuffix(line, "\t")
		if number++; strings.TrimSpace(line) == "" || line == "()" || unlinked {
			continue
		}
		k := ofLine(line)
		if s.Line == 0 {
			s.Kind, s.Line = k, number
		} else if k != s.Kind {
			s.Agreeing = 0
			break
		}
		if s.Agreeing++; s.Agreeing == enoughLines {
			break
		}
	}
	return s
}

// ofFile knows the kinds that announce themselves once, at the start.
func ofFile(text string) Kind {
	lines := significantLines(text, 12)
	starts := func(i int, prefixes ...string) bool {
		return i < len(lines) && slices.ContainsFunc(prefixes, func(p string) bool { return strings.HasPrefix(lines[i], p) })
	}
	has := func(parts ...string) bool {
		return slices.ContainsFunc(lines, func(line string) bool {
			return slices.ContainsFunc(parts, func(part string) bool { return strings.Contains(line, part) })
		})
	}
	switch {
	case strings.HasPrefix(text, "phrasepipe\x00"), strings.HasPrefix(text, "mmap lm http"):
		return Binary
	case starts(0, `\data\`) && starts(1, "ngram "):
		return ARPA
	case strings.HasPrefix(text, "\xde\x12\x04\x95"), strings.HasPrefix(text, "\x95\x04\x12\xde"),
		starts(0, "<?xml", "<!DOCTYPE", "<tmx", "<xliff") && has("<tmx", "<xliff"),
		starts(0, `msgid "`, `msgctxt "`) && has(`msgstr "`, `msgstr[0] "`):
		return Memory
	case starts(0, "[") && slices.Contains(lines, "[feature]") && has("name=", "Penalty"):
		return Config
	case starts(0, "{") && lines[0] == "{" && has(`"hyps": [`): // from jq without -c
		return KBest
	}
	return Unknown
}

// significantLines is the first lines, trimmed, that are not blank or comments.
func significantLines(text string, most int) (lines []string) {
	for line := range strings.Lines(text) {
		if line = strings.TrimSpace(line); line != "" && line[0] != '#' {
			if lines = append(lines, line); len(lines) == most {
				break
			}
		}
	}
	return lines
}

func ofLine(line string) Kind {
	switch {
	case strings.HasPrefix(line, `{"`) && (strings.Contains(line, `"hyps":[`) || strings.Contains(line, `"hyps": [`)):
		return KBest
	case strings.HasPrefix(line, "((('") && strings.HasSuffix(line, ")") && strings.Contains(line, "',") && strings.Contains(line, "),"):
		return Lattices
	case !utf8.ValidString(line), isFairseq(line):
		return Unknown
	case strings.Contains(line, "\t"):
		return ofColumns(strings.Split(line, "\t"))
	case strings.Contains(line, " ||| "):
		return ofMosesFields(strings.Split(line, "|||"))
	case strings.ContainsAny(line[:1], "{(") || strings.Contains(line, "|||"):
		return Unknown // perhaps a damaged record
	case strings.Trim(line, "0123456789-?p ") == "" && strings.Contains(line, "-"), strings.HasPrefix(line, "# Sentence pair ("):
		return Unknown // bare links, or GIZA++'s
	case looksLikeCSV(line):
		return CSV
	}
	return Text
}

// isFairseq knows lines such as H-0<TAB>…, which the readers of k-best lists explain.
func isFairseq(line string) bool {
	label, _, found := strings.Cut(line, "\t")
	return found && len(label) > 2 && strings.ContainsAny(label[:1], "STHDPAWEI") && label[1] == '-' && isIndex(label[2:])
}

func ofColumns(cells []string) Kind {
	cell := func(i int) string {
		if i < len(cells) {
			return cells[i]
		}
		return "?"
	}
	oneWord := func(i int) bool { return !strings.Contains(cells[i], " ") }
	linked := linksFit(cell(2), cells[0], cells[1])
	switch {
	case linked && countNumbers(cell(3)) == 1 && slices.Contains([]string{"phrase", "hiero", "left-to-right"}, cell(4)),
		linked && len(cells) == 4 && isIndex(cells[3]):
		return Counts
	case linked:
		return Aligned
	case countNumbers(cell(2)) > 2 && (len(cells) == 3 || cell(3) == "" || linksFit(cell(3), cells[0], cells[1])):
		return Rules
	case len(cells) == 5 && oneWord(0) && oneWord(1) && isProbability(cells[2]) && isProbability(cells[3]) && countNumbers(cells[4]) == 1:
		return Lexicon
	case len(cells) == 3 && isIndex(cells[0]) && countNumbers(cells[1]) == 1:
		return Paths
	case !slices.ContainsFunc(cells, func(cell string) bool { return !isQuoted(cell) }):
		return QuotedPairs
	}
	return Pairs
}

func ofMosesFields(fields []string) Kind {
	switch {
	case len(fields) >= 4 && isIndex(strings.TrimSpace(fields[0])):
		return MosesKBest
	case len(fields) >= 3 && countNumbers(fields[2]) > 0:
		return MosesRules
	case len(fields) >= 3 && linksFit(fields[2], fields[0], fields[1]):
		return Unknown // an aligned pair, or a line of Moses's extract file
	}
	return Pairs
}

// linksFit reports whether text is one or more links between words of the two sides.
func linksFit(text, source, target string) bool {
	links, sourceLength, targetLength := strings.Fields(text), len(strings.Fields(source)), len(strings.Fields(target))
	return len(links) > 0 && !slices.ContainsFunc(links, func(link string) bool {
		left, right, _ := strings.Cut(link, "-")
		i, leftErr := strconv.Atoi(left)
		j, rightErr := strconv.Atoi(right)
		return leftErr != nil || rightErr != nil || i >= sourceLength || j >= targetLength
	})
}

// countNumbers is 0 unless text is numbers alone.
func countNumbers(text string) (count int) {
	for field := range strings.FieldsSeq(text) {
		if _, err := strconv.ParseFloat(field, 64); err != nil {
			return 0
		}
		count++
	}
	return count
}

func isProbability(text string) bool {
	p, err := strconv.ParseFloat(text, 64)
	return err == nil && p >= 0 && p <= 1
}

func isIndex(text string) bool { return text != "" && strings.Trim(text, "0123456789") == "" }

func isQuoted(cell string) bool { return len(cell) > 1 && cell[0] == '"' && cell[len(cell)-1] == '"' }

// looksLikeCSV finds a comma or semicolon with no space beside it, which prose has
// only within numbers.
func looksLikeCSV(line string) bool {
	isDigit := func(b byte) bool { return b >= '0' && b <= '9' }
	for i := 1; i+1 < len(line); i++ {
		before, after := line[i-1], line[i+1]
		if (line[i] == ',' || line[i] == ';') && before != ' ' && after != ' ' && (!isDigit(before) || !isDigit(after)) {
			return true
		}
	}
	return false
}
