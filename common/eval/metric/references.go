package metric

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"phrasepipe/common/sys/stream"
)

// OpenFunc opens a text file, as cli.Env's Open does.
type OpenFunc func(path string) (*stream.Reader, error)

// ReadReferences reads parallel files into references[sentence][alternative].
// A file is plain text, or the SGML or XML of IWSLT and WMT, which may hold
// several alternatives.
func ReadReferences(open OpenFunc, paths []string) ([][]string, error) {
	var references [][]string
	if len(paths) == 0 {
		return nil, errors.New("no reference file was given")
	}
	for i, path := range paths {
		more, err := readReferenceFile(open, path)
		if err != nil {
			return nil, err
		}
		if i == 0 {
			references = make([][]string, len(more))
		}
		if err := CheckCount(path, len(more), paths, references); err != nil {
			return nil, err
		}
		for sentence, alternatives := range more {
			references[sentence] = append(references[sentence], alternatives...)
		}
	}
	return references, nil
}

// CheckCount refuses input that has not one line, or list, for each sentence of
// the references that were read from paths.
func CheckCount(name string, count int, paths []string, references [][]string) error {
	if count == len(references) {
		return nil
	}
	if len(paths) == 0 {
		return fmt.Errorf("%s has %d sentences but there are references for %d", name, count, len(references))
	}
	return stream.NotParallel(name, count, paths[0], len(references))
}

func readReferenceFile(open OpenFunc, path string) ([][]string, error) {
	in, err := open(path)
	if err != nil {
		return nil, err
	}
	defer in.Close()
	lines, err := ReadLines(in)
	if err != nil {
		return nil, err
	}
	first := slices.IndexFunc(lines, func(line string) bool { return strings.TrimSpace(line) != "" })
	if first >= 0 && markupStart.MatchString(lines[first]) {
		return parseMarkup(path, strings.Join(lines, "\n"))
	}
	references := make([][]string, len(lines))
	for i := range lines {
		references[i] = lines[i : i+1]
	}
	return references, nil
}

// ReadLines reads a file of plain sentences.
func ReadLines(in *stream.Reader) (lines []string, err error) {
	err = in.Each(func(line []byte) error {
		lines = append(lines, string(line))
		return nil
	})
	return lines, err
}
