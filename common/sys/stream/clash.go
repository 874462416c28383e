package stream

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
)

// files remembers what this process reads and writes, so that no output overwrites
// an input or another output, whatever names they go by.
var files ledger

type ledger struct {
	sync.Mutex
	watching   bool
	inputs     []usedFile
	outputs    map[*Writer]*usedFile // those not committed yet
	rewritable []string
}

type usedFile struct {
	name  string
	info  fs.FileInfo // nil for an output that does not exist yet
	final string      // where an output's draft will go, if it has one
	clash error
}

// WatchFiles refuses, from now on, an output that is also an input or another output.
func WatchFiles() {
	files.Lock()
	defer files.Unlock()
	files.watching, files.outputs = true, map[*Writer]*usedFile{}
}

// AllowRewrite lets an output replace a file that was read, as its new version. It
// applies to the output named path, or to every output under that directory.
func AllowRewrite(path string) {
	files.Lock()
	defer files.Unlock()
	files.rewritable = append(files.rewritable, filepath.Clean(path))
}

func (l *ledger) addInput(name string, file *os.File) error {
	l.Lock()
	defer l.Unlock()
	if !l.watching {
		return nil
	}
	in := usedFile{name: name, info: regularInfo(file)}
	if in.info == nil {
		return nil
	}
	l.inputs = append(l.inputs, in)
	for _, out := range l.outputs {
		if err := l.compare(out, in); err != nil {
			out.clash = err
			return err
		}
	}
	return nil
}

func (l *ledger) addOutput(w *Writer) error {
	l.Lock()
	defer l.Unlock()
	if !l.watching {
		return nil
	}
	out := &usedFile{name: w.name, info: regularInfo(w.file)}
	if w.draft != nil {
		out.info, out.final = w.draft.old, w.draft.final
	}
	for _, in := range l.inputs {
		// A file made since may have the number of an input that has been deleted.
		if err := l.compare(out, in); err != nil && out.info.ModTime().Equal(in.info.ModTime()) {
			return err
		}
	}
	for _, other := range l.outputs {
		if out.collidesWith(other) {
			return At(CommandLine, 0, fmt.Errorf("the outputs %s and %s are the same file; give each a name of its own", other.name, out.name))
		}
	}
	l.outputs[w] = out
	return nil
}

// collidesWith is false for two descriptors, which take turns in one file.
func (f *usedFile) collidesWith(other *usedFile) bool {
	if f.info != nil || other.info != nil || f.final == "" || other.final == "" {
		return f.final+other.final != "" && os.SameFile(f.info, other.info)
	}
	dir, _ := os.Stat(filepath.Dir(f.final))
	otherDir, _ := os.Stat(filepath.Dir(other.final))
	return filepath.Base(f.final) == filepath.Base(other.final) && os.SameFile(dir, otherDir)
}

// removeOutput returns the clash with an input that came to light after Create.
func (l *ledger) removeOutput(w *Writer) error {
	l.Lock()
	defer l.Unlock()
	out := l.outputs[w]
	if delete(l.outputs, w); out == nil {
		return nil
	}
	return out.clash
}

func (l *ledger) compare(out *usedFile, in usedFile) error {
	if !os.SameFile(out.info, in.info) {
		return nil
	}
	for _, path := range l.rewritable {
		if name := filepath.Clean(out.name); out.final != "" && (name == path || filepath.Dir(name) == path || strings.HasPrefix(name, path+"/")) {
			return nil
		}
	}
	return At(CommandLine, 0, fmt.Errorf("the output %s is the same file as the input %s; write to another file", out.name, in.name))
}

func regularInfo(file *os.File) fs.FileInfo {
	if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
		return info
	}
	return nil
}
