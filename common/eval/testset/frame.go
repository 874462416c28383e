package testset

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"phrasepipe/common/sys/stream"
)

// This file treats SGML a line at a time, as Moses's input-from-sgm.perl and
// wrap-xml.perl do, and gives their bytes.

const asciiSpace = " \t\n\v\f\r"

var (
	segStart     = regexp.MustCompile(`<[sS][eE][gG][^>]+>`)
	segEnd       = regexp.MustCompile(`</[sS][eE][gG]>`)
	segStartLast = regexp.MustCompile(`<[sS][eE][gG][^>]+>[` + asciiSpace + `]*$`)
	systemID     = regexp.MustCompile(` *sysid="[^"]+"`)
)

// CopySegments writes the text of every <seg> with its entities left as they are. It
// returns how many tags it passed over because they have no attributes.
func CopySegments(in *stream.Reader, out io.Writer) (passed int, err error) {
	for in.Next() {
		if !segStart.Match(in.Line()) {
			passed += bytes.Count(bytes.ToLower(in.Line()), []byte("<seg>"))
			continue
		}
		text, err := segmentText(in)
		if err != nil {
			return passed, err
		}
		words := bytes.FieldsFunc(text, func(c rune) bool { return strings.ContainsRune(asciiSpace, c) })
		if _, err := out.Write(append(bytes.Join(words, []byte(" ")), '\n')); err != nil {
			return passed, err
		}
	}
	return passed, in.Err()
}

// segmentText reads from the current line's first <seg> to the last </seg> of the line
// where it closes. Lines are joined with nothing between them.
func segmentText(in *stream.Reader) ([]byte, error) {
	first, line := in.Number(), in.Line()
	text := bytes.Clone(line[segStart.FindIndex(line)[1]:])
	justOpened := segStartLast.Match(line)
	for searched := 0; ; {
		if ends := segEnd.FindAllIndex(text[searched:], -1); len(ends) > 0 && !justOpened {
			return text[:searched+ends[len(ends)-1][0]], nil
		}
		if !in.Next() || len(text) > stream.MaxTextLine {
			return nil, cmp.Or(in.Err(), stream.At(in.Name(), first, errors.New("this <seg> has no </seg>; check that the file was not cut short")))
		}
		if !justOpened {
			searched = max(0, len(text)-len("</seg>"))
		}
		text = append(text, in.Line()...)
		justOpened = justOpened && (len(bytes.Trim(in.Line(), asciiSpace)) == 0 || segStartLast.Match(in.Line()))
	}
}

// Frame puts translations in the place of a srcset's sentences, which makes the tstset
// that NIST's scoring scripts take.
type Frame struct {
	Language, System string
	// AsMoses escapes < and > twice, blanks the line that stands for a failure, and
	// after a segment of several lines drops the other tags up to </doc>.
	AsMoses bool
}

// Wrap writes the frame's lines, with one of the translations in each <seg>.
func (f Frame) Wrap(frame, translations *stream.Reader, out io.Writer) error {
	texts, err := ReadLines(translations)
	if err != nil {
		return err
	}
	var wrapped bytes.Buffer
	count, insideSource := 0, false
	err = frame.Each(func(raw []byte) error {
		line, isFrameTag := f.retag(string(raw))
		switch {
		case isFrameTag:
		case strings.Contains(line, "<seg"):
			if count++; count > len(texts) {
				return nil // further segments are only counted
			}
			insideSource = !strings.Contains(line, "</seg>")
			line = fill(line, f.escape(texts[count-1]), insideSource)
		case insideSource && !strings.Contains(line, "</doc>"):
			insideSource = f.AsMoses || !strings.Contains(line, "</seg>")
			return nil
		default:
			insideSource = false
		}
		wrapped.WriteString(line + "\n")
		return nil
	})
	if err != nil {
		return err
	}
	if count != len(texts) {
		return fmt.Errorf("%s has %d lines but %s has %d with a <seg>; they must match one to one", translations.Name(), len(texts), frame.Name(), count)
	}
	_, err = wrapped.WriteTo(out)
	return err
}

// retag turns the tags of a source's set and documents into those of a system's output.
func (f Frame) retag(line string) (retagged string, ok bool) {
	if rest, ok := strings.CutPrefix(line, "<srcset"); ok {
		return `<tstset trglang="` + f.Language + `"` + rest, true
	}
	if rest, ok := strings.CutPrefix(line, "</srcset"); ok {
		return "</tstset" + rest, true
	}
	const doc = "<doc"
	if len(line) < len(doc) || !strings.EqualFold(line[:len(doc)], doc) {
		return line, false
	}
	if old := systemID.FindStringIndex(line); old != nil {
		line = line[:old[0]] + line[old[1]:]
	}
	if !f.AsMoses { // </DOC> must still match
		return line[:len(doc)] + ` sysid="` + f.System + `"` + line[len(doc):], true
	}
	return doc + ` sysid="` + f.System + `"` + line[len(doc):], true
}

var (
	escaper      = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;")
	mosesEscaper = strings.NewReplacer("&", "&amp;", "<", "&amp;lt;", ">", "&amp;gt;")
)

func (f Frame) escape(text string) string {
	switch {
	case !f.AsMoses:
		return escaper.Replace(text)
	case strings.Contains(text, "NO BEST TRANSLATION"):
		return ""
	}
	return mosesEscaper.Replace(text)
}

// fill replaces the source sentence of a line. If that goes on, it is closed here.
func fill(line, text string, goesOn bool) string {
	start := segStart.FindStringIndex(line)
	if start == nil {
		return line
	}
	rest := strings.TrimLeft(line[start[1]:], " ")
	head := line[:len(line)-len(rest)]
	if goesOn {
		return head + text + "</seg>" + rest[strings.IndexByte(rest+"<", '<'):]
	}
	ends := segEnd.FindAllStringIndex(rest, -1)
	if len(ends) == 0 {
		return line
	}
	return head + text + rest[ends[len(ends)-1][0]:]
}
