package scoreboard

import (
	"bytes"
	"fmt"
	"strconv"
	"text/tabwriter"

	"phrasepipe/common/eval/metric"
	"phrasepipe/common/format/kbest"
)

const significanceLevel = 0.05

// Layout says how results are written.
type Layout struct {
	Format    string // text, json or moses
	ScoreOnly bool
	Digits    int // decimals; negative for each metric's usual number
	Version   string
}

// Append writes results[system][metric].
func (l Layout) Append(dst []byte, results [][]Result) []byte {
	if l.Format == "text" && !l.ScoreOnly && len(results) > 1 {
		return l.appendTable(dst, results)
	}
	for _, row := range results {
		if l.ScoreOnly {
			dst = l.appendScores(dst, row)
			continue
		}
		for _, r := range row {
			switch l.Format {
			case "json":
				dst = l.appendJSON(dst, r)
			case "moses":
				dst = append(dst, metric.MultiBLEULine(r.Total)...)
			default:
				dst = fmt.Appendf(dst, "%s|%s = %s%s %s", r.Metric.Name(), l.signature(r), l.number(r, r.Score), l.interval(r), r.Metric.Details(r.Total))
			}
			dst = append(dst, '\n')
		}
	}
	return dst
}

func (l Layout) signature(r Result) string { return r.Signature + "|version:phrasepipe-" + l.Version }

// number writes a value on the scale of the result's metric.
func (l Layout) number(r Result, value float64) string {
	digits := l.Digits
	if digits < 0 {
		if digits = 2; l.Format == "json" || r.Metric.Name() == "NIST" {
			digits = 4
		}
	}
	return strconv.FormatFloat(value, 'f', digits, 64)
}

func (l Layout) interval(r Result) string {
	if !r.Resampled {
		return ""
	}
	return " ± " + l.number(r, (r.High-r.Low)/2)
}

// appendScores writes a line with a column for each metric.
func (l Layout) appendScores(dst []byte, row []Result) []byte {
	for _, r := range row {
		dst = append(append(dst, l.number(r, r.Score)...), '\t')
	}
	return append(dst[:len(dst)-1], '\n')
}

func (l Layout) appendSentence(dst []byte, id int, row []Result) []byte {
	switch {
	case l.ScoreOnly || l.Format == "text":
		return l.appendScores(dst, row)
	case l.Format == "moses":
		return append(append(dst, metric.MultiBLEULine(row[0].Total)...), '\n')
	}
	dst = strconv.AppendInt(append(dst, `{"id":`...), int64(id), 10)
	for _, r := range row {
		dst = append(append(kbest.AppendString(append(dst, ','), r.Metric.Name()), ':'), l.number(r, r.Score)...)
	}
	return append(dst, "}\n"...)
}

func (l Layout) appendJSON(dst []byte, r Result) []byte {
	dst = kbest.AppendString(append(dst, `{"system":`...), r.System)
	dst = fmt.Appendf(dst, `,"name":%q,"score":%s`, r.Metric.Name(), l.number(r, r.Score))
	if r.Resampled {
		dst = fmt.Appendf(dst, `,"mean":%s,"low":%s,"high":%s`, l.number(r, r.Mean), l.number(r, r.Low), l.number(r, r.High))
	}
	if r.Compared {
		dst = fmt.Appendf(dst, `,"p":%.4g`, r.P)
	}
	dst = kbest.AppendString(append(dst, `,"signature":`...), l.signature(r))
	return fmt.Appendf(dst, `,"details":%q}`, r.Metric.Details(r.Total))
}

func (l Layout) appendTable(dst []byte, results [][]Result) []byte {
	cells := []byte("system")
	for _, r := range results[0] {
		cells = fmt.Appendf(cells, "\t%s\tp", r.Metric.Name())
	}
	for _, row := range results {
		cells = append(append(cells, '\n'), row[0].System...)
		for _, r := range row {
			cells = fmt.Appendf(cells, "\t%s%s\t%s", l.number(r, r.Score), l.interval(r), pValue(r))
		}
	}
	out := bytes.NewBuffer(dst)
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	_, _ = table.Write(cells) // writing to memory cannot fail
	_ = table.Flush()
	if dst = append(out.Bytes(), "\n\n"...); results[0][0].Resampled {
		dst = append(dst, "± is half the 95% interval; "...)
	}
	dst = fmt.Appendf(dst, "p compares with the first system; * marks p < %g.\n", significanceLevel)
	for _, r := range results[0] {
		dst = fmt.Appendf(dst, "%s|%s\n", r.Metric.Name(), l.signature(r))
	}
	return dst
}

func pValue(r Result) string {
	switch {
	case !r.Compared:
		return "-"
	case r.P < significanceLevel:
		return fmt.Sprintf("%.3f*", r.P)
	}
	return fmt.Sprintf("%.3f", r.P)
}
