package pairfile

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/stream"
)

// dialect is how a table parts its cells.
type dialect struct {
	separator string
	// quoted cells may hold separators, line breaks and doubled quotes. In a stream
	// of pairs, quotes are text.
	quoted bool
}

const bars = "|||"

// rows reads a table. encoding/csv will not do: it either refuses a quote inside a
// bare cell (a 5" disk), or lets a cell that is never closed swallow the file.
type rows struct {
	dialect
	in   *stream.Reader
	line int // where the latest row started
	// needQuotes counts the cells that hold a doubled quote, a separator or a line
	// break, and bare those that have text and no quotes around it.
	needQuotes, bare int
}

var errUnclosed = errors.New("a cell opens with a quote that is never closed; close it, and double each quote inside the cell")

// next gives the cells of a row, or nil at the end.
func (r *rows) next() (cells []string, err error) {
	if !r.in.Next() {
		return nil, r.in.Err()
	}
	r.line = r.in.Number()
	rest := string(r.in.Line())
	if r.separator == bars {
		if source, target, found := corpus.CutBars(r.in.Line()); found {
			return []string{string(source), string(target)}, nil
		}
		return []string{rest}, nil
	}
	for more := true; more; {
		var cell string
		if inside, isQuoted := strings.CutPrefix(strings.TrimLeft(rest, " "), `"`); isQuoted && r.quoted {
			if cell, rest, err = r.quotedCell(inside); err != nil {
				return nil, stream.At(r.in.Name(), r.line, err)
			}
			var after string
			if after, rest, more = strings.Cut(rest, r.separator); !isBlank(after) {
				return nil, r.in.Errorf("%s follows the quote that closes a cell; put the whole cell in quotes, and double each quote inside it", stream.Quote(after))
			}
		} else if cell, rest, more = strings.Cut(rest, r.separator); cell != "" {
			r.bare++
		}
		cells = append(cells, cell)
	}
	return cells, nil
}

func (r *rows) quotedCell(text string) (_, rest string, err error) {
	var cell []byte
	for len(cell) <= stream.MaxTextLine {
		part, rest, found := strings.Cut(text, `"`)
		switch cell = append(cell, part...); {
		case !found && !r.in.Next():
			return "", "", errors.Join(r.in.Err(), errUnclosed)
		case !found:
			cell, text = append(cell, '\n'), string(r.in.Line())
		case strings.HasPrefix(rest, `"`):
			cell, text = append(cell, '"'), rest[1:]
		default:
			if strings.ContainsAny(string(cell), "\"\n"+r.separator) {
				r.needQuotes++
			}
			return string(cell), rest, nil
		}
	}
	return "", "", errUnclosed
}

// trial is what a dialect makes of the start of a file.
type trial struct {
	rows
	table [][]string
	err   error
	width int     // the commonest number of cells, if 2 or more
	share float64 // of the rows with text that have that width
}

func try(d dialect, sample string, partial bool) trial {
	t := trial{rows: rows{dialect: d, in: stream.FromString("", sample)}}
	widths, filled := map[int]int{}, 0
	for {
		cells, err := t.next()
		if cells == nil {
			if !partial || !errors.Is(err, errUnclosed) {
				t.err = err
			}
			break
		}
		if t.table = append(t.table, cells); !isBlank(strings.Join(cells, "")) {
			filled++
			if widths[len(cells)]++; len(cells) > 1 && widths[len(cells)] > widths[t.width] {
				t.width = len(cells)
			}
		}
	}
	t.share = float64(widths[t.width]) / float64(max(filled, 1))
	return t
}

// tryTabs tells a spreadsheet's export from a stream of pairs with quotations in it.
// A quotation that runs over lines would join rows that are whole without it.
func tryTabs(sample string, partial bool) trial {
	plain, quoted := try(dialect{"\t", false}, sample, partial), try(dialect{"\t", true}, sample, partial)
	joinsWholeRows := plain.share == 1 && len(quoted.table) < len(plain.table) && plain.width <= quoted.width
	if quoted.err == nil && !joinsWholeRows && quoted.share >= plain.share && (quoted.needQuotes > 0 || quoted.bare == 0 && len(quoted.table) > 1) {
		return quoted
	}
	return plain
}

// Excel names the separator in a line of its own.
var separatorLine = regexp.MustCompile(`\A"?sep=(.)"?\r?\n`)

// sniff finds the dialect that gives the rows the most even width. A tab is never
// part of a sentence, so it wins wherever most rows have one.
func (r *reader) sniff(sample string) (trial, error) {
	if match := separatorLine.FindStringSubmatch(sample); match != nil {
		return try(dialect{match[1], true}, "\n"+sample[len(match[0]):], r.partial), nil
	}
	tabs := tryTabs(sample, r.partial)
	candidates := []trial{tabs, try(dialect{bars, false}, sample, r.partial)}
	for _, separator := range []string{";", ",", "|"} {
		candidates = append(candidates, try(dialect{separator, true}, sample, r.partial))
	}
	best, bestScore := tabs, 0.0
	for _, t := range candidates {
		score := t.share
		switch {
		case t.width == 0:
		case r.findHeader(t.table) >= 0:
			score += 2
		case t.share < 0.5 || t.quoted && t.separator != "\t" && t.isProse() && !strings.Contains(strings.ToLower(r.name), ".csv") && r.Columns == nil:
			score = 0
		case t.err != nil:
			score /= 4
		case t.separator == "\t" || t.separator == bars || t.needQuotes > 0:
			score++
		}
		if score > bestScore {
			best, bestScore = t, score
		}
	}
	if bestScore == 0 {
		return best, fmt.Errorf("%w, if each row has the same number of cells", errUnknownFormat)
	}
	return best, nil
}

// isProse reports whether the separators are mostly followed by a space, as in sentences.
func (t *trial) isProse() bool {
	spaced, all := 0, 0
	for _, cells := range t.table {
		for _, cell := range cells[1:] {
			if all += min(len(cell), 1); strings.HasPrefix(cell, " ") {
				spaced++
			}
		}
	}
	return 2*spaced >= all
}
