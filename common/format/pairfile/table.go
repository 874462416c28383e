package pairfile

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"phrasepipe/common/sys/stream"
)

// table is a CSV or TSV file that is being read.
type table struct {
	*reader
	header, width  int  // the header's index among the rows, or -1
	source, target int  // columns, from 0
	padded         bool // the header has a space after each separator, and so will the rows
}

func (r *reader) readTable(sample string) error {
	if r.partial {
		sample = sample[:strings.LastIndexByte(sample, '\n')+1]
	}
	in := r.Opener.NewReader(r.name, r.raw)
	if _, ok := in.Peek(); !ok && in.Err() != nil || isBlank(sample) && !r.partial {
		return in.Err()
	}
	start, err := r.sniff(sample)
	if err != nil {
		return err
	}
	t := table{reader: r, header: r.findHeader(start.table), width: start.width}
	if err := t.chooseColumns(start.table); err != nil {
		return err
	}
	if separatorLine.MatchString(sample) {
		in.Next()
		t.header--
	}
	all := rows{dialect: start.dialect, in: in}
	for index := 0; ; index++ {
		cells, err := all.next()
		if cells == nil {
			return err
		}
		if err := t.readRow(cells, index); err != nil {
			return stream.At(r.name, all.line, err)
		}
	}
}

func (t *table) chooseColumns(sample [][]string) (err error) {
	var names []string
	if t.header >= 0 {
		names = sample[t.header]
		t.width, t.padded = max(t.width, len(names)), strings.HasPrefix(names[1], " ")
	}
	used := usedColumns(sample[t.header+1:], t.width)
	found := false
	if t.Columns != nil {
		t.source, t.target = t.Columns[0]-1, t.Columns[1]-1
		if max(t.source, t.target) >= t.width {
			return fmt.Errorf("the table has only %d columns; correct --column", t.width)
		}
	} else if t.source, t.target, found, err = t.namedColumns(names); err != nil {
		return err
	} else if !found {
		if len(used) > 2 {
			return fmt.Errorf("the table has %d columns, and no header that names two languages; choose the source and the target with --column, such as --column 1,2", len(used))
		}
		if t.source, t.target = 0, 1; len(used) == 2 {
			t.source, t.target = used[0], used[1]
		}
	}
	if names != nil {
		t.remarks = append(t.remarks, fmt.Sprintf("left out the header row, and read %s as the source and %s as the target",
			stream.Quote(cell(names, t.source)), stream.Quote(cell(names, t.target))))
	}
	t.count("other columns left out", len(slices.DeleteFunc(used, func(i int) bool { return i == t.source || i == t.target })))
	return nil
}

// usedColumns are those with any text.
func usedColumns(rows [][]string, width int) (used []int) {
	for column := range width {
		if slices.ContainsFunc(rows, func(cells []string) bool { return !isBlank(cell(cells, column)) }) {
			used = append(used, column)
		}
	}
	return used
}

func cell(cells []string, column int) string {
	if column < len(cells) {
		return cells[column]
	}
	return ""
}

func (t *table) readRow(cells []string, index int) error {
	source, target := cell(cells, t.source), cell(cells, t.target)
	if t.padded {
		source, target = strings.TrimLeft(source, " "), strings.TrimLeft(target, " ")
	}
	switch {
	case index == t.header || isBlank(strings.Join(cells, "")):
	case index < t.header:
		t.count("rows above the header left out", 1)
	case !isBlank(strings.Join(cells[min(t.width, len(cells)):], "")):
		return errors.New("the row has more cells than the others; put quotes around a cell that holds the separator")
	case isBlank(source) || isBlank(target):
		t.count("rows with an empty side left out", 1)
	default:
		return t.emit(source, target)
	}
	return nil
}
