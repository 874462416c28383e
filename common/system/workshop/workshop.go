// Package workshop is the machinery under the recipes. A workshop is a directory
// where steps run: shell functions that turn files into files. It records what each
// step made and from what, so that a step runs again only when it must, and so that
// no file of the user's is ever replaced.
package workshop

import (
	"encoding/json"
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"phrasepipe/common/sys/stream"
	"phrasepipe/common/system"
)

// The paths inside a workshop that are ours alone.
const (
	recordsDir = ".phrasepipe"
	ledgerName = recordsDir + "/ledger.json"
	newDir     = recordsDir + "/new"     // where the running step writes its results
	scratchDir = recordsDir + "/scratch" // and anything else
)

// Workshop is a directory and its ledger.
type Workshop struct {
	dir string
	// Steps is the last run of each step, by its label.
	Steps map[string]Run
	// Written is the versions of each file that may lie there by our doing. It is saved
	// before they move into place, so a kill leaves no file of ours unaccounted for.
	Written map[string][]system.File
}

// Run is what a step made. Its signature stands for all that this depended on.
type Run struct {
	Signature string
	Files     []system.File
}

// Open reads the ledger of dir, which is empty if no step has run there.
func Open(dir string) (*Workshop, error) {
	w := &Workshop{dir: dir, Steps: map[string]Run{}, Written: map[string][]system.File{}}
	text, err := os.ReadFile(w.path(ledgerName))
	if errors.Is(err, fs.ErrNotExist) {
		return w, nil
	}
	if err == nil && (json.Unmarshal(text, w) != nil || !w.isSound()) {
		err = errors.New("the record of finished steps is damaged; move away or delete " + dir + ", which only training needs")
	}
	return w, stream.At(w.path(ledgerName), 0, err)
}

// isSound keeps a ledger that came with someone's system from naming other files.
func (w *Workshop) isSound() bool {
	names := slices.Collect(maps.Keys(w.Written))
	for _, run := range w.Steps {
		for _, file := range run.Files {
			names = append(names, file.Name)
		}
	}
	return w.Steps != nil && w.Written != nil && !slices.ContainsFunc(names, func(name string) bool { return !filepath.IsLocal(name) })
}

func (w *Workshop) path(name string) string { return w.dir + "/" + name }

func (w *Workshop) save() error {
	return stream.WriteFile(w.path(ledgerName), func(out *stream.Writer) error { return json.NewEncoder(out).Encode(w) })
}

// Begin reports whether the step is done: it has run with this signature, here or in
// one of the siblings, and its files are as it left them. If not, the step is to
// write into the empty directory newDir, and then End is called.
func (w *Workshop) Begin(label, signature string, siblings []string) (done bool, err error) {
	if w.has(label, signature) {
		return true, nil
	}
	if err := w.emptyDrafts(); err != nil {
		return false, err
	}
	for _, dir := range siblings {
		if sibling, err := Open(dir); err == nil && sibling.has(label, signature) {
			for _, file := range sibling.Steps[label].Files {
				if err := system.Share(sibling.path(file.Name), w.path(newDir+"/"+file.Name)); err != nil {
					return false, err
				}
			}
			return true, w.End(label, signature)
		}
	}
	return false, nil
}

func (w *Workshop) has(label, signature string) bool {
	run, ok := w.Steps[label]
	return ok && run.Signature == signature && !slices.ContainsFunc(run.Files, func(file system.File) bool {
		found, err := system.Identify(w.dir, file.Name)
		return err != nil || found != file
	})
}

func (w *Workshop) emptyDrafts() error {
	err := removeDrafts(w.dir)
	return stream.At(w.dir, 0, errors.Join(err, os.MkdirAll(w.path(newDir), 0o777), os.MkdirAll(w.path(scratchDir), 0o777)))
}

func removeDrafts(dir string) error {
	return errors.Join(os.RemoveAll(dir+"/"+newDir), os.RemoveAll(dir+"/"+scratchDir))
}

// End moves a step's files into place, unless one would replace a file of the user's.
func (w *Workshop) End(label, signature string) error {
	run := Run{Signature: signature}
	err := fs.WalkDir(os.DirFS(w.path(newDir)), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		file, err := system.Identify(w.path(newDir), name)
		if err != nil {
			return err
		}
		run.Files = append(run.Files, file)
		return system.CheckReplaceable(w.dir, name, w.Written[name])
	})
	if err != nil {
		return err
	}
	for _, file := range run.Files {
		if w.Written[file.Name] == nil { // one of an earlier release may lie there
			if old, err := system.Identify(w.dir, file.Name); err == nil {
				w.Written[file.Name] = []system.File{old}
			}
		}
		if !slices.Contains(w.Written[file.Name], file) {
			w.Written[file.Name] = append(w.Written[file.Name], file)
		}
	}
	w.Steps[label] = run
	if err := w.save(); err != nil {
		return err
	}
	for _, file := range run.Files {
		to := w.path(file.Name)
		if err := errors.Join(os.MkdirAll(filepath.Dir(to), 0o777), os.Rename(w.path(newDir+"/"+file.Name), to)); err != nil {
			return stream.At(to, 0, err)
		}
	}
	return stream.At(w.dir, 0, removeDrafts(w.dir))
}

// Clear removes the files that steps have made, except any changed since.
func (w *Workshop) Clear() error {
	for name, versions := range w.Written {
		if system.CheckReplaceable(w.dir, name, versions) == nil {
			if err := os.Remove(w.path(name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
				return stream.At(w.path(name), 0, err)
			}
			delete(w.Written, name)
		}
	}
	clear(w.Steps)
	return w.save()
}
