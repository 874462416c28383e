package cli

import (
	"slices"
	"strconv"
	"strings"

	"phrasepipe/common/sys/stream"
)

// ColumnFlag is --column, for every filter of text or pairs to embed. Without the
// flag, each method does what the filter would have done anyway. Call them before
// reading from in.
type ColumnFlag struct {
	Column stream.Columns `placeholder:"N,N" help:"Work on these tab-separated columns, counted from 1, such as 3,4. The others pass untouched."`
}

// MapEach is Env.Map for a filter of text. Each column is a text of its own, and
// newFunc is told its place in the list, from 0.
func (f ColumnFlag) MapEach(env *Env, in *stream.Reader, newFunc func(nth int) stream.LineFunc) error {
	f.Column.Spare(in)
	return stream.Map(in, env.Out, stream.Workers{Threads: env.Threads}, func() stream.LineFunc { return f.Column.Each(newFunc) })
}

// MapTogether is Env.Map for a filter that needs count columns at once, such as a
// pair. Columns that it adds to them go to the end of the line.
func (f ColumnFlag) MapTogether(env *Env, in *stream.Reader, count int, newFunc func() stream.LineFunc) error {
	if err := f.Need(count); err != nil {
		return err
	}
	f.Column.Spare(in)
	return stream.Map(in, env.Out, stream.Workers{Threads: env.Threads}, func() stream.LineFunc { return f.Column.Together(newFunc()) })
}

// Only is for a filter that learns from count columns and copies nothing: in then
// gives just those.
func (f ColumnFlag) Only(in *stream.Reader, count int) error {
	f.Column.Only(in)
	return f.Need(count)
}

// Front is for a filter that keeps, drops or scores whole lines by their first count
// columns: in then gives the chosen ones first, and env.Out puts them back.
func (f ColumnFlag) Front(env *Env, in *stream.Reader, count int) error {
	f.Column.Front(in, env.Out)
	return f.Need(count)
}

// Need refuses a list whose length is none of counts.
func (f ColumnFlag) Need(counts ...int) error {
	if len(f.Column) == 0 || slices.Contains(counts, len(f.Column)) {
		return nil
	}
	var wanted []string
	for _, count := range counts {
		wanted = append(wanted, describeColumns(count))
	}
	return Usagef("--column needs %s here, not %d", strings.Join(wanted, " or "), len(f.Column))
}

func describeColumns(count int) string {
	switch count {
	case 1:
		return "one column"
	case 2:
		return "two columns (source,target)"
	case 3:
		return "three columns (source,target,links)"
	}
	return strconv.Itoa(count) + " columns"
}

// PerColumn spreads the values of a list flag, as in -l de,en, over the columns: it
// takes one for each, or one for all, or none for the zero value. The result has at
// least one value, and MapEach's nth indexes it.
func PerColumn[T any](f ColumnFlag, flag string, values []T) ([]T, error) {
	count := max(len(f.Column), 1)
	switch {
	case len(values) == count:
		return values, nil
	case len(values) == 0:
		return make([]T, count), nil
	case len(values) == 1:
		return slices.Repeat(values, count), nil
	}
	return nil, Usagef("%s has %d values, so --column must name as many columns", flag, len(values))
}

// List is a flag's values with commas between them, for PerColumn. Unlike a plain
// slice, it starts anew when the flag is repeated, as a single value does.
type List []string

// UnmarshalText reads a flag's value.
func (l *List) UnmarshalText(text []byte) error {
	*l = strings.Split(string(text), ",")
	return nil
}
