package pairfile

import (
	"bufio"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"phrasepipe/common/format/corpus"
	"phrasepipe/common/sys/stream"
)

// TMX reads translation memories. A language such as "en" also matches en-US.
type TMX struct {
	// SourceLanguage defaults to the header's, or else to the first one met.
	SourceLanguage string
	// TargetLanguage defaults to the other one, in a file that has only two.
	TargetLanguage string
	// Skipped counts the units that lacked either language.
	Skipped int

	guessedTarget bool
	pairs         int
	languages     []string // all those met, for messages
}

// variant is a unit's text in one language.
type variant struct{ language, text string }

// Pair writes source⇥target for each translation unit, decoding the bytes of file
// as its XML declaration says, unless opener names an encoding.
func (t *TMX) Pair(file *stream.Reader, opener stream.Opener, out io.Writer) error {
	in := decodeDeclared(file, opener)
	decoder := xml.NewDecoder(&lineSource{in: in})
	decoder.Entity = xml.HTMLEntity
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	err := t.readDocument(decoder, out)
	if syntax := new(xml.SyntaxError); errors.As(err, &syntax) {
		return stream.At(in.Name(), syntax.Line, fmt.Errorf("malformed XML (%s); repair the TMX file or export it again", syntax.Msg))
	}
	if err == nil && t.pairs == 0 && t.Skipped > 0 {
		return stream.At(in.Name(), 0, fmt.Errorf("no unit has both languages; choose --source-lang and --target-lang among: %s", strings.Join(t.languages, " ")))
	}
	return in.Wrap(err)
}

func decodeDeclared(file *stream.Reader, opener stream.Opener) *stream.Reader {
	raw := bufio.NewReader(file.Raw())
	head, _ := raw.Peek(128)
	declaration := regexp.MustCompile(`^<\?xml[^>]*encoding\s*=\s*["']([\w-]+)`).FindSubmatch(head)
	// What can be read as ASCII is not UTF-16, whatever it says.
	if declaration != nil && opener.Encoding == nil && !strings.HasPrefix(strings.ToLower(string(declaration[1])), "utf") {
		opener.Encoding, _ = stream.LookupEncoding(string(declaration[1]))
	}
	in := opener.NewReader(file.Name(), raw)
	in.MaxLine = stream.MaxKBestLine // some tools write no line breaks
	return in
}

// lineSource gives the lines of a stream as bytes again.
type lineSource struct {
	in           *stream.Reader
	buffer, rest []byte
}

func (s *lineSource) Read(p []byte) (int, error) {
	if len(s.rest) == 0 {
		if !s.in.Next() {
			return 0, cmp.Or(s.in.Err(), io.EOF)
		}
		s.buffer = append(append(s.buffer[:0], s.in.Line()...), '\n')
		s.rest = s.buffer
	}
	n := copy(p, s.rest)
	s.rest = s.rest[n:]
	return n, nil
}

func (t *TMX) readDocument(decoder *xml.Decoder, out io.Writer) error {
	notTMX := errors.New("not a TMX file; give either one TMX file or two text files")
	var unit []variant
	for inTMX := false; ; {
		token, err := decoder.Token()
		switch {
		case !inTMX && (errors.Is(err, io.EOF) || errors.As(err, new(*xml.SyntaxError))):
			return notTMX
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		}
		switch element := token.(type) {
		case xml.StartElement:
			if inTMX = inTMX || element.Name.Local == "tmx"; !inTMX {
				return notTMX
			}
			unit, err = t.startElement(decoder, element, unit)
		case xml.EndElement:
			if element.Name.Local == "tu" {
				unit, err = unit[:0], t.writeUnit(unit, out)
			}
		}
		if err != nil {
			return err
		}
	}
}

func (t *TMX) startElement(decoder *xml.Decoder, element xml.StartElement, unit []variant) (_ []variant, err error) {
	switch element.Name.Local {
	case "header":
		if language := languageIn(element, "srclang"); t.SourceLanguage == "" && language != "*all*" && !isVariety(language, t.TargetLanguage) {
			t.SourceLanguage = language
		}
	case "tuv":
		unit = append(unit, variant{language: languageIn(element, "lang")})
	case "seg":
		if len(unit) > 0 {
			unit[len(unit)-1].text, err = readSegment(decoder)
		}
	}
	return unit, err
}

func languageIn(element xml.StartElement, attribute string) string {
	for _, a := range element.Attr {
		if a.Name.Local == attribute {
			return a.Value
		}
	}
	return ""
}

// readSegment gathers the text up to </seg>, on one line and without the
// formatting codes of the original document.
func readSegment(decoder *xml.Decoder) (string, error) {
	var text []byte
	for depth := 1; depth > 0; {
		token, err := decoder.Token()
		switch element := token.(type) {
		case xml.CharData:
			text = append(text, element...)
		case xml.EndElement:
			depth--
		case xml.StartElement:
			if slices.Contains([]string{"bpt", "ept", "it", "ph", "ut"}, element.Name.Local) {
				err = decoder.Skip()
			} else {
				depth++
			}
		}
		if err != nil {
			return "", err
		}
	}
	isBreak := func(r rune) bool { return strings.ContainsRune(" \t\n\r\u0085\u2028\u2029", r) }
	return strings.Join(strings.FieldsFunc(string(text), isBreak), " "), nil
}

func (t *TMX) writeUnit(unit []variant, out io.Writer) error {
	for _, v := range unit {
		if err := t.meetLanguage(v.language); err != nil {
			return err
		}
	}
	source := findVariant(unit, t.SourceLanguage, -1)
	target := findVariant(unit, t.TargetLanguage, source)
	if source < 0 || target < 0 {
		t.Skipped++
		return nil
	}
	t.pairs++
	_, err := out.Write(append(corpus.AppendPair(nil, []byte(unit[source].text), []byte(unit[target].text)), '\n'))
	return err
}

// meetLanguage fills in the languages that were not given.
func (t *TMX) meetLanguage(language string) error {
	const mostListed = 50
	if len(t.languages) < mostListed && !slices.Contains(t.languages, language) {
		t.languages = append(t.languages, language)
	}
	switch {
	case language == "" || isVariety(language, t.SourceLanguage) || isVariety(language, t.TargetLanguage):
	case t.SourceLanguage == "":
		t.SourceLanguage = language
	case t.TargetLanguage == "":
		t.TargetLanguage, t.guessedTarget = language, true
	case t.guessedTarget:
		return fmt.Errorf("the file has several languages (%s); choose two with --source-lang and --target-lang", strings.Join(t.languages, " "))
	}
	return nil
}

func findVariant(unit []variant, language string, except int) int {
	for i, v := range unit {
		if i != except && isVariety(v.language, language) {
			return i
		}
	}
	return -1
}

// isVariety reports whether language is wanted itself, or a regional form of it.
func isVariety(language, wanted string) bool {
	canonical := func(code string) string { return strings.ToLower(strings.ReplaceAll(code, "_", "-")) + "-" }
	return wanted != "" && strings.HasPrefix(canonical(language), canonical(wanted))
}
