package metric

import (
	"fmt"

	"phrasepipe/common/eval/testset"
	"phrasepipe/common/sys/stream"
)

// OpenFunc opens a text file, as cli.Env's Open does.
type OpenFunc = testset.OpenFunc

// ReadReferences reads parallel files into references[sentence][alternative], for a
// program without testset's options.
func ReadReferences(open OpenFunc, paths []string) ([][]string, error) {
	references, err := testset.Options{}.Read(open, paths)
	return references.Sentences, err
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

// ReadLines reads a file of plain sentences.
func ReadLines(in *stream.Reader) ([]string, error) { return testset.ReadLines(in) }
