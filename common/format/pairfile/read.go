package pairfile

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"phrasepipe/common/format/gettext"
	"phrasepipe/common/format/inplace"
	"phrasepipe/common/format/langtag"
	"phrasepipe/common/sys/stream"
)

// Options say how to read a file that holds both languages.
type Options struct {
	// SourceLang and TargetLang choose among the file's languages, and may turn its
	// direction round. Either may be empty.
	SourceLang, TargetLang string
	// KeepCodes keeps the inline codes of TMX and XLIFF.
	KeepCodes bool
	// KeepFuzzy keeps translations that wait for review.
	KeepFuzzy bool
	// Columns are a table's source and target columns, from 1, or nil.
	Columns []int
	Header  Header
	// Opener has the --encoding and --invalid flags.
	Opener stream.Opener
}

// Visit gets a pair, whose sides hold no tab or line break.
type Visit func(source, target string) error

// Read visits the pairs of a TMX, XLIFF, PO, MO, CSV or TSV file, which it tells by
// its content. Nothing must have been read from in. The notes, which are for the
// user, say what was left out.
func Read(in *stream.Reader, options Options, visit Visit) (notes []string, err error) {
	raw := bufio.NewReaderSize(in.Raw(), sampleSize)
	head, err := raw.Peek(sampleSize)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, stream.At(in.Name(), 0, err)
	}
	r := &reader{
		Options: options, name: in.Name(), raw: raw, visit: visit, partial: err == nil,
		source: langtag.Parse(options.SourceLang), target: langtag.Parse(options.TargetLang),
	}
	if err := r.read(head); err != nil {
		return nil, stream.At(in.Name(), 0, err)
	}
	return r.notes(), nil
}

// Copy is Read that writes source⇥target lines.
func Copy(in *stream.Reader, out io.Writer, options Options) (notes []string, err error) {
	var line []byte
	return Read(in, options, func(source, target string) error {
		line = append(append(append(append(line[:0], source...), '\t'), target...), '\n')
		_, err := out.Write(line)
		return err
	})
}

// sampleSize is how much of a file decides its format.
const sampleSize = 1 << 20

type reader struct {
	Options
	name           string
	raw            io.Reader
	partial        bool // the sample is not the whole file
	source, target langtag.Tag
	visit          Visit

	pairs   int
	remarks []string
	counted []string // what counts has, in the order met
	counts  map[string]int
}

var rootElement = regexp.MustCompile(`(?s)\A(?:\s|<\?.*?\?>|<!--.*?-->)*(?:<!DOCTYPE\s+|<)(?:[\w.-]+:)?([\w.-]+)`)

func (r *reader) read(head []byte) error {
	sample := r.decodeSample(head)
	root := ""
	if match := rootElement.FindStringSubmatch(sample); match != nil {
		root = match[1]
	}
	var format func(*stream.Reader) error
	switch {
	case gettext.IsMO(head):
		format = r.readMO
	case root == "tmx":
		format = r.readTMX
	case root == "xliff":
		format = r.readXLIFF
	case gettext.IsPO(sample):
		format = r.readPO
	case bytes.HasPrefix(head, []byte("\xd0\xcf\x11\xe0")):
		return errors.New("this is an old Excel or Word file; save the sheet as CSV")
	case strings.HasPrefix(strings.TrimSpace(sample), "<?xml"):
		return errUnknownFormat
	default:
		return r.readTable(sample)
	}
	if r.Columns != nil || r.Header != GuessHeader {
		return errors.New("--column and --header apply only to a table, and this file is none")
	}
	return format(r.Opener.NewReader(r.name, r.raw))
}

var errUnknownFormat = errors.New("not a TMX file; give either one TMX file or two text files. XLIFF, PO, MO, CSV and TSV files are read too")

// decodeSample is lenient, since a file may declare its encoding further on.
func (r *reader) decodeSample(head []byte) string {
	charset, mark := inplace.Wide(head)
	if charset == nil && mark == 0 {
		charset = r.Opener.Encoding
	}
	sample, _ := inplace.DecodeString(head[mark:], charset, stream.Opener{})
	return sample
}

// count adds to the number of things that were left out, or changed, for a reason.
func (r *reader) count(what string, n int) {
	if r.counts == nil {
		r.counts = map[string]int{}
	}
	if r.counts[what] == 0 && n > 0 {
		r.counted = append(r.counted, what)
	}
	r.counts[what] += n
}

func (r *reader) notes() []string {
	notes := r.remarks
	for _, what := range r.counted {
		notes = append(notes, fmt.Sprintf("%s: %d", what, r.counts[what]))
	}
	return notes
}

// breaks are what would end a line or a column, for some tool.
const breaks = "\t\n\r\v\f\u0085\u2028\u2029"

var breakRun = regexp.MustCompile(` *[` + breaks + `][ ` + breaks + `]*`)

// emit puts a pair on one line. It keeps other spaces, which a message may need at its ends.
func (r *reader) emit(source, target string) error {
	r.pairs++
	return r.visit(onOneLine(source), onOneLine(target))
}

func onOneLine(text string) string {
	if !strings.ContainsAny(text, breaks) {
		return text
	}
	return strings.Trim(breakRun.ReplaceAllString(text, " "), " ")
}

// collapse leaves one space between words, for XML whose line breaks are only layout.
func collapse(text string) string {
	return strings.Join(strings.FieldsFunc(text, func(r rune) bool { return r == ' ' || strings.ContainsRune(breaks, r) }), " ")
}

func isBlank(text string) bool { return strings.TrimSpace(text) == "" }
