package mosesini

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"phrasepipe/common/sys/number"
	"phrasepipe/common/sys/stream"
)

// Before 2013, moses.ini had a section for each kind of file, and one for each
// kind of weight. The features that they become are named as Moses names them.

var (
	oldTableTypes = map[string]string{
		"0": "PhraseDictionaryMemory", "1": "PhraseDictionaryBinary", "2": "PhraseDictionaryOnDisk",
		"6": "PhraseDictionaryMemory", "12": "PhraseDictionaryCompact",
	}
	oldModelTypes = map[string]string{"0": "SRILM", "1": "IRSTLM", "8": "KENLM", "9": "KENLM"}
	oldWeights    = []string{"weight-t", "weight-l", "weight-d", "weight-w", "weight-u", "weight-p", "weight-i"}
)

// converter keeps the first error.
type converter struct {
	*Config
	unused  map[string][]Value // the weights not yet given to a feature, one a Value
	counter map[string]int
	// scale converts the weights that the chart decoder once had in log10 units.
	scale float64
	err   error
}

func (c *Config) convertOldStyle() error {
	v := converter{Config: c, unused: map[string][]Value{}, counter: map[string]int{}, scale: 1}
	for _, name := range oldWeights {
		v.unused[name] = c.words(name)
	}
	chart := slices.ContainsFunc(c.Values("search-algorithm"), func(v Value) bool { return v.Text == "3" })
	if chart {
		v.scale = 1 / math.Ln10
	}
	v.convertTables()
	v.convertLanguageModels()
	if !chart {
		v.convertSingle("Distortion", "weight-d", 1)
	}
	for _, line := range c.Values("distortion-file") {
		if f := v.fields(line, 4, "0-0 msd-bidirectional-fe 6 FILE"); f != nil {
			from, to, _ := strings.Cut(f[0], "-")
			v.add(line.Place, "LexicalReordering", "weight-d", v.count(line, f[2]), 1, "type="+f[1], "input-factor="+from, "output-factor="+cmp.Or(to, "0"), "path="+f[3])
		}
	}
	v.convertSingle("WordPenalty", "weight-w", v.scale)
	v.convertSingle("PhrasePenalty", "weight-p", 1)
	v.add(c.Section("ttable-file").Place, "UnknownWordPenalty", "weight-u", min(1, len(v.unused["weight-u"])), 1)
	if given := v.unused["weight-i"]; len(given) > 0 {
		v.add(given[0].Place, "InputFeature", "weight-i", min(2, len(given)), 1, fmt.Sprint("real-word-count=", min(2, len(given))-1))
	}
	for _, name := range oldWeights {
		if extra := v.unused[name]; len(extra) > 0 {
			v.fail(extra[0].Place, "[%s] has %d more weights than its models have scores; remove them", name, len(extra))
		}
	}
	for _, name := range slices.Concat(oldWeights, []string{"ttable-file", "ttable-limit", "lmodel-file", "distortion-file"}) {
		c.Remove(name)
	}
	return v.err
}

// words is a section's values, cut at spaces.
func (c *Config) words(name string) (words []Value) {
	for _, value := range c.Values(name) {
		for text := range strings.FieldsSeq(value.Text) {
			words = append(words, Value{text, value.Place})
		}
	}
	return words
}

func (v *converter) convertTables() {
	limits := v.words("ttable-limit")
	for i, line := range v.Values("ttable-file") {
		if len(strings.Fields(line.Text)) == 4 { // older still, without the type
			line.Text = "0 " + line.Text
		}
		f := v.fields(line, 5, "0 0 0 5 FILE")
		if f == nil {
			continue
		}
		args := []string{"input-factor=" + f[1], "output-factor=" + f[2], "num-features=" + f[3], "path=" + f[4]}
		if len(limits) > 0 {
			args = append(args, "table-limit="+limits[min(i, len(limits)-1)].Text)
		}
		v.add(line.Place, v.kind(line, oldTableTypes, f[0]), "weight-t", v.count(line, f[3]), 1, args...)
	}
}

func (v *converter) convertLanguageModels() {
	for _, line := range v.Values("lmodel-file") {
		if f := v.fields(line, 4, "8 0 5 FILE"); f != nil {
			v.add(line.Place, v.kind(line, oldModelTypes, f[0]), "weight-l", 1, v.scale, "factor="+f[1], "order="+f[2], "path="+f[3])
		}
	}
}

func (v *converter) convertSingle(kind, weights string, scale float64) {
	if given := v.unused[weights]; len(given) > 0 {
		v.add(given[0].Place, kind, weights, 1, scale)
	}
}

// add makes a feature, which takes the next count weights of a section.
func (v *converter) add(place Place, kind, section string, count int, scale float64, args ...string) {
	weight := Weight{Name: kind + strconv.Itoa(v.counter[kind])}
	v.counter[kind]++
	features := v.ensure("feature", place)
	features.Values = append(features.Values, Value{strings.Join(append([]string{kind, "name=" + weight.Name}, args...), " "), place})
	if len(v.unused[section]) < count {
		v.fail(place, "[%s] has too few weights for this model; add %d", section, count-len(v.unused[section]))
		return
	}
	for _, given := range v.unused[section][:count] {
		value, err := number.Float([]byte(given.Text))
		if err != nil {
			v.fail(given.Place, "[%s]: %w", section, err)
		}
		weight.Values = append(weight.Values, value*scale)
	}
	if v.unused[section] = v.unused[section][count:]; count > 0 {
		weights := v.ensure("weight", place)
		weights.Values = slices.Insert(weights.Values, 0, Value{weight.String(), place})
	}
}

func (v *converter) fail(place Place, format string, args ...any) {
	if v.err == nil {
		v.err = place.Errorf(format, args...)
	}
}

func (v *converter) fields(line Value, count int, example string) []string {
	fields := strings.Fields(line.Text)
	if len(fields) != count {
		v.fail(line.Place, "%s is not a line such as %q; correct it", stream.Quote(line.Text), example)
		return nil
	}
	return fields
}

func (v *converter) count(line Value, text string) int {
	count, ok := number.Index([]byte(text))
	if !ok {
		v.fail(line.Place, "%s is not a number of scores; correct it", stream.Quote(text))
		return 0
	}
	return count
}

func (v *converter) kind(line Value, kinds map[string]string, code string) string {
	if kinds[code] == "" {
		v.fail(line.Place, "the file type %s is not supported; give a text table as type 0, or an ARPA file as type 8", stream.Quote(code))
	}
	return kinds[code]
}
