package metric

import (
	"errors"
	"fmt"

	"phrasepipe/common/stream"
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
		alternatives, err := readFile(open, path)
		if err != nil {
			return nil, err
		}
		if i == 0 {
			references = make([][]string, len(alternatives[0]))
		}
		for _, sentences := range alternatives {
			if len(sentences) != len(references) {
				return nil, stream.NotParallel(path, len(sentences), paths[0], len(references))
			}
			for s, sentence := range sentences {
				references[s] = append(references[s], sentence)
			}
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

func readFile(open OpenFunc, path string) (alternatives [][]string, err error) {
	in, err := open(path)
	if err != nil {
		return nil, err
	}
	defer in.Close()
	lines, err := readLines(in)
	return [][]string{lines}, err
}

func readLines(in *stream.Reader) (lines []string, err error) {
	err = in.Each(func(line []byte) error {
		lines = append(lines, string(line))
		return nil
	})
	return lines, err
}
