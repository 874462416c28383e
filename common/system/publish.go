package system

import (
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"

	"phrasepipe/common/sys/stream"
)

// A system's files lie side by side with the user's own, so no one rename can
// replace them all. Instead the new system is put together in stagingDir, and
// renaming that to nextDir is the switch: from then on Load takes the system from
// there. Its files are then copied over the old ones, and nextDir goes. If that is
// interrupted, the next writer finishes it.
//
// An amendment goes the same way through amendmentDir, which holds only the manifest
// and the corrections.
const (
	stagingDir   = ".phrasepipe-staging"
	nextDir      = ".phrasepipe-next"
	amendmentDir = ".phrasepipe-amendment"
	// replacedList, in each of those, has the old system's files.
	replacedList = ".replaces"
)

// Publisher puts new systems into a directory. Only one may work on it at a time;
// see workshop.Hold.
type Publisher struct {
	Dir string
	// Corrections, if not nil, go with the new system.
	Corrections *Corrections
	// beforeChange lets a test stop it before any change to the directory.
	beforeChange func() error
}

// Publish makes the directory's system the one that manifest describes, with its
// files taken from the directory from. Extras are further files to keep with it,
// by their names in the working directory.
func (p Publisher) Publish(manifest Manifest, from string, extras []string) error {
	if err := p.Recover(); err != nil {
		return err
	}
	manifest.Corrected = false // those in from are not the directory's
	names, err := (&System{Manifest: &manifest, Dir: from}).neededFiles()
	if err != nil {
		return err
	}
	sources := map[string]string{}
	for _, name := range names {
		sources[name] = pathIn(from, name)
	}
	for _, name := range extras {
		if err := checkOwn(name); err != nil {
			return err
		}
		sources[name] = name
	}
	defer func() { _ = os.RemoveAll(p.path(stagingDir)) }()
	if err := p.stage(&manifest, sources); err != nil {
		return err
	}
	old, err := currentFiles(p.Dir)
	if err != nil {
		return err
	}
	return p.switchTo(nextDir, manifest.Files, old)
}

// switchTo makes the staged files current, unless they would replace the user's.
func (p Publisher) switchTo(dir string, files, old []File) error {
	if p.Corrections != nil {
		old = append(old, p.Corrections.Replaces...)
	}
	if _, err := checkReplaceable(p.Dir, files, old); err != nil {
		return err
	}
	if err := p.write(replacedList, listFiles(old)); err != nil {
		return err
	}
	if err := p.rename(p.path(stagingDir), p.path(dir)); err != nil {
		return err
	}
	return p.Recover()
}

func (p Publisher) path(name string) string { return pathIn(p.Dir, name) }

func (p Publisher) change(path string, do func() error) error {
	if p.beforeChange != nil {
		if err := p.beforeChange(); err != nil {
			return err
		}
	}
	return stream.At(path, 0, do())
}

func (p Publisher) rename(from, to string) error {
	return p.change(to, func() error {
		if err := os.MkdirAll(filepath.Dir(to), 0o777); err != nil {
			return err
		}
		return os.Rename(from, to)
	})
}

func (p Publisher) remove(name string) error {
	return p.change(p.path(name), func() error {
		if err := os.Remove(p.path(name)); !errors.Is(err, fs.ErrNotExist) {
			return err
		}
		return nil
	})
}

// stage fills stagingDir, and the manifest's list of files.
func (p Publisher) stage(manifest *Manifest, sources map[string]string) error {
	staging := p.path(stagingDir)
	manifest.Format, manifest.Files = Format, nil
	for _, name := range slices.Sorted(maps.Keys(sources)) {
		path := pathIn(staging, name)
		if err := p.change(path, func() error { return errors.Join(Share(sources[name], path), flush(path)) }); err != nil {
			return err
		}
		file, err := Identify(staging, name)
		if err != nil {
			return err
		}
		manifest.Files = append(manifest.Files, file)
	}
	if manifest.Corrected = p.Corrections != nil; manifest.Corrected {
		files, err := p.stageCorrections()
		if err != nil {
			return err
		}
		manifest.Files = append(manifest.Files, files...)
	}
	return p.write(ManifestName, manifest.String())
}

func (p Publisher) write(name, text string) error {
	path := pathIn(p.path(stagingDir), name)
	return p.change(path, func() error {
		if err := os.MkdirAll(p.path(stagingDir), 0o777); err != nil {
			return err
		}
		return errors.Join(writeNew(path, strings.NewReader(text)), flush(path), flush(p.path(stagingDir)))
	})
}

// flush waits until a file is on the disk, so that a power cut cannot leave its
// name without its content. A missing file is for its writer to report.
func flush(path string) error {
	mode := os.O_RDONLY
	if runtime.GOOS == "windows" { // which flushes only what may be written, and so no directory
		mode = os.O_RDWR
	}
	file, err := os.OpenFile(path, mode, 0)
	if err != nil {
		return nil
	}
	if err = file.Sync(); errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.EINVAL) {
		err = nil
	}
	return errors.Join(err, file.Close())
}

// Recover finishes a switch, if one is under way, and clears what a kill left.
func (p Publisher) Recover() error {
	if err := os.RemoveAll(p.path(stagingDir)); err != nil {
		return stream.At(p.path(stagingDir), 0, err)
	}
	if err := p.finish(amendmentDir); err != nil {
		return err
	}
	return p.finish(nextDir)
}

// finish copies the files of a switch into place.
func (p Publisher) finish(dir string) error {
	staging, next := p.path(stagingDir), p.path(dir)
	manifest, err := stream.ReadFile(pathIn(next, ManifestName), ReadManifest)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	replaced, err := os.ReadFile(pathIn(next, replacedList))
	if err != nil {
		return err
	}
	files, last := manifest.Files, []string{ManifestName}
	if dir == amendmentDir {
		files = filesOfCorrections(files)
	}
	retired, err := checkReplaceable(p.Dir, files, listedFiles(string(replaced)))
	if err != nil {
		return err
	}
	if dir == nextDir { // moses.ini is away meanwhile, so that decode-kbest cannot load a mixture either
		retired, last = append(retired, ConfigName), []string{ConfigName, ManifestName}
	}
	for _, name := range retired {
		if err := p.remove(name); err != nil {
			return err
		}
		if parent := filepath.Dir(name); parent != "." {
			_ = os.Remove(p.path(parent)) // only if that left it empty
		}
	}
	var names []string
	for _, file := range files {
		if file.Name != ConfigName {
			names = append(names, file.Name)
		}
	}
	for _, name := range append(names, last...) {
		draft := pathIn(staging, name)
		if err := p.change(draft, func() error { return errors.Join(Share(pathIn(next, name), draft), flush(draft)) }); err != nil {
			return err
		}
		if info, err := os.Stat(p.path(name)); err == nil && isOfCorrections(name) {
			_ = os.Chmod(draft, info.Mode()) // the user may have made them private
		}
		if err := p.rename(draft, p.path(name)); err != nil {
			return err
		}
	}
	if err := errors.Join(flush(p.Dir), os.RemoveAll(staging)); err != nil {
		return stream.At(p.Dir, 0, err)
	}
	if err := p.rename(next, staging); err != nil {
		return err
	}
	return stream.At(staging, 0, os.RemoveAll(staging))
}

// Check refuses early what Publish would refuse in the end, as far as that can be
// known before training.
func (p Publisher) Check() error {
	if l := locate(p.Dir); l.dir != p.Dir || l.amendment != "" {
		return nil // Recover checks
	}
	old, err := currentFiles(p.Dir)
	if err == nil {
		_, err = checkReplaceable(p.Dir, []File{{Name: ConfigName}, {Name: ReportName}}, old)
	}
	return err
}
