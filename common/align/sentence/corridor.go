package sentence

// corridor is the points that an alignment may pass through. After i source
// sentences, they are from low[i] to high[i] target sentences. Neither falls.
type corridor struct {
	low, high []int
	starts    []int // the number of each row's first point; the last is their count
}

// newCorridor leads from the origin to end. Between one anchor and the next, any
// course is allowed, or as wide a band as can be afforded. All is widened by margin.
func newCorridor(anchors []point, end point, margin, mostCells int) *corridor {
	for width := end[target]; ; width = width * 3 / 4 {
		if c := layCorridor(anchors, end, margin, width); c.size() <= mostCells || width == 0 {
			return c
		}
	}
}

func layCorridor(anchors []point, end point, margin, width int) *corridor {
	rows := end[source] + 1
	c := &corridor{low: make([]int, rows), high: make([]int, rows), starts: make([]int, rows+1)}
	for i := range c.low {
		c.low[i] = end[target]
	}
	from := point{}
	for _, to := range append(anchors[:len(anchors):len(anchors)], end) {
		size := from.to(to)
		// A steep band must be as wide in rows as a flat one is in columns.
		reach := width * max(size[target]/max(size[source], 1), 1)
		along := func(i int) int { return from[target] + (i-from[source])*size[target]/max(size[source], 1) }
		for i := from[source]; i <= to[source]; i++ {
			c.low[i] = min(c.low[i], max(along(i)-reach, from[target]))
			c.high[i] = max(c.high[i], min(along(i+1)+reach, to[target]))
		}
		from = to
	}
	low, high := c.low, c.high
	c.low, c.high = make([]int, rows), make([]int, rows)
	for i := range rows {
		c.low[i] = max(min(low[max(i-margin, 0)], low[i]-margin), 0)
		c.high[i] = min(max(high[min(i+margin, rows-1)], high[i]+margin), end[target])
		c.starts[i+1] = c.starts[i] + c.high[i] - c.low[i] + 1
	}
	return c
}

func (c *corridor) size() int { return c.starts[len(c.low)] }

// cell is the number of a point, or -1 outside the corridor.
func (c *corridor) cell(p point) int {
	i, j := p[source], p[target]
	if i >= len(c.low) || j < c.low[i] || j > c.high[i] {
		return -1
	}
	return c.starts[i] + j - c.low[i]
}
