// Package xmltext reads the XML that translation tools write: its encodings, its
// entities, the characters that it should not hold, and the inline codes of TMX
// and XLIFF. It never opens anything that a document points to.
package xmltext

import (
	"bufio"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"maps"
	"regexp"

	"phrasepipe/common/format/inplace"
	"phrasepipe/common/sys/stream"
)

// Decoder gives the tokens of a document. Its errors have their file and line.
type Decoder struct {
	name   string
	tokens *xml.Decoder
	source source
}

var declaration = regexp.MustCompile(`\A\s*<\?xml[^>]*encoding\s*=\s*["']([\w.:-]+)`)

// Declared is the encoding that the start of a document names, if any.
func Declared(head []byte) string {
	if match := declaration.FindSubmatch(head); match != nil {
		return string(match[1])
	}
	return ""
}

// Open streams a document in the encoding that it declares, unless the opener names
// one. Characters that XML forbids are dropped, and counted.
func Open(file *stream.Reader, opener stream.Opener) (_ *Decoder, err error) {
	raw := bufio.NewReader(file.Raw())
	head, _ := raw.Peek(256)
	if wide, _ := inplace.Wide(head); wide != nil {
		opener.Encoding = wide
	} else if opener.Encoding == nil {
		if opener.Encoding, err = inplace.Charset(Declared(head)); err != nil {
			return nil, stream.At(file.Name(), 1, err)
		}
	}
	in := opener.NewReader(file.Name(), raw)
	in.MaxLine = stream.MaxKBestLine // some tools write no line breaks
	d := newDecoder(file.Name(), func() ([]byte, error) {
		block, ok, err := in.NextBlock()
		if !ok {
			return nil, cmp.Or(err, io.EOF)
		}
		return block, nil
	})
	d.source.mends = true
	return d, nil
}

// Exact reads a document that must be well formed, so that Offset counts its bytes.
func Exact(name, text string) *Decoder {
	d := newDecoder(name, func() ([]byte, error) { return nil, io.EOF })
	d.source.rest = []byte(text)
	return d
}

func newDecoder(name string, next func() ([]byte, error)) *Decoder {
	d := &Decoder{name: name, source: source{next: next}}
	d.tokens = xml.NewDecoder(&d.source)
	d.tokens.Entity = maps.Clone(xml.HTMLEntity) // tools write &nbsp; without declaring it
	d.tokens.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	return d
}

// Token is the next token, or io.EOF after the last.
func (d *Decoder) Token() (xml.Token, error) {
	token, err := d.tokens.Token()
	if directive, ok := token.(xml.Directive); ok {
		d.source.entities.declare(string(directive), d.tokens.Entity)
	}
	if syntax := new(xml.SyntaxError); errors.As(err, &syntax) {
		err = fmt.Errorf("malformed XML (%s); repair the file or export it again", syntax.Msg)
	}
	if err == nil || errors.Is(err, io.EOF) {
		return token, err
	}
	return nil, d.Wrap(err)
}

// Wrap places err at the current line.
func (d *Decoder) Wrap(err error) error {
	line, _ := d.tokens.InputPos()
	return stream.At(d.name, line, err)
}

// Offset is where the latest token ended.
func (d *Decoder) Offset() int { return int(d.tokens.InputOffset()) }

// Dropped counts the forbidden characters that were left out.
func (d *Decoder) Dropped() int { return d.source.dropped }
