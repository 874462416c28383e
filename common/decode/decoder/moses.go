package decoder

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"phrasepipe/common/decode/search"
	"phrasepipe/common/format/kbest"
	"phrasepipe/common/sys/number"
	"phrasepipe/common/sys/stream"
)

// mosesProgram is the settings with which Moses's program names its files and
// shapes its output. Only RunAsMoses obeys them.
type mosesProgram struct {
	given []string // their names

	inputFile, listFile, linksFile, unknownsFile string
	listSize, firstID                            int
	distinct, linksInList, spansInList           bool
	printLinks, printSpans, printID              bool
}

// read reports whether the setting is one of these.
func (p *mosesProgram) read(name string, r *sectionReader) bool {
	switch name {
	case "input-file":
		if len(r.Values) > 0 {
			p.inputFile = r.single()
		}
	case "n-best-list":
		p.readList(r)
	case "n-best-list-file":
		p.listFile, p.listSize = r.single(), max(1, p.listSize)
	case "n-best-list-size":
		p.listSize = r.count()
	case "print-alignment-info-in-n-best":
		p.linksInList = r.flag()
	case "include-segmentation-in-n-best":
		p.spansInList = r.flag()
	case "print-alignment-info":
		p.printLinks = r.flag()
	case "report-segmentation":
		p.printSpans = r.flag()
	case "print-id":
		p.printID = r.flag()
	case "alignment-output-file":
		p.linksFile = r.single()
	case "output-unknowns":
		p.unknownsFile = r.single()
	case "start-translation-id":
		p.firstID = r.count()
	default:
		return false
	}
	p.given = append(p.given, name)
	return true
}

func (p *mosesProgram) readList(r *sectionReader) {
	var fields []string
	for _, value := range r.Values {
		fields = append(fields, value.Text)
	}
	if len(fields) == 1 {
		fields = r.fields()
	}
	ok := len(fields) == 2 || len(fields) == 3 && fields[2] == "distinct"
	if ok {
		p.listFile, p.distinct = fields[0], len(fields) == 3
		p.listSize, ok = number.Index([]byte(fields[1]))
	}
	if !ok {
		r.err = r.Place.Errorf("n-best-list needs FILE N, and perhaps distinct")
	}
}

// MosesOnly names the settings of the configuration that only RunAsMoses obeys.
func (m *Model) MosesOnly() []string { return m.program.given }

// MosesInput is the file that the configuration says to translate, or "-".
func (m *Model) MosesInput() string { return cmp.Or(m.program.inputFile, "-") }

// Each line that a Moses job prints starts with a byte that says where it goes.
const (
	toText byte = iota
	toList
	toLinks
	toUnknowns
	destinations
)

// RunAsMoses reads and writes as Moses's program does. The job gives only
// Threads and Warn; the rest comes from the configuration.
func (m *Model) RunAsMoses(job Job, in *stream.Reader, out *stream.Writer) error {
	p := &m.program
	if p.printSpans && (m.search.Algorithm == search.Chart || m.search.Algorithm == search.LeftToRight) {
		return stream.At(stream.CommandLine, 0, errors.New("report-segmentation is supported only in a phrase-based search; use decode-kbest --segmentation"))
	}
	m.mosesInput, in.Keep = true, stream.KeepOddBytes // Moses passes on bytes that are not UTF-8
	var to router
	for i, path := range [destinations]string{"-", p.listFile, p.linksFile, p.unknownsFile} {
		switch {
		case path == "" || i == int(toList) && p.listSize == 0:
		case path == "-" || path == "/dev/stdout":
			to.files[i] = out
		default:
			file, err := stream.Create(path)
			if err != nil {
				return err
			}
			defer file.Discard()
			to.files[i] = file
		}
	}
	job.Request = Request{K: 1, Segmentation: p.spansInList, Unknown: p.unknownsFile != "", trace: p.printSpans}
	if to.files[toList] != nil {
		job.K, job.Repeats = max(p.listSize, m.riskListSize()), !p.distinct
	}
	if to.files[toList] == out { // the list takes the place of the translations
		to.files[toText] = nil
	}
	_, untuneable := m.DenseWeights()
	job.FirstID, job.Print = p.firstID, func(dst []byte, list *kbest.List) []byte { return p.appendOutputs(dst, list, &to, untuneable) }
	if err := m.Run(job, in, &to); err != nil {
		return err
	}
	for _, file := range to.files {
		if file != nil && file != out {
			if err := file.Commit(); err != nil {
				return err
			}
		}
	}
	return nil
}

func (p *mosesProgram) appendOutputs(dst []byte, list *kbest.List, to *router, untuneable []string) []byte {
	var best kbest.Hyp
	if len(list.Hyps) > 0 {
		best = list.Hyps[0]
	}
	text := best.Text
	if p.printSpans {
		text, _ = best.Extra.GetString(traceField)
	}
	if p.printID {
		text = strconv.Itoa(list.ID) + " " + text
	}
	if p.printLinks {
		text += " ||| " + best.Links
	}
	var unknown []string
	if positions := Unknown(&best); len(positions) > 0 {
		source := tokens([]byte(list.Source))
		for _, position := range positions {
			unknown = append(unknown, source[position])
		}
	}
	dst = to.appendLines(dst, toText, text+"\n")
	if to.files[toList] != nil {
		list.Sort() // minimum Bayes risk changes only the translation
		list.Hyps = list.Hyps[:min(len(list.Hyps), p.listSize)]
		dst = to.appendLines(dst, toList, string(list.AppendMoses(nil, kbest.MosesOptions{Omit: untuneable, Segmentation: p.spansInList, Links: p.linksInList})))
	}
	return to.appendLines(to.appendLines(dst, toLinks, best.Links+"\n"), toUnknowns, strings.Join(unknown, " ")+"\n")
}

// router lets one ordered stream of lines fill several files.
type router struct {
	files   [destinations]*stream.Writer
	current *stream.Writer // nil at the start of a line
}

func (r *router) appendLines(dst []byte, destination byte, lines string) []byte {
	if r.files[destination] != nil {
		for line := range strings.Lines(lines) {
			dst = append(append(dst, destination), line...)
		}
	}
	return dst
}

func (r *router) Write(data []byte) (int, error) {
	for line := range bytes.Lines(data) {
		file := r.current
		if file == nil {
			file, line = r.files[line[0]], line[1:]
		}
		if r.current = file; bytes.HasSuffix(line, []byte("\n")) {
			r.current = nil
		}
		if _, err := file.Write(line); err != nil {
			return 0, err
		}
	}
	return len(data), nil
}

func (r *router) Flush() error {
	for _, file := range r.files {
		if file != nil {
			if err := file.Flush(); err != nil {
				return err
			}
		}
	}
	return nil
}

var (
	segTag       = regexp.MustCompile(`(?i)^\s*<seg(\s[^>]*)?>(.*?)(?:</seg>(.*))?$`)
	segAttribute = regexp.MustCompile(`([\w-]+)\s*=\s*(?:"([^"]*)"|'([^']*)'|(\S*))`)
)

// stripSeg takes <seg id="7"> … </seg> off a line. The id, if it is a number,
// replaces the line's own.
func stripSeg(id int, line []byte) (int, []byte, error) {
	match := segTag.FindSubmatch(line)
	if match == nil {
		return id, line, nil
	}
	for _, attribute := range segAttribute.FindAllSubmatch(match[1], -1) {
		switch name := strings.ToLower(string(attribute[1])); name {
		case "id":
			if given, ok := number.Index(slices.Concat(attribute[2:]...)); ok {
				id = given
			}
		case "weight-setting":
			return 0, nil, fmt.Errorf("%s in a seg tag is not supported; remove it", name)
		}
	}
	return id, bytes.TrimSpace(slices.Concat(match[2], []byte(" "), match[3])), nil
}

// keepFactor replaces each word|tag|… by its factor 0. A word that a table has
// whole, or whose factor is empty, stays as it is.
func (w *Worker) keepFactor(words []string) (changed bool) {
	if w.factorDelimiter == "none" || !w.mosesInput && len(w.inputFactors) < 2 {
		return false
	}
	position := max(0, slices.Index(w.inputFactors, 0))
	for i, word := range words {
		factors := strings.Split(word, w.factorDelimiter)
		if len(factors) > max(1, position) && factors[position] != "" && !slices.ContainsFunc(w.tables, func(t search.Table) bool {
			_, known := t.Source.FindString(word)
			return known
		}) {
			words[i], changed = factors[position], true
		}
	}
	return changed
}
