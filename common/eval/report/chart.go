package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"
)

// The plotting area, within the template's viewBox of 480 by 220.
const (
	plotLeft, plotRight = 44.0, 470.0
	plotTop, plotBottom = 10.0, 194.0
)

// chart is a line chart in the coordinates of its SVG.
type chart struct {
	XTicks, YTicks []tick
	Lines          []line
}

type tick struct {
	At    float64
	Label string
}

type line struct {
	Name   string
	Points []point
}

type point struct{ X, Y, Value float64 }

// Path lists the points for a polyline.
func (l line) Path() (path string) {
	for _, p := range l.Points {
		path += fmt.Sprintf("%.1f,%.1f ", p.X, p.Y)
	}
	return path
}

func newChart(labels []string, curves []Curve) *chart {
	var all []float64
	for _, curve := range curves {
		all = append(all, curve.Scores...)
	}
	if len(all) == 0 {
		return nil
	}
	step := roundStep((slices.Max(all) - slices.Min(all)) / 4)
	low := math.Floor(slices.Min(all) / step)
	steps := max(1, min(math.Ceil(slices.Max(all)/step)-low, 10))
	x := func(i int) float64 { return plotLeft + (plotRight-plotLeft)*(float64(i)+0.5)/float64(len(labels)) }
	y := func(value float64) float64 { return plotBottom - (plotBottom-plotTop)*(value/step-low)/steps }
	c := new(chart)
	for i, label := range labels {
		if i%(1+len(labels)/15) == 0 {
			c.XTicks = append(c.XTicks, tick{x(i), label})
		}
	}
	for i := 0.0; i <= steps; i++ {
		c.YTicks = append(c.YTicks, tick{y((low + i) * step), strconv.FormatFloat((low+i)*step, 'g', 5, 64)})
	}
	for _, curve := range curves {
		l := line{Name: curve.Name}
		for i, score := range curve.Scores {
			l.Points = append(l.Points, point{x(i), y(score), score})
		}
		c.Lines = append(c.Lines, l)
	}
	return c
}

// roundStep is the least of 0.1, 0.2, 0.5, 1, 2, … that reaches the size.
func roundStep(size float64) float64 {
	size = max(size, 0.1)
	power := math.Pow(10, math.Floor(math.Log10(size)))
	for _, factor := range []float64{1, 2, 5} {
		if factor*power >= size {
			return factor * power
		}
	}
	return 10 * power
}

func tuningChart(curves []Curve) *chart {
	var labels []string
	for _, curve := range curves {
		for len(labels) < len(curve.Scores) {
			labels = append(labels, strconv.Itoa(len(labels)+1))
		}
	}
	return newChart(labels, curves)
}

func lengthChart(systems []string, classes []lengthClass) *chart {
	var labels []string
	curves := make([]Curve, len(systems))
	for _, class := range classes {
		labels = append(labels, class.Label)
		for s, score := range class.Scores {
			curves[s] = Curve{systems[s], append(curves[s].Scores, score)}
		}
	}
	return newChart(labels, curves)
}
