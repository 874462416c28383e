package stream

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestColumnLists(t *testing.T) {
	for text, want := range map[string]Columns{
		"2": {2}, "4,3": {4, 3}, "1,3-5": {1, 3, 4, 5},
		"": nil, "0": nil, "1,": nil, "a": nil, "2,2": nil, "3-2": nil, "2-": nil, "-1": nil, "1-99999999": nil,
	} {
		var got Columns
		if err := got.UnmarshalText([]byte(text)); (err == nil) != (want != nil) || err == nil && !slices.Equal(got, want) {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
}

// written is the content of a file that write has made.
func written(t rapid.TB, dir string, write func(*Writer) error) string {
	path := filepath.Join(dir, "out")
	if err := WriteFile(path, write); err != nil {
		t.Fatal(err)
	}
	data, _ := os.ReadFile(path)
	return string(data)
}

// Each of the three ways to work on columns, against editing a table of strings.
func TestOtherColumnsPassUntouched(t *testing.T) {
	dir := t.TempDir()
	cell := rapid.SampledFrom([]string{"", " ", "a  b ", "x\u2028y", "p\rq", "\f", "|||"})
	shout := func(dst, line []byte, _ int) ([]byte, error) { return append(dst, bytes.ToUpper(line)...), nil }
	rapid.Check(t, func(t *rapid.T) {
		columns := Columns(rapid.SliceOfNDistinct(rapid.IntRange(1, 4), 1, 3, rapid.ID).Draw(t, "columns"))
		var input, want, wantPicked string
		for _, row := range rapid.SliceOf(rapid.SliceOfN(cell, 4, 6)).Draw(t, "rows") {
			input += strings.Join(row, "\t") + "\n"
			var picked []string
			for _, column := range columns {
				picked = append(picked, string(blankFalseLineEnds([]byte(row[column-1]))))
				row[column-1] = strings.ToUpper(picked[len(picked)-1])
			}
			want, wantPicked = want+strings.Join(row, "\t")+"\n", wantPicked+strings.Join(picked, "\t")+"\n"
		}
		check := func(way, want string, prepare func(*Reader, *Writer), answer LineFunc) {
			got := written(t, dir, func(out *Writer) error {
				in := FromString("in", input)
				prepare(in, out)
				return Map(in, out, Workers{Threads: 1}, func() LineFunc { return answer })
			})
			if got != want {
				t.Fatalf("%s: got %q, want %q", way, got, want)
			}
		}
		spare := func(in *Reader, _ *Writer) { columns.Spare(in) }
		check("each", want, spare, columns.Each(func(int) LineFunc { return shout }))
		check("together", want, spare, columns.Together(shout))
		check("only", strings.ToUpper(wantPicked), func(in *Reader, _ *Writer) { columns.Only(in) }, shout)
		check("front", strings.ReplaceAll(want, "\n", "\tscore\n"), func(in *Reader, out *Writer) { columns.Front(in, out) },
			func(dst, line []byte, _ int) ([]byte, error) {
				cells := splitCells(nil, line)
				for i := range columns {
					cells[i] = bytes.ToUpper(cells[i])
				}
				return append(appendCells(dst, cells), "\tscore"...), nil
			})
	})
}

func TestColumnAnswers(t *testing.T) {
	always := func(answer string) LineFunc {
		return func(dst, _ []byte, _ int) ([]byte, error) { return append(dst, answer...), nil }
	}
	numbered := Columns{3, 1}.Each(func(nth int) LineFunc { return always(fmt.Sprint(nth)) })
	for _, c := range []struct {
		answer     LineFunc
		line, want string
	}{
		{numbered, "a\tb\tc", "1\tb\t0"},
		{numbered, "", ""},
		{numbered, "a\tb", "--column asks for column 3, but the line has 2; columns are separated by tabs"},
		{Columns{1}.Each(func(int) LineFunc { return always("x\ty") }), "a", "the result for column 1 holds a tab, which would shift the other columns"},
		{Columns{2, 1}.Together(always("B\tA\t0-0")), "a\tb\tc", "A\tB\tc\t0-0"},
		{Columns{2}.Together(always("One.\nTwo.\n")), "7\tOne. Two.\tc", "7\tOne.\tc\n7\tTwo.\tc\n"},
	} {
		got, err := c.answer(nil, []byte(c.line), 0)
		if err != nil {
			got = []byte(err.Error())
		}
		if string(got) != c.want {
			t.Errorf("%q: got %q, want %q", c.line, got, c.want)
		}
	}
	in := FromString("in", "a\tb\n\nc\n")
	Columns{2}.Only(in)
	if lines, err := in.Drain(); lines != 2 || err == nil || !strings.HasPrefix(err.Error(), "in:3: --column") {
		t.Errorf("a short line: %d lines, %v", lines, err)
	}
}

func FuzzColumns(f *testing.F) {
	f.Add("3,1-2", "a\tb\tc\td")
	f.Fuzz(func(t *testing.T, list, line string) {
		var c Columns
		if c.UnmarshalText([]byte(list)) != nil {
			return
		}
		if moved, err := c.toFront(nil, []byte(line)); err == nil && !isBlank([]byte(line)) && string(c.fromFront(nil, moved)) != line {
			t.Fatalf("%v: %q came back as %q", c, line, c.fromFront(nil, moved))
		}
	})
}
