package system

import (
	"errors"
	"io/fs"
	"os"
	"slices"
	"strings"

	"phrasepipe/common/sys/stream"
)

// CheckReplaceable refuses to let the file name of dir be replaced or removed,
// unless it is missing or is one of ours: the versions of it that we wrote. Ours
// may also have been emptied, as by a failed copy, since then nothing is lost.
func CheckReplaceable(dir, name string, ours []File) error {
	path := pathIn(dir, name)
	info, err := os.Lstat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil
	case err != nil:
		return stream.At(path, 0, err)
	case len(ours) == 0 && info.Mode().IsRegular() && writtenByFormat1(path):
		return nil
	case len(ours) == 0 || !info.Mode().IsRegular():
		return stream.At(path, 0, errors.New("this is in the way, and phrasepipe did not write it; move it, or choose another directory"))
	case info.Size() == 0:
		return nil
	}
	found, err := Identify(dir, name)
	if err != nil || slices.Contains(ours, found) {
		return err
	}
	return stream.At(path, 0, errors.New("this has been changed since phrasepipe wrote it, and would be replaced; move it or delete it first"))
}

// checkReplaceable checks that a new system's files would replace nothing of the
// user's, and lists the old system's files that can go.
func checkReplaceable(dir string, files, old []File) (retired []string, err error) {
	named := func(files []File, name string) []File {
		return slices.DeleteFunc(slices.Clone(files), func(f File) bool { return f.Name != name })
	}
	for _, file := range files {
		err := CheckReplaceable(dir, file.Name, named(old, file.Name))
		if err != nil && (file.Size == 0 || !holds(dir, file)) { // an interrupted switch may have brought it
			return nil, err
		}
	}
	for _, file := range old {
		if len(named(files, file.Name)) == 0 && file.Name != CorrectionsName && CheckReplaceable(dir, file.Name, []File{file}) == nil {
			retired = append(retired, file.Name)
		}
	}
	return retired, nil
}

func holds(dir string, file File) bool {
	found, err := Identify(dir, file.Name)
	return err == nil && found == file
}

// currentFiles lists the files of the system that lies in dir itself. It reads only
// what it must of the manifest, so that training can mend a damaged system.
func currentFiles(dir string) ([]File, error) {
	text, _ := os.ReadFile(pathIn(dir, ManifestName))
	switch words := strings.Fields(strings.TrimPrefix(string(text), "\ufeff")); {
	case len(words) < 3 || words[0] != "format" || words[2] != "source-lang":
		return nil, CheckReplaceable(dir, ManifestName, nil)
	case words[1] != "2":
		return filesOfFormat1(dir) // which refuses a newer one
	}
	return listedFiles(string(text)), nil
}

func listFiles(files []File) (lines string) {
	for _, file := range files {
		lines += "file " + file.String() + "\n"
	}
	return lines
}

func listedFiles(text string) (files []File) {
	for line := range strings.Lines(text) {
		if value, ok := strings.CutPrefix(strings.TrimSpace(line), "file "); ok {
			if file, err := parseFile(value); err == nil {
				files = append(files, file)
			}
		}
	}
	return files
}
