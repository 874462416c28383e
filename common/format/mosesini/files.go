package mosesini

import (
	"io"
	"os"
	"path/filepath"

	"phrasepipe/common/sys/modelfile"
)

// impliedSuffixes are what Moses adds to the path of a binarized table.
var impliedSuffixes = map[string][]string{
	"PhraseDictionaryCompact": {".minphr"},
	"PhraseDictionaryBinary":  {".binphr.idx"},
	"PhraseDictionaryOnDisk":  {"/Source.dat"},
	"ProbingPT":               {"/probing_hash.dat"},
	"LexicalReordering":       {".minlexr", ".binlexr.idx"},
}

// Resolve finds a file that the configuration names: beside it, or else in the
// working directory. Like Moses, it also tries the name with .gz added.
func (c *Config) Resolve(path string) string { return c.ResolveFor(Feature{}, path) }

// ResolveFor is Resolve for the path of a feature. It prefers a model of ours that
// has the suffix which the feature's type implies.
func (c *Config) ResolveFor(feature Feature, path string) string {
	stems := []string{path}
	if !filepath.IsAbs(path) {
		// Not filepath.Join: dropping "dir/.." is wrong where dir is a symbolic link.
		dir, _ := filepath.Split(c.Path)
		stems = []string{dir + path, path}
	}
	for _, stem := range stems {
		for _, suffix := range impliedSuffixes[feature.Type] {
			if IsCompiled(stem + suffix) {
				return stem + suffix
			}
		}
		for _, candidate := range []string{stem, stem + ".gz"} {
			if _, err := os.Stat(candidate); err == nil {
				return candidate
			}
		}
	}
	return stems[0]
}

// IsCompiled reports whether path is a regular file with one of our binary models.
func IsCompiled(path string) bool {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return false
	}
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer func() { _ = file.Close() }() // only read
	start := make([]byte, len(modelfile.Magic))
	_, err = io.ReadFull(file, start)
	return err == nil && string(start) == modelfile.Magic
}
