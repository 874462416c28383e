package system

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"phrasepipe/common/decode/decoder"
	"phrasepipe/common/format/mosesini"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/text/wordform"
)

// System is a manifest and the directory that holds its files.
type System struct {
	*Manifest
	Dir string
	// Config is moses.ini, with the manifest's changes.
	Config *mosesini.Config
	// EditedConfig tells that moses.ini is no longer as training left it. People may
	// change it, unlike the other files.
	EditedConfig bool
	// EditedCorrections tells the same of CorrectionsName, since learn last ran.
	EditedCorrections bool

	amendment string // where the manifest and the corrections lie during a switch
}

// Path is where one of the system's files lies.
func (s *System) Path(name string) string { return pathIn(s.dirOf(name), name) }

func (s *System) dirOf(name string) string {
	if s.amendment != "" && (name == ManifestName || isOfCorrections(name)) {
		return s.amendment
	}
	return s.Dir
}

// Load checks the system in dir and returns what load makes of it. load must open
// every file that it needs. If training switches to a new system meanwhile, Load
// starts again, so the result is all of one system.
func Load[T any](dir string, load func(*System) (T, error)) (result T, err error) {
	for {
		before := locate(dir)
		var s *System
		if s, err = before.open(true); err == nil {
			result, err = load(s)
		}
		if locate(dir).equals(before) {
			return result, err
		}
	}
}

// location is where the current system is, and its manifest's text.
type location struct {
	dir, amendment string
	manifest       []byte
	err            error
}

func locate(dir string) (l location) {
	for _, l = range []location{{dir: pathIn(dir, nextDir)}, {dir: dir, amendment: pathIn(dir, amendmentDir)}, {dir: dir}} {
		if l.manifest, l.err = os.ReadFile(l.manifestPath()); l.err == nil {
			break
		}
	}
	return l
}

func (l location) manifestPath() string { return pathIn(cmp.Or(l.amendment, l.dir), ManifestName) }

func (l location) equals(other location) bool {
	return l.manifestPath() == other.manifestPath() && bytes.Equal(l.manifest, other.manifest)
}

// CurrentManifest reads the manifest of the system in dir, and checks no file.
func CurrentManifest(dir string) (*Manifest, error) { return locate(dir).read() }

func (l location) read() (*Manifest, error) {
	path := l.manifestPath()
	switch {
	case errors.Is(l.err, fs.ErrNotExist):
		return nil, fmt.Errorf("%s holds no finished system; run train, which resumes where it stopped", l.dir)
	case l.err != nil:
		return nil, stream.At(path, 0, l.err)
	}
	return ReadManifest(stream.Opener{Model: true}.NewReader(path, bytes.NewReader(l.manifest)))
}

func (l location) open(withCorrections bool) (*System, error) {
	manifest, err := l.read()
	if err != nil {
		return nil, err
	}
	manifest.Corrected = manifest.Corrected && withCorrections
	s := &System{Manifest: manifest, Dir: l.dir, amendment: l.amendment}
	if err := s.verify(ConfigName); err != nil {
		return nil, err
	}
	names, err := s.neededFiles()
	for _, name := range names {
		if err == nil && name != ConfigName {
			err = s.verify(name)
		}
	}
	return s, err
}

// neededFiles reads moses.ini, and lists the files that translating opens.
func (s *System) neededFiles() (names []string, err error) {
	if s.Config, err = (decoder.Flags{Config: s.Path(ConfigName), Set: s.Decoder.Changes}).LoadConfig(); err != nil {
		return nil, err
	}
	if names, err = ConfigFiles(s.Config); err != nil {
		return nil, err
	}
	for _, name := range names {
		if err := checkOwn(name); err != nil {
			return nil, stream.At(s.Config.Path, 0, fmt.Errorf("a feature %w", err))
		}
	}
	names = append(append(names, ConfigName, s.Memory), s.Text.Models()...)
	if s.Corrected {
		names = append(names, CorrectionsName, LearntName)
	}
	if m := s.Featurizers; s.Rerank {
		names = slices.Concat(names, []string{RerankerName, s.Decoder.Guide, m.Model1, m.Joint, m.Attention, m.Tagger}, m.LMs, m.ReverseLMs, classFiles(m.TagView))
		for _, spec := range m.ViewLMs {
			view, name, _ := strings.Cut(spec, "=")
			names = append(append(names, name), classFiles(view)...)
		}
	}
	names = slices.DeleteFunc(names, func(name string) bool { return name == "" })
	for i, name := range names {
		if err := checkOwn(name); err != nil {
			return nil, stream.At(s.Path(ManifestName), 0, fmt.Errorf("a line %w", err))
		}
		names[i] = filepath.ToSlash(filepath.Clean(name))
	}
	slices.Sort(names)
	return slices.Compact(names), nil
}

// ConfigFiles lists the files that a decoder's features name, as they spell them.
func ConfigFiles(config *mosesini.Config) (names []string, err error) {
	features, err := config.Features()
	for _, feature := range features {
		for _, arg := range feature.Args {
			if arg.NamesFile() {
				names = append(names, arg.Value)
				continue
			}
			for view := range strings.SplitSeq(arg.Value, ",") {
				names = append(names, classFiles(view)...)
			}
		}
	}
	for _, value := range config.Values("weight-file") {
		names = append(names, value.Text)
	}
	return names, err
}

// classFiles lists the files that a view of words names.
func classFiles(view string) (names []string) {
	if strings.Contains(view, "class:") {
		_, _ = wordform.ParseIn(view, func(name string) string { // loading reports any fault
			names = append(names, name)
			return os.DevNull
		})
	}
	return names
}

// verify holds a file against the manifest.
func (s *System) verify(name string) error {
	found, err := identify(s.dirOf(name), name, false)
	i := slices.IndexFunc(s.Files, func(f File) bool { return f.Name == name })
	damaged := func(how string) error {
		remedy := "train it again"
		if isOfCorrections(name) {
			remedy = "run learn with no input"
		}
		return stream.At(s.Path(name), 0, fmt.Errorf("%s; copy the system again, or %s", how, remedy))
	}
	switch {
	case name == CorrectionsName && err == nil:
		s.EditedCorrections = i < 0 || found != s.Files[i]
		return nil
	case errors.Is(err, fs.ErrNotExist):
		return damaged("this file of the system is missing")
	case err != nil:
		return err
	case found.Size == 0 && (i < 0 || s.Files[i].Size > 0):
		return damaged("this file of the system is empty")
	case i < 0 && (s.Format == 1 || s.EditedConfig):
		return nil
	case i < 0:
		return damaged("the system needs this file, but " + ManifestName + " does not list it")
	}
	want := s.Files[i]
	if want.ModelSum != 0 {
		want.Sum = 0
	}
	switch {
	case found == want:
		return nil
	case name == ConfigName && (found.Size >= want.Size || endsWithNewline(s.Path(name))):
		s.EditedConfig = true
		return nil
	case found.Size < want.Size:
		return damaged(fmt.Sprintf("this file has %d of its %d bytes", found.Size, want.Size))
	}
	return damaged("this is not the file that the system was trained with: its checksum differs")
}

// endsWithNewline tells an edited file from one that was cut short.
func endsWithNewline(path string) bool {
	text, _ := os.ReadFile(path)
	return bytes.HasSuffix(text, []byte("\n"))
}
