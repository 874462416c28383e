package stream

import (
	"archive/tar"
	"archive/zip"
	"bufio"
	"bytes"
	"errors"
	"io"
	"path"
	"slices"
	"strconv"
	"strings"
)

// An archive that holds one file is read as that file.

// isClutter knows what macOS adds to an archive unasked.
func isClutter(name string) bool {
	return strings.HasPrefix(path.Base(name), "._") || path.Base(name) == ".DS_Store"
}

// isTar checks the sum of the first header. It waits for no more than a reader of
// lines would, since the name that starts a header has no line end.
func isTar(r *bufio.Reader) bool {
	const headerSize, sumStart, sumEnd = 512, 148, 156
	var head []byte
	for len(head) < headerSize {
		var err error
		head, err = r.Peek(min(max(len(head)+1, r.Buffered()), headerSize))
		if name, _, _ := bytes.Cut(head, []byte{0}); err != nil || bytes.IndexByte(name, '\n') >= 0 {
			return false
		}
		if len(head) < headerSize && bytes.IndexByte(head, '\n') >= 0 { // a line of UTF-16
			return false
		}
	}
	want, err := strconv.ParseInt(strings.Trim(string(head[sumStart:sumEnd]), " \x00"), 8, 0)
	sum := int64(' ' * (sumEnd - sumStart))
	for _, b := range slices.Concat(head[:sumStart], head[sumEnd:]) {
		sum += int64(b)
	}
	return err == nil && sum == want && bytes.IndexByte(head, 0) >= 0
}

func newTarReader(r *bufio.Reader) (io.Reader, error) {
	t := &tarMember{source: r, archive: tar.NewReader(r)}
	var err error
	if t.name, err = t.nextFile(); err == io.EOF { //nolint:errorlint // a wrapped EOF means truncation
		err = refusef("the tar archive holds no file")
	}
	return t, err
}

type tarMember struct {
	source  io.Reader
	archive *tar.Reader
	name    string
}

func (t *tarMember) nextFile() (string, error) {
	for {
		header, err := t.archive.Next()
		if err != nil {
			return "", err
		}
		if header.Typeflag != tar.TypeXGlobalHeader && header.FileInfo().Mode().IsRegular() && !isClutter(header.Name) {
			return header.Name, nil
		}
	}
}

func (t *tarMember) Read(p []byte) (int, error) {
	n, err := t.archive.Read(p)
	if err != io.EOF { //nolint:errorlint // a wrapped EOF means truncation
		return n, err
	}
	second, err := t.nextFile()
	if err == nil {
		return 0, refusef("the tar archive holds several files (%s, %s, …); unpack the one that you need: tar -xOf FILE NAME", Quote(t.name), Quote(second))
	} else if err != io.EOF { //nolint:errorlint // as above
		return n, err
	}
	// The checksum of a compressed archive comes after its end.
	if _, err := io.Copy(io.Discard, t.source); err != nil {
		return n, err
	}
	return n, io.EOF
}

// newZipReader works on a nameless copy, because a zip's index is at its end.
func newZipReader(r *bufio.Reader) (io.Reader, error) {
	spool, err := CreateNameless("")
	var size int64
	if err == nil {
		size, err = io.Copy(spool, r)
	}
	if err != nil {
		return nil, refusef("copying the zip archive to a temporary file: %w; set TMPDIR, or unpack it first: unzip -p FILE", err)
	}
	archive, err := zip.NewReader(spool, size)
	if errors.Is(err, zip.ErrFormat) {
		return nil, io.ErrUnexpectedEOF
	} else if err != nil {
		return nil, err
	}
	member, err := onlyMember(archive.File)
	if err != nil {
		return nil, err
	}
	const encrypted = 1
	content, err := member.Open()
	if member.Flags&encrypted != 0 || errors.Is(err, zip.ErrAlgorithm) {
		return nil, refusef("the zip archive is encrypted, or packed by a rare method; unpack it first: unzip -p FILE")
	}
	return content, err
}

func onlyMember(all []*zip.File) (*zip.File, error) {
	members := slices.DeleteFunc(all, func(f *zip.File) bool { return f.Mode().IsDir() || isClutter(f.Name) })
	switch {
	case slices.ContainsFunc(members, func(f *zip.File) bool { return f.Name == "[Content_Types].xml" || f.Name == "mimetype" }):
		return nil, refusef("this is a spreadsheet or a word processor's document; save it as text, or as CSV for pair-lines")
	case len(members) == 0:
		return nil, refusef("the zip archive holds no file")
	case len(members) > 1:
		return nil, refusef("the zip archive holds several files (%s, %s, …); unpack the one that you need: unzip -p FILE NAME", Quote(members[0].Name), Quote(members[1].Name))
	}
	return members[0], nil
}
