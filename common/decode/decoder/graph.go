package decoder

import (
	"strconv"

	"phrasepipe/common/format/kbest"
)

// appendGraph writes the latest hypergraph as a JSON array of edges, tails
// before heads. The last edge's head is the goal.
func (w *Worker) appendGraph(dst []byte) []byte {
	graph := &w.searcher.Graph
	dst = append(dst, '[')
	for node := range graph.Len() {
		for e, end := graph.Incoming(node); e < end; e++ {
			edge := &graph.Edges[e]
			if e > 0 {
				dst = append(dst, ',')
			}
			dst = strconv.AppendInt(append(dst, `{"head":`...), int64(node), 10)
			dst = append(dst, `,"target":[`...)
			for i, symbol := range graph.Target(edge.Rule) {
				if i > 0 {
					dst = append(dst, ',')
				}
				if symbol.IsWord() {
					dst = kbest.AppendString(dst, w.searcher.Words.String(uint32(symbol)))
				} else {
					dst = strconv.AppendInt(dst, int64(edge.Tails[symbol.Tail()]), 10)
				}
			}
			dst = append(kbest.AppendNumber(append(dst, `],"score":`...), float64(edge.Score)), '}')
		}
	}
	return append(dst, ']')
}
