package simd

// The product's kernel keeps a tile of the result in twelve AVX2 registers, or 24 of NEON's
// (Goto and van de Geijn 2008).
const (
	tileRows = 6
	// Panel is the tile's width. A product's columns must be a multiple of it.
	Panel = 16
	// These blocks keep a panel of the right factor in the first cache, and the
	// left factor's rows in the second.
	blockDepth = 256
	blockRows  = 16 * tileRows
)

// Padded rounds n up to whole panels.
func Padded(n int) int { return (n + Panel - 1) &^ (Panel - 1) }

// Matrix is a view of rows that start Stride values apart.
type Matrix struct {
	Data               []float32
	Rows, Cols, Stride int
}

// Shape views the first rows × cols of data as a matrix.
func Shape(data []float32, rows, cols int) Matrix { return Matrix{data[:rows*cols], rows, cols, cols} }

// Row is row i.
func (m Matrix) Row(i int) []float32 { return m.Data[i*m.Stride:][:m.Cols] }

// RowRange views the rows in [from, to).
func (m Matrix) RowRange(from, to int) Matrix {
	return Matrix{m.Data[from*m.Stride : min(len(m.Data), to*m.Stride)], to - from, m.Cols, m.Stride}
}

// ColRange views the columns in [from, to).
func (m Matrix) ColRange(from, to int) Matrix {
	return Matrix{m.Data[from:], m.Rows, to - from, m.Stride}
}

// Factor is the right side of a product, as panels of columns.
type Factor struct {
	data               []float32
	rows, cols         int
	rowStep, panelStep int
}

// InPlace uses m as a factor without copying it, which is best for a small one.
func (m Matrix) InPlace() Factor { return Factor{m.Data, m.Rows, m.Cols, m.Stride, Panel} }

// Pack copies m into room, in the order that a product reads it.
func (m Matrix) Pack(room []float32) Factor {
	const together = 16 // rows; one at a time, each store would miss the cache
	for top := 0; top < m.Rows; top += together {
		rows := min(together, m.Rows-top)
		for j := 0; j < m.Cols; j += Panel {
			from, to := m.Data[top*m.Stride+j:][:(rows-1)*m.Stride+Panel], room[j*m.Rows+top*Panel:][:rows*Panel]
			if Vectorized {
				copyStrip(&to[0], &from[0], m.Stride, rows)
				continue
			}
			for i := range rows {
				copy(to[i*Panel:][:Panel], from[i*m.Stride:])
			}
		}
	}
	return Factor{room, m.Rows, m.Cols, Panel, m.Rows * Panel}
}

// PackTransposed is Pack for m's transpose. Both of m's sides must be whole panels.
func (m Matrix) PackTransposed(room []float32) Factor {
	if m.Rows%Panel != 0 || m.Cols%Panel != 0 {
		panic("simd: a transposed factor must be whole panels")
	}
	for i := 0; i < m.Rows; i += lanes {
		from := m.Data[i*m.Stride:][:(lanes-1)*m.Stride+m.Cols]
		to := room[i/Panel*Panel*m.Cols:][i%Panel : Panel*m.Cols]
		if Vectorized {
			transposeStrip(&to[0], &from[0], m.Stride, m.Cols)
			continue
		}
		for lane := range lanes {
			for j, value := range from[lane*m.Stride:][:m.Cols] {
				to[j*Panel+lane] = value
			}
		}
	}
	return Factor{room, m.Cols, m.Rows, Panel, m.Cols * Panel}
}

// Mode varies a product.
type Mode uint8

// Set is the plain product. The other two can be combined.
const (
	Set           Mode = 0
	Add           Mode = 1 // add the product to c
	TransposeLeft Mode = 2 // use a's transpose
)

// tile is a product of up to tileRows rows and one panel. Steps count values.
type tile struct {
	rows, depth                   int
	aRowStep, aStep, bStep, cStep int
	nextPanel                     int // from b, to be fetched ahead
	add                           bool
}

// Product sets c to a × b. A row of the result does not depend on the other rows,
// not even in its rounding.
func Product(c, a Matrix, b Factor, mode Mode) {
	t := tile{aRowStep: a.Stride, aStep: 1, bStep: b.rowStep, cStep: c.Stride, nextPanel: b.panelStep}
	rows, depth := a.Rows, a.Cols
	if mode&TransposeLeft != 0 {
		rows, depth, t.aRowStep, t.aStep = depth, rows, 1, a.Stride
	}
	if rows != c.Rows || depth != b.rows || b.cols != c.Cols || c.Cols%Panel != 0 || min(rows, depth, c.Cols) == 0 {
		panic("simd: the shapes of a product do not fit")
	}
	// The assembly checks no bounds.
	_, _, _ = a.Row(a.Rows-1), c.Row(rows-1), b.data[(b.cols/Panel-1)*b.panelStep+(depth-1)*b.rowStep+Panel-1]

	blocks := (depth + blockDepth - 1) / blockDepth
	for block := range blocks {
		k := depth * block / blocks
		t.depth, t.add = depth*(block+1)/blocks-k, mode&Add != 0 || block > 0
		for top := 0; top < rows; top += blockRows {
			for j := 0; j < c.Cols; j += Panel {
				panel := b.data[j/Panel*b.panelStep+k*b.rowStep:]
				for i := top; i < min(rows, top+blockRows); i += tileRows {
					t.rows = min(tileRows, rows-i)
					if Vectorized {
						multiplyTile(&t, &c.Data[i*c.Stride+j], &a.Data[i*t.aRowStep+k*t.aStep], &panel[0])
					} else {
						t.multiplyPortable(c.Data[i*c.Stride+j:], a.Data[i*t.aRowStep+k*t.aStep:], panel)
					}
				}
			}
		}
	}
}

// multiplyPortable keeps eight sums in scalar registers.
func (t *tile) multiplyPortable(c, a, b []float32) {
	aStep, bStep := t.aStep, t.bStep
	for i := range t.rows {
		for j := 0; j < Panel; j += lanes {
			var s0, s1, s2, s3, s4, s5, s6, s7 float32
			left, right := i*t.aRowStep, j
			for range t.depth {
				x, y := a[left], (*[lanes]float32)(b[right:right+lanes])
				s0 += x * y[0]
				s1 += x * y[1]
				s2 += x * y[2]
				s3 += x * y[3]
				s4 += x * y[4]
				s5 += x * y[5]
				s6 += x * y[6]
				s7 += x * y[7]
				left, right = left+aStep, right+bStep
			}
			out := c[i*t.cStep+j:][:lanes]
			if !t.add {
				clear(out)
			}
			for lane, sum := range [lanes]float32{s0, s1, s2, s3, s4, s5, s6, s7} {
				out[lane] += sum
			}
		}
	}
}
