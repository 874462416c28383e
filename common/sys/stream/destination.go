package stream

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"syscall"
)

// descriptorPath matches the name of an open descriptor, once the links in its
// directory have been resolved. The groups are the process, if any, and the number.
var descriptorPath = regexp.MustCompile(`^(?:/dev|/proc/(\d+)(?:/task/\d+)?)/fd/(\d+)$`)

// followLinks gives the name of what the shell's > would write to, which
// need not exist. It stops at a descriptor, not at the file behind it.
func followLinks(path string) (string, error) {
	const mostLinks = 40
	for range mostLinks {
		dir, name := filepath.Split(path)
		dir, err := filepath.EvalSymlinks(cmp.Or(dir, "."))
		if err != nil {
			return "", err
		}
		path = filepath.Join(dir, name)
		if whole, _ := filepath.Abs(path); descriptorPath.MatchString(whole) {
			return whole, nil
		}
		target, err := os.Readlink(path)
		if err != nil {
			return path, nil //nolint:nilerr // not a link; opening it reports any other fault
		}
		if path = target; !filepath.IsAbs(target) {
			path = dir + "/" + target // Join would cancel link/.. without looking
		}
	}
	return "", syscall.ELOOP
}

// openInPlace opens what cannot be replaced: a descriptor, a device or a pipe. For
// a regular file, or none, it returns nil.
func openInPlace(path string) (*os.File, error) {
	if match := descriptorPath.FindStringSubmatch(path); match != nil {
		if self, _ := os.Readlink("/proc/self"); cmp.Or(match[1], self) == self {
			return shareDescriptor(match[2])
		}
		return os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	}
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist), err == nil && info.Mode().IsRegular():
		return nil, nil
	case err != nil:
		return nil, err
	}
	return os.OpenFile(path, os.O_WRONLY, 0)
}
