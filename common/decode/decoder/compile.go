package decoder

import (
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strconv"

	"phrasepipe/common/decode/feature"
	"phrasepipe/common/format/mosesini"
	"phrasepipe/common/grammar/table"
	"phrasepipe/common/lm/arpa"
	"phrasepipe/common/lm/kenlm"
	"phrasepipe/common/lm/ngram"
	"phrasepipe/common/sys/modelfile"
	"phrasepipe/common/sys/spill"
	"phrasepipe/common/sys/stream"
)

// Compiler writes the memory-mapped forms of tables and language models.
type Compiler struct {
	Threads int
	Spill   spill.Dir
	Repairs ngram.Repairs
	// Compact rounds the scores, for a far smaller file.
	Compact bool
	// Warn, if not nil, is told what was put right or left out.
	Warn func(format string, args ...any)
}

// Compile takes a table or an ARPA file, which it tells apart by their first lines.
func (c Compiler) Compile(in *stream.Reader, out io.Writer) error {
	return c.compileAs(isLanguageModel(in), in, out)
}

func (c Compiler) compileAs(languageModel bool, in *stream.Reader, out io.Writer) error {
	if !languageModel {
		compile := table.Compile
		if c.Compact {
			compile = table.Compact
		}
		skipped, err := compile(in, out, c.Threads, c.Spill)
		if skipped > 0 {
			c.tell(in, table.SkippedNote(skipped))
		}
		return err
	}
	model, err := c.Repairs.Load(in, c.Threads)
	if err != nil {
		return err
	}
	c.tell(in, model.Notes()...)
	if c.Compact {
		return stream.At(in.Name(), 0, model.WriteCompact(out, c.Threads))
	}
	return model.Write(out)
}

func (c Compiler) tell(in *stream.Reader, notes ...string) {
	for i := 0; c.Warn != nil && i < len(notes); i++ {
		c.Warn("%s: %s", in.Name(), notes[i])
	}
}

// List writes a table, compiled or not, as text in our form.
func (c Compiler) List(in *stream.Reader, out io.Writer) error {
	if isLanguageModel(in) {
		return stream.At(in.Name(), 0, errors.New("this is a language model, and only tables can be listed; keep its ARPA file to read"))
	}
	t, err := table.Load(in, c.Threads)
	if err != nil {
		return err
	}
	if t.Skipped > 0 {
		c.tell(in, table.SkippedNote(t.Skipped))
	}
	return t.List(out)
}

// Every line of a table has columns; the first of an ARPA file has none.
func isLanguageModel(in *stream.Reader) bool {
	if modelfile.Is(in) {
		return in.HasPrefix(modelfile.Magic + "language-model")
	}
	if kenlm.Is(in) || arpa.Is(in) { // before Peek, which applies the rules of text
		return true
	}
	for line, ok := in.Peek(); ok; line, ok = in.Peek() {
		if line = bytes.TrimSpace(line); len(line) > 0 {
			return string(line) == `\data\` || line[0] == '#' && !bytes.Contains(line, []byte("\t")) && !bytes.Contains(line, []byte("|||"))
		}
		in.Next()
	}
	return false
}

// CompileAll compiles every table and language model of a configuration into
// dir, and writes dir/moses.ini to use them.
func (c Compiler) CompileAll(config *mosesini.Config, dir string) error {
	features, err := config.Features()
	if err != nil {
		return err
	}
	weights, err := config.Weights()
	if err != nil {
		return err
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return stream.At(dir, 0, err)
	}
	compiled := map[int]string{}
	for i, f := range features {
		for _, arg := range f.Args {
			if arg.Key != "path" {
				continue
			}
			compiled[i] = strconv.Itoa(i) + "-" + filepath.Base(f.Name) + ".bin"
			if err := c.compileFile(feature.Type(f) == "KENLM", config.ResolveFor(f, arg.Value), filepath.Join(dir, compiled[i])); err != nil {
				return err
			}
		}
	}
	config.SetWeights(weights)
	if err := config.Relocate(dir); err != nil {
		return err
	}
	if features, err = config.Features(); err != nil {
		return err
	}
	for i, name := range compiled {
		for j, arg := range features[i].Args {
			if arg.Key == "path" {
				features[i].Args[j].Value = name
			}
		}
		config.Values("feature")[i].Text = features[i].String()
	}
	return stream.WriteFile(filepath.Join(dir, "moses.ini"), func(w *stream.Writer) error { return config.Write(w) })
}

func (c Compiler) compileFile(languageModel bool, from, to string) error {
	in, err := stream.Open(from)
	if err != nil {
		return err
	}
	defer in.Close()
	return stream.WriteFile(to, func(w *stream.Writer) error { return c.compileAs(languageModel, in, w) })
}
