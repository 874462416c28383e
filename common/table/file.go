package table

import (
	"errors"
	"io"
	"os"
	"slices"

	"phrasepipe/common/modelfile"
	"phrasepipe/common/stream"
	"phrasepipe/common/vocab"
)

var format = modelfile.Format{Kind: "rule-table", Version: 1}

// ErrForeignBinary is the error for a table binarized by Moses's tools.
var ErrForeignBinary = errors.New("this is a binarized Moses table, which cannot be read; " +
	"give the text table that it was made from (phrase-table.gz, rule-table.gz or reordering-table.gz), and compile-model makes that start at once")

// Open reads a table in text form, ours or Moses's, or maps a compiled one.
func Open(path string, threads int) (*Table, error) {
	if isForeignBinary(path) {
		return nil, stream.At(path, 0, ErrForeignBinary)
	}
	in, err := stream.Open(path)
	if err != nil {
		return nil, err
	}
	defer in.Close()
	return Load(in, threads)
}

// Moses names its binary tables by a directory, or by a path less its suffix.
func isForeignBinary(path string) bool {
	exists := func(name string) bool {
		_, err := os.Stat(name)
		return err == nil
	}
	if exists(path+"/probing_hash.dat") || exists(path+"/Misc.dat") {
		return true
	}
	return slices.ContainsFunc([]string{".minphr", ".minlexr", ".binphr.idx", ".binlexr.idx"}, func(suffix string) bool {
		return len(path) > len(suffix) && path[len(path)-len(suffix):] == suffix || !exists(path) && exists(path+suffix)
	})
}

// Load is Open for an input that is open already.
func Load(in *stream.Reader, threads int) (*Table, error) {
	if !modelfile.Is(in) {
		return build(in, threads)
	}
	file, err := format.Load(in)
	if err != nil {
		return nil, err
	}
	t := &Table{
		Source:  vocab.Load(file, "source"),
		Target:  vocab.Load(file, "target"),
		arcs:    modelfile.Get[arc](file, "arcs"),
		extents: modelfile.Get[extent](file, "extents"),
		records: modelfile.Get[uint32](file, "records"),
		glue:    modelfile.Get[float32](file, "glue"),
	}
	if shape := modelfile.Get[Shape](file, "shape"); file.Check(len(shape) == 1, "bad shape") {
		t.Shape = shape[0]
	}
	file.Check(len(t.extents) > 0 && len(t.arcs) > len(t.extents) && len(t.arcs)&(len(t.arcs)-1) == 0, "bad trie")
	file.Check(t.Scores >= 0 && (len(t.glue) == 0 || len(t.glue) == glueRules*int(t.Scores)), "bad scores")
	return t, file.Err()
}

// Write stores the compiled form.
func (t *Table) Write(w io.Writer) error {
	return format.Write(w, slices.Concat(t.Source.Sections("source"), t.Target.Sections("target"), []modelfile.Section{
		modelfile.Array("shape", []Shape{t.Shape}),
		modelfile.Array("glue", t.glue),
		modelfile.Array("arcs", t.arcs),
		modelfile.Array("extents", t.extents),
		modelfile.Array("records", t.records),
	})...)
}
