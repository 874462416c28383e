package system

import (
	"os"
	"slices"
	"strings"

	"phrasepipe/common/sys/stream"
)

// correctedKey is the manifest's line for Manifest.Corrected.
const correctedKey = "corrections"

// Corrections is the content of a system's two files of corrections.
type Corrections struct {
	Pairs, Rules []byte
	// Replaces is the file that the earlier of the pairs were read from, if there was
	// one. So it can go, even if the user has edited it.
	Replaces []File
}

func isOfCorrections(name string) bool { return name == CorrectionsName || name == LearntName }

func filesOfCorrections(files []File) []File {
	return slices.DeleteFunc(slices.Clone(files), func(f File) bool { return !isOfCorrections(f.Name) })
}

// OpenUncorrected checks the system in dir, apart from its corrections. It is for the
// directory's writer, under whom the system cannot change.
func OpenUncorrected(dir string) (*System, error) { return locate(dir).open(false) }

// OpenDraft is the system that Publish would make of the same arguments.
func OpenDraft(manifest Manifest, from string) (*System, error) {
	manifest.Format, manifest.Corrected = Format, false
	s := &System{Manifest: &manifest, Dir: from}
	_, err := s.neededFiles()
	return s, err
}

// CorrectedLanguages tells whether the system in dir has corrections, and between which
// languages. Like currentFiles, it puts up with a damaged manifest.
func CorrectedLanguages(dir string) (source, target string, corrected bool) {
	lines, _ := manifestLines(dir)
	values := map[string]string{}
	for _, line := range lines {
		if words := strings.Fields(line); len(words) == 2 {
			values[words[0]] = words[1]
		}
	}
	return values["source-lang"], values["target-lang"], values[correctedKey] == "yes"
}

func manifestLines(dir string) ([]string, error) {
	return stream.ReadFile(pathIn(dir, ManifestName), func(in *stream.Reader) (lines []string, err error) {
		err = in.Each(func(line []byte) error {
			lines = append(lines, string(line)+"\n")
			return nil
		})
		return lines, err
	})
}

// Amend gives the directory's system p.Corrections, all or nothing. The rest of its
// manifest stays as it is written: the format, and what is known of the other files.
func (p Publisher) Amend() error {
	if err := p.Recover(); err != nil {
		return err
	}
	lines, err := manifestLines(p.Dir)
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(p.path(stagingDir)) }()
	files, err := p.stageCorrections()
	if err != nil {
		return err
	}
	var settings, otherFiles string
	for _, line := range lines {
		switch words := strings.Fields(line); {
		case len(words) == 0 || words[0] == correctedKey:
		case words[0] != "file":
			settings += line
		case len(filesOfCorrections(listedFiles(line))) == 0:
			otherFiles += line
		}
	}
	if err := p.write(ManifestName, settings+correctedKey+" yes\n"+otherFiles+listFiles(files)); err != nil {
		return err
	}
	return p.switchTo(amendmentDir, files, filesOfCorrections(listedFiles(strings.Join(lines, ""))))
}

func (p Publisher) stageCorrections() (files []File, err error) {
	for _, made := range []struct {
		name    string
		content []byte
	}{{LearntName, p.Corrections.Rules}, {CorrectionsName, p.Corrections.Pairs}} {
		if err := p.write(made.name, string(made.content)); err != nil {
			return nil, err
		}
		file, err := Identify(p.path(stagingDir), made.name)
		if err != nil {
			return nil, err
		}
		files = append(files, file)
	}
	return files, nil
}
