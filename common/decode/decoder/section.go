package decoder

import (
	"slices"
	"strconv"
	"strings"

	"phrasepipe/common/decode/search"
	"phrasepipe/common/format/mosesini"
	"phrasepipe/common/sys/number"
	"phrasepipe/common/sys/stream"
)

// sectionReader reads values and keeps the first error.
type sectionReader struct {
	mosesini.Section
	err error
}

func (r *sectionReader) fail(value mosesini.Value, expected string) {
	if r.err == nil {
		r.err = value.Place.Errorf("[%s] %s is not supported; expected %s", r.Name, stream.Quote(value.Text), expected)
	}
}

func (r *sectionReader) single() string {
	if len(r.Values) != 1 {
		r.err = r.Place.Errorf("[%s] needs one value but has %d", r.Name, len(r.Values))
		return ""
	}
	return r.Values[0].Text
}

func (r *sectionReader) fields() (fields []string) {
	for _, value := range r.Values {
		fields = append(fields, strings.Fields(value.Text)...)
	}
	return fields
}

// word reads one token, or none.
func (r *sectionReader) word() string {
	fields := r.fields()
	if len(fields) > 1 {
		r.fail(r.Values[0], "text without spaces")
	}
	return strings.Join(fields, "")
}

func (r *sectionReader) only(allowed ...string) {
	for _, value := range r.Values {
		if !slices.Contains(allowed, value.Text) {
			r.fail(value, strings.Join(allowed, " or "))
		}
	}
}

// limit reads a whole number. One below least means no limit.
func (r *sectionReader) limit(least int) int {
	value, err := strconv.ParseInt(r.single(), 10, 64)
	if err != nil && r.err == nil {
		r.fail(r.Values[0], "a whole number")
	}
	if value < int64(least) {
		return search.Unlimited
	}
	return int(min(value, search.Unlimited))
}

func (r *sectionReader) number(most float64) float64 {
	value, err := number.Float([]byte(r.single()))
	if r.err == nil && (err != nil || value < 0 || value > most) {
		r.fail(r.Values[0], "a number from 0 to "+strconv.FormatFloat(most, 'f', -1, 64))
	}
	return value
}

func (r *sectionReader) flag() bool {
	if len(r.Values) == 0 {
		return true
	}
	value, ok := mosesini.ParseBool(r.single())
	if !ok {
		r.fail(r.Values[0], "true or false")
	}
	return value
}

func (r *sectionReader) count() int {
	count, ok := number.Index([]byte(r.single()))
	if !ok && r.err == nil {
		r.fail(r.Values[0], "a whole number")
	}
	return count
}

func (r *sectionReader) counts() (counts []int) {
	for _, value := range r.Values {
		for _, field := range strings.Fields(value.Text) {
			count, ok := number.Index([]byte(field))
			if !ok {
				r.fail(value, "a whole number")
			}
			counts = append(counts, count)
		}
	}
	return counts
}

// mapping reads "PATH T TABLE" lines. Moses lets the first path be left out.
func (r *sectionReader) mapping() (tables []int) {
	for _, value := range r.Values {
		fields := strings.Fields(value.Text)
		if len(fields) == 2 {
			fields = append([]string{"0"}, fields...)
		}
		table, ok := 0, len(fields) == 3 && fields[0] == strconv.Itoa(len(tables)) && fields[1] == "T"
		if ok {
			table, ok = number.Index([]byte(fields[2]))
		}
		if !ok {
			r.fail(value, `one table for each path, as in "0 T 0" then "1 T 1"`)
		}
		tables = append(tables, table)
	}
	return tables
}
