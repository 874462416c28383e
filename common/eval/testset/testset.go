// Package testset reads the reference translations of a test set: plain text, lines of
// several references between tabs, or the SGML and XML of NIST, IWSLT and WMT.
package testset

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"phrasepipe/common/format/langtag"
	"phrasepipe/common/sys/stream"
)

const maxNumRefs = 1000

// Options say how to read references. Embed them in a command with `embed:""`.
type Options struct {
	NumRefs    *int     `placeholder:"N" help:"Each line of a plain reference file holds N references, separated by tabs."`
	Translator []string `placeholder:"NAME" help:"Of the references in an SGML or XML file, use only those by NAME (default: all). Repeatable."`

	// Language chooses among the references of markup that has several languages.
	Language langtag.Tag `kong:"-"`
}

// Check refuses options that make no sense.
func (o Options) Check() error {
	if o.NumRefs != nil && (*o.NumRefs < 1 || *o.NumRefs > maxNumRefs) {
		return fmt.Errorf("--num-refs must be between 1 and %d", maxNumRefs)
	}
	return nil
}

// References are the translations that a system's output is compared with.
type References struct {
	// Sentences is indexed by sentence, then alternative.
	Sentences [][]string
	// Translators are those whose references were used, where the markup offered a choice.
	Translators []string
	// Warnings say what was assumed or left out.
	Warnings []string
}

// OpenFunc opens a text file, as cli.Env's Open does.
type OpenFunc func(path string) (*stream.Reader, error)

// Read reads parallel files. Each adds its alternatives to every sentence.
func (o Options) Read(open OpenFunc, paths []string) (all References, err error) {
	if len(paths) == 0 {
		return all, errors.New("no reference file was given")
	}
	for i, path := range paths {
		file, err := o.readFile(open, path)
		if err != nil {
			return all, err
		}
		if i == 0 {
			all.Sentences = make([][]string, len(file.Sentences))
		} else if len(file.Sentences) != len(all.Sentences) {
			return all, stream.NotParallel(path, len(file.Sentences), paths[0], len(all.Sentences))
		}
		for sentence, alternatives := range file.Sentences {
			all.Sentences[sentence] = append(all.Sentences[sentence], alternatives...)
		}
		all.Translators, all.Warnings = append(all.Translators, file.Translators...), append(all.Warnings, file.Warnings...)
	}
	if len(o.Translator) > 0 && len(all.Translators) == 0 {
		return all, stream.At(paths[0], 0, errors.New("plain text names no translators; leave out --translator"))
	}
	return all, nil
}

func (o Options) readFile(open OpenFunc, path string) (References, error) {
	in, err := open(path)
	if err != nil {
		return References{}, err
	}
	defer in.Close()
	lines, err := ReadLines(in)
	if err != nil {
		return References{}, err
	}
	first := slices.IndexFunc(lines, func(line string) bool { return strings.TrimSpace(line) != "" })
	if first < 0 || !markupStart.MatchString(lines[first]) {
		return o.splitLines(in.Name(), lines)
	}
	segments, err := parseMarkup(in.Name(), strings.Join(lines, "\n"))
	if err != nil {
		return References{}, err
	}
	references, _, err := o.gather(in.Name(), segments)
	return references, err
}

func (o Options) splitLines(name string, lines []string) (r References, err error) {
	count := 1
	if o.NumRefs != nil {
		count = *o.NumRefs
	}
	var tabs TabCheck
	for i, line := range lines {
		alternatives := strings.SplitN(line, "\t", count)
		if strings.TrimSpace(line) == "" {
			alternatives = append(alternatives, make([]string, count-len(alternatives))...)
		} else if len(alternatives) < count {
			return r, stream.At(name, i+1, fmt.Errorf("the line has %d references, not %d; correct it, or --num-refs", len(alternatives), count))
		}
		r.Sentences = append(r.Sentences, alternatives)
		tabs.Add(alternatives[len(alternatives)-1])
	}
	if tabs.Suspicious() && (o.NumRefs == nil || count > 1) {
		r.Warnings = []string{fmt.Sprintf("%s has tabs inside %d of %d references, and they were taken for spaces; if they separate references, pass --num-refs %d",
			name, tabs.Tabbed, tabs.Lines, count+tabs.Fewest)}
	}
	return r, nil
}

// TabCheck watches sentences for signs that they are rows of a table.
type TabCheck struct {
	Lines, Tabbed int
	Fewest        int // tabs in a line that has any
}

// Add looks at one sentence.
func (c *TabCheck) Add(line string) {
	if line = strings.TrimSpace(line); line == "" {
		return
	}
	c.Lines++
	if tabs := strings.Count(line, "\t"); tabs > 0 {
		if c.Tabbed++; c.Tabbed == 1 || tabs < c.Fewest {
			c.Fewest = tabs
		}
	}
}

// Suspicious is false for the stray tab that real test sets have.
func (c *TabCheck) Suspicious() bool { return c.Tabbed > 0 && 2*c.Tabbed >= c.Lines }

// ReadLines reads a file of plain sentences.
func ReadLines(in *stream.Reader) (lines []string, err error) {
	err = in.Each(func(line []byte) error {
		lines = append(lines, string(line))
		return nil
	})
	return lines, err
}
