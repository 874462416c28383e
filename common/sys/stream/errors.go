package stream

import (
	"errors"
	"fmt"
	"io/fs"
	"unicode/utf8"
)

// CommandLine is the File of an Error in a setting that a flag gave.
const CommandLine = "command line"

// Error is a fault in the input, worded "file:line: what is wrong; what to do".
type Error struct {
	File string
	Line int // from 1; 0 when the fault concerns the whole file
	Err  error
}

func (e *Error) Error() string {
	if e.Line == 0 {
		return fmt.Sprintf("%s: %v", e.File, e.Err)
	}
	return fmt.Sprintf("%s:%d: %v", e.File, e.Line, e.Err)
}

func (e *Error) Unwrap() error { return e.Err }

// At places err at a line of a file, unless it is nil or has a place already.
func At(file string, line int, err error) error {
	var placed *Error
	if err == nil || errors.As(err, &placed) {
		return err
	}
	var pathErr *fs.PathError
	if errors.As(err, &pathErr) && error(pathErr) == err { //nolint:errorlint // only a bare PathError repeats the name
		err = pathErr.Err
	}
	return &Error{File: file, Line: line, Err: err}
}

// Quote shows a piece of the input in a message, cut to a readable length.
func Quote[T ~string | ~[]byte](text T) string {
	const limit = 40
	if len(text) <= limit {
		return fmt.Sprintf("%q", string(text))
	}
	end := limit
	for end > 0 && !utf8.RuneStart(text[end]) {
		end--
	}
	return fmt.Sprintf("%q…", string(text[:end]))
}

// NotParallel is the error for files that should match line by line and do not.
func NotParallel(nameA string, linesA int, nameB string, linesB int) error {
	return fmt.Errorf("%s has %d lines but %s has %d; they must match line by line", nameA, linesA, nameB, linesB)
}
