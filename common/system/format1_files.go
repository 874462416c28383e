package system

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"phrasepipe/common/sys/stream"
)

// Format 1 has no list of its files. To train over it, they are known by the
// manifest and moses.ini, which name them, and by the stamps in work/steps/, which
// have a line of cksum for each file that a step wrote.

// filesOfFormat1 lists the files of the system in dir. One that a stamp shows to
// have been changed is listed without its content, so that it will not be replaced.
func filesOfFormat1(dir string) (files []File, err error) {
	manifest, err := stream.ReadFile(pathIn(dir, ManifestName), ReadManifest)
	if err != nil {
		return nil, err
	}
	names, err := (&System{Manifest: manifest, Dir: dir}).neededFiles()
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	stamps := readStamps(dir)
	for name := range stamps {
		if !strings.HasPrefix(name, "work/") && checkOwn(name) == nil {
			names = append(names, name)
		}
	}
	names = append(names, ReportName)
	slices.Sort(names)
	for _, name := range slices.Compact(names) {
		file, err := Identify(dir, name)
		if err != nil {
			continue
		}
		if sums := stamps[name]; sums != nil && !slices.Contains(sums, cksum(pathIn(dir, name))) {
			file = File{Name: name}
		}
		files = append(files, file)
	}
	return files, nil
}

// readStamps maps each name to its checksums and sizes, as cksum prints them.
func readStamps(dir string) map[string][]string {
	stamps, steps := map[string][]string{}, pathIn(dir, "work/steps")
	entries, _ := os.ReadDir(steps)
	for _, entry := range entries {
		text, _ := os.ReadFile(pathIn(steps, entry.Name()))
		for _, line := range strings.Split(string(text), "\n")[1:] {
			if fields := strings.Fields(line); len(fields) == 3 {
				stamps[fields[2]] = append(stamps[fields[2]], fields[0]+" "+fields[1])
			}
		}
	}
	return stamps
}

var tuningFile = regexp.MustCompile(`^(run[1-9][0-9]?\.(ini|kbest\.lz4|report)|log\.tsv)$`)

// writtenByFormat1 reports whether that release's train, recipes or tune wrote a file.
func writtenByFormat1(path string) bool {
	path, _ = filepath.Abs(path)
	dir, name := filepath.Dir(path), filepath.Base(path)
	beside := func(name string) bool {
		_, err := os.Stat(filepath.Join(dir, name))
		return err == nil
	}
	if tuningFile.MatchString(name) && beside("inputs.cksum") || name == "test.out" && beside("steps/report") {
		return true
	}
	const deepest = 4 // work/held-out/work/NAME
	for range deepest {
		if sums := readStamps(dir)[name]; sums != nil && slices.Contains(sums, cksum(path)) {
			return true
		}
		dir, name = filepath.Dir(dir), filepath.Base(dir)+"/"+name
	}
	return false
}

// cksum is what POSIX's cksum prints for a file: a CRC that takes each byte's high
// bit first, which hash/crc32 does not offer, and the size.
func cksum(path string) string {
	file, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer func() { _ = file.Close() }()
	var table [256]uint32
	for i := range table {
		table[i] = uint32(i) << 24
		for range 8 {
			table[i] = table[i]<<1 ^ 0x04c11db7*(table[i]>>31)
		}
	}
	var sum uint32
	size, buffer := 0, make([]byte, 256<<10)
	for err == nil {
		var n int
		n, err = file.Read(buffer)
		for _, c := range buffer[:n] {
			sum = sum<<8 ^ table[byte(sum>>24)^c]
		}
		size += n
	}
	for n := size; n > 0; n >>= 8 {
		sum = sum<<8 ^ table[byte(sum>>24)^byte(n)]
	}
	if !errors.Is(err, io.EOF) {
		return ""
	}
	return fmt.Sprint(^sum, size)
}
