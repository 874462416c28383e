// Package testkit holds what the tests of many packages need.
package testkit

import (
	"os"
	"path/filepath"
	"sync"
	"testing"

	"phrasepipe/common/sys/stream"
)

// Root is the top of the checkout.
var Root = sync.OnceValue(func() string {
	dir, _ := os.Getwd()
	for ; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
	}
	panic("tests must start inside the checkout")
})

// Fixture is the path of a file under the top testdata directory.
func Fixture(name string) string { return filepath.Join(Root(), "testdata", name) }

// Data is the path of a file under $PHRASEPIPE_DATA, the real corpora and the
// peers' outputs. The test is skipped only if that variable is unset.
func Data(t testing.TB, name string) string {
	t.Helper()
	dir := os.Getenv("PHRASEPIPE_DATA")
	if dir == "" {
		t.Skip("PHRASEPIPE_DATA is not set")
	}
	path := filepath.Join(dir, name)
	if _, err := os.Stat(path); err != nil {
		t.Fatal(err)
	}
	return path
}

// Open opens a file until the test ends.
func Open(t testing.TB, path string) *stream.Reader {
	t.Helper()
	in, err := stream.Open(path)
	Check(t, err)
	t.Cleanup(in.Close)
	return in
}

// Lines reads a whole file, which may be compressed.
func Lines(t testing.TB, path string) (lines []string) {
	t.Helper()
	Check(t, Open(t, path).Each(func(line []byte) error {
		lines = append(lines, string(line))
		return nil
	}))
	return lines
}

// WriteFile makes a file that is removed when the test ends, and returns its path.
func WriteFile(t testing.TB, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	Check(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

// Check stops the test at an error.
func Check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
