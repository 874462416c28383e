package gettext

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"phrasepipe/common/format/inplace"
	"phrasepipe/common/sys/stream"
)

// span is a stretch of a PO file's text.
type span struct{ start, end int }

// place is where the parts of a message stand in its PO file.
type place struct {
	// start is where a line of flags belongs: after the other comments, and before
	// the previous message (#|) and the first keyword.
	start int
	flags int // just after the first "#,", or 0
	// translations run from each msgstr keyword to the end of its last string.
	translations []span
}

var (
	firstKeyword = regexp.MustCompile(`\A(?:\s|#.*\n)*(?:#~\s*)?(?:msgid|msgctxt|domain)\s*"`)
	rawHeader    = regexp.MustCompile(`(?m)^[ \t]*msgid\s*""\s*msgstr(?:\s*".*")+`)
)

// IsPO reports whether a text starts as a PO file does.
func IsPO(head string) bool { return firstKeyword.MatchString(head) }

// ReadPO reads a PO or POT file in the charset that its header declares.
func ReadPO(in *stream.Reader, opener stream.Opener) (*Catalog, error) {
	catalog, _, err := readPO(in, opener)
	return catalog, err
}

func readPO(in *stream.Reader, opener stream.Opener) (*Catalog, *inplace.Document, error) {
	data, err := io.ReadAll(in.Raw())
	if err != nil {
		return nil, nil, stream.At(in.Name(), 0, err)
	}
	if IsMO(data) {
		return nil, nil, stream.At(in.Name(), 0, errors.New("this is a compiled MO file; give the PO file, or make one with msgunfmt"))
	}
	header := rawHeader.Find(data[len(data)-len(strings.TrimPrefix(string(data), "\ufeff")):])
	document, err := inplace.Decode(in.Name(), data, declaredCharset(header), opener)
	if err != nil {
		return nil, nil, err
	}
	p := parser{document: document, text: document.Text, opener: opener}
	if err := p.parse(); err != nil {
		return nil, nil, document.ErrorAt(min(p.at, len(strings.TrimRight(p.text, "\r\n"))), err)
	}
	return &p.catalog, document, nil
}

type parser struct {
	document *inplace.Document
	opener   stream.Opener
	text     string
	at       int
	catalog  Catalog
}

func (p *parser) parse() error {
	for {
		m := p.comments()
		if p.at == len(p.text) {
			return nil
		}
		if p.keyword("domain") {
			if _, err := p.strings(); err != nil {
				return err
			}
		} else if err := p.message(m); err != nil {
			return err
		}
	}
}

// comments reads up to the next keyword, and starts a message with what it met.
func (p *parser) comments() (m Message) {
	previous := -1
	for p.skipSpace(); strings.HasPrefix(p.text[p.at:], "#"); p.skipSpace() {
		line, _, _ := strings.Cut(p.text[p.at:], "\n")
		switch {
		case strings.HasPrefix(line, "#~"):
			if words := strings.Fields(line[2:]); len(words) > 0 && words[0] == "msgid" {
				p.catalog.Obsolete++
			}
			m, previous = Message{}, -1
		case strings.HasPrefix(line, "#,"):
			if m.place.flags == 0 {
				m.place.flags = p.at + len("#,")
			}
			for flag := range strings.FieldsFuncSeq(line[2:], func(r rune) bool { return r == ',' || unicode.IsSpace(r) }) {
				m.Fuzzy = m.Fuzzy || flag == "fuzzy"
			}
		case strings.HasPrefix(line, "#|") && previous < 0:
			previous = p.at
		}
		p.at += len(line)
	}
	if m.place.start = p.at; previous >= 0 {
		m.place.start = previous
	}
	return m
}

func (p *parser) message(m Message) (err error) {
	hasContext := p.keyword("msgctxt")
	if hasContext {
		if m.Context, err = p.strings(); err != nil {
			return err
		}
	}
	if !p.keyword("msgid") {
		return p.expected("msgid")
	}
	if m.ID, err = p.strings(); err != nil {
		return err
	}
	next := "msgstr"
	if m.HasPlural = p.keyword("msgid_plural"); m.HasPlural {
		if m.PluralID, err = p.strings(); err != nil {
			return err
		}
		next = "msgstr[0]"
	}
	for p.keyword(next) {
		start := p.at - len(next)
		text, err := p.strings()
		if err != nil {
			return err
		}
		m.Translations, m.place.translations = append(m.Translations, text), append(m.place.translations, span{start, p.at})
		if !m.HasPlural {
			break
		}
		next = fmt.Sprintf("msgstr[%d]", len(m.Translations))
	}
	if len(m.Translations) == 0 {
		return p.expected(next)
	}
	p.catalog.add(m, hasContext)
	return nil
}

func (p *parser) expected(what string) error {
	found := "the end of the file"
	if line, _, _ := strings.Cut(p.text[p.at:], "\n"); line != "" {
		found = stream.Quote(strings.TrimSpace(line))
	}
	return fmt.Errorf("expected %s in a PO file, but found %s; msgfmt -c lists such faults", what, found)
}

// skipSpace also passes the byte-order marks that cat leaves between files.
func (p *parser) skipSpace() {
	p.at = len(p.text) - len(strings.TrimLeft(p.text[p.at:], " \t\r\n\f\v\ufeff"))
}

// keyword moves over word, if it comes next.
func (p *parser) keyword(word string) bool {
	p.skipSpace()
	rest, found := strings.CutPrefix(p.text[p.at:], word)
	if found = found && (rest == "" || strings.IndexByte(" \t\r\n\"", rest[0]) >= 0); found {
		p.at += len(word)
	}
	return found
}

// strings joins the quoted strings that come next, and stops after the last.
func (p *parser) strings() (string, error) {
	var text []byte
	for end := -1; ; end = p.at {
		if p.skipSpace(); !strings.HasPrefix(p.text[p.at:], `"`) {
			if end < 0 {
				return "", p.expected("a quoted string")
			}
			p.at = end
			return string(text), nil
		}
		var err error
		if text, err = p.appendString(text); err != nil {
			return "", err
		}
	}
}

// The letters that follow a backslash, and what they stand for.
const escapeLetters, escaped = `ntr"\abfv`, "\n\t\r\"\\\a\b\f\v"

var (
	byteEscapes = regexp.MustCompile(`\A(?:\\[0-7]{1,3}|\\x[0-9a-fA-F]{1,2})+`)
	errUnclosed = errors.New("a string has no closing quote; msgfmt -c lists such faults")
)

func (p *parser) appendString(text []byte) ([]byte, error) {
	for p.at++; ; {
		plain := strings.IndexAny(p.text[p.at:], "\"\\\n")
		if plain < 0 {
			return nil, errUnclosed
		}
		text, p.at = append(text, p.text[p.at:p.at+plain]...), p.at+plain
		switch rest := p.text[p.at:]; {
		case rest[0] == '"':
			p.at++
			return text, nil
		case rest[0] == '\n' || len(rest) == 1:
			return nil, errUnclosed
		case strings.IndexByte(escapeLetters, rest[1]) >= 0:
			text, p.at = append(text, escaped[strings.IndexByte(escapeLetters, rest[1])]), p.at+2
		case rest[1] == '\'' || rest[1] == '?':
			text, p.at = append(text, rest[1]), p.at+2
		case rest[1] == '\n': // the string goes on in the next line
			p.at += 2
		default:
			run := byteEscapes.FindString(rest)
			decoded, bad := inplace.DecodeString(unescapeBytes(run), p.document.Encoding(), p.opener)
			if run == "" || bad >= 0 {
				return nil, errors.New(`a backslash starts no valid escape; write \\ for a backslash itself`)
			}
			text, p.at = append(text, decoded...), p.at+len(run)
		}
	}
}

// unescapeBytes reads octal and hexadecimal escapes, which spell bytes of the file's charset.
func unescapeBytes(run string) (data []byte) {
	for _, number := range strings.Split(run, `\`)[1:] {
		value, _ := strconv.ParseUint("0"+number, 0, 16)
		data = append(data, byte(value))
	}
	return data
}

// quote writes a keyword and its text, with a string for each line as gettext's tools do.
func quote(keyword, text, lineEnd string) string {
	var b strings.Builder
	b.WriteString(keyword + ` "`)
	if strings.Contains(strings.TrimSuffix(text, "\n"), "\n") {
		b.WriteString(`"` + lineEnd + `"`)
	}
	for i := range len(text) {
		if letter := strings.IndexByte(escaped, text[i]); letter >= 0 {
			b.WriteString(`\` + escapeLetters[letter:letter+1])
		} else {
			b.WriteByte(text[i])
		}
		if text[i] == '\n' && i+1 < len(text) {
			b.WriteString(`"` + lineEnd + `"`)
		}
	}
	return b.String() + `"`
}
