package table

import (
	"errors"
	"io"
	"os"
	"slices"

	"phrasepipe/common/format/mosesini"
	"phrasepipe/common/sys/huffman"
	"phrasepipe/common/sys/modelfile"
	"phrasepipe/common/sys/spill"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/vocab"
)

// Version 2 adds sparse features, and version 3 wide starts. A table is written in the
// first version that can hold it. Version 4 is the compact form.
var format = modelfile.Format{Kind: "rule-table", Version: 4}

// ErrForeignBinary is the error for a table binarized by Moses's tools.
var ErrForeignBinary = errors.New("this is a binarized Moses table, which cannot be read; " +
	"give the text table that it was made from (phrase-table.gz, rule-table.gz or reordering-table.gz), and compile-model makes that start at once")

// Open reads a table in text form, ours or Moses's, or maps a compiled one.
func Open(path string, threads int) (*Table, error) {
	if isForeignBinary(path) && !mosesini.IsCompiled(path) {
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
		b := newBuilder(in.Name())
		return b.Table, b.read(in, threads)
	}
	file, err := format.Load(in)
	if err != nil {
		return nil, err
	}
	file.ShedPages() // a decoder caches the rules that it uses
	t := &Table{Source: vocab.Load(file, "source"), Target: vocab.Load(file, "target"), SparseNames: new(vocab.Vocab), glue: modelfile.Get[float32](file, "glue")}
	if shape := modelfile.Get[Shape](file, "shape"); file.Check(len(shape) == 1, "bad shape") {
		t.Shape = shape[0]
	}
	if file.Version >= 4 {
		t.loadCompact(file)
	} else {
		t.loadRecords(file)
	}
	file.Check(t.Scores >= 0 && (len(t.glue) == 0 || len(t.glue) == glueRules*int(t.Scores)), "bad scores")
	return t, file.Err()
}

func (t *Table) loadRecords(file *modelfile.File) {
	t.arcs, t.extents, t.records = modelfile.Get[arc](file, "arcs"), modelfile.Get[extent](file, "extents"), modelfile.Get[uint32](file, "records")
	if file.Version >= 2 {
		t.SparseNames = vocab.Load(file, "sparse")
	}
	if file.Version >= 3 {
		t.wideStarts = modelfile.Get[uint64](file, "starts")
		file.Check(len(t.wideStarts) == len(t.extents), "bad starts")
	}
	file.Check(len(t.extents) > 0 && len(t.arcs) > len(t.extents) && len(t.arcs)&(len(t.arcs)-1) == 0, "bad trie")
}

func (t *Table) loadCompact(file *modelfile.File) {
	t.compact = &compact{
		nodes: modelfile.Get[byte](file, "nodes"),
		book:  huffman.Book{Starts: modelfile.Get[uint32](file, "code-starts"), Words: modelfile.Get[uint32](file, "codes")},
	}
	if root := modelfile.Get[Node](file, "root"); file.Check(len(root) == 1 && root[0] < Node(len(t.compact.nodes)), "bad trie") {
		t.compact.root = root[0]
	}
}

// Compile is Load and Write, but holds only the trie in memory: the rules wait in
// a temporary file. It returns the table's Skipped.
func Compile(in *stream.Reader, out io.Writer, threads int, dir spill.Dir) (skipped int, err error) {
	const maxHeld = 4 << 20
	return compileHolding(in, out, threads, dir, maxHeld)
}

func compileHolding(in *stream.Reader, out io.Writer, threads int, dir spill.Dir, maxHeld int) (int, error) {
	if modelfile.Is(in) {
		t, err := Load(in, threads)
		if err != nil {
			return 0, err
		}
		return 0, t.Write(out)
	}
	b := newBuilder(in.Name())
	b.maxHeld, b.spillDir, b.records = maxHeld, dir, make([]uint32, 0, maxHeld+maxHeld/16)
	err := b.read(in, threads)
	if b.run != nil {
		defer b.run.Close()
	}
	if err != nil {
		return 0, err
	}
	records := modelfile.Array("records", b.records)
	if b.spilled > 0 {
		records.Earlier, records.EarlierSize = b.run.Reader(), 4*b.spilled
	}
	return b.Skipped, b.write(out, records)
}

// Write stores the compiled form.
func (t *Table) Write(w io.Writer) error {
	if t.compact != nil {
		return t.writeCompact(w, modelfile.Array("nodes", t.compact.nodes))
	}
	return t.write(w, modelfile.Array("records", t.records))
}

func (t *Table) writeCompact(w io.Writer, nodes modelfile.Section) error {
	return format.Write(w, slices.Concat(t.Source.Spellings("source"), t.Target.Spellings("target"), []modelfile.Section{
		modelfile.Array("shape", []Shape{t.Shape}),
		modelfile.Array("glue", t.glue),
		modelfile.Array("code-starts", t.compact.book.Starts),
		modelfile.Array("codes", t.compact.book.Words),
		modelfile.Array("root", []Node{t.compact.root}),
		nodes,
	})...)
}

func (t *Table) write(w io.Writer, records modelfile.Section) error {
	layout, later := format, t.SparseNames.Sections("sparse")
	switch {
	case t.wideStarts != nil:
		layout.Version, later = 3, append(later, modelfile.Array("starts", t.wideStarts))
	case t.SparseNames.Len() > 0:
		layout.Version = 2
	default:
		layout.Version, later = 1, nil
	}
	return layout.Write(w, slices.Concat(t.Source.Sections("source"), t.Target.Sections("target"), later, []modelfile.Section{
		modelfile.Array("shape", []Shape{t.Shape}),
		modelfile.Array("glue", t.glue),
		modelfile.Array("arcs", t.arcs),
		modelfile.Array("extents", t.extents),
		records,
	})...)
}
