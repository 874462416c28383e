package decoder

import (
	"fmt"
	"strings"

	"phrasepipe/common/decode/search"
	"phrasepipe/common/format/corpus"
	"phrasepipe/common/format/kbest"
	"phrasepipe/common/format/lattice"
)

const (
	// maxWhole is the most words that are decoded as one sentence.
	maxWhole = 200
	// pieceLength is the most words in a piece of a longer line, where it can be cut.
	pieceLength = 40
)

// cutIntoPieces cuts an over-long input at nodes that every path goes through,
// after punctuation if it can.
func cutIntoPieces(source lattice.Lattice) ([]lattice.Lattice, error) {
	nodes := source.Nodes
	depth := make([]int, len(nodes)+1) // words on the longest path to each node
	var cuts []int
	reach := 0
	for node, arcs := range nodes {
		for _, arc := range arcs {
			depth[node+arc.Distance] = max(depth[node+arc.Distance], depth[node]+1)
			reach = max(reach, node+arc.Distance)
		}
		if reach == node+1 {
			cuts = append(cuts, reach)
		}
	}
	if depth[len(nodes)] <= maxWhole && len(nodes) <= search.MaxPositions {
		return []lattice.Lattice{source}, nil
	}
	var pieces []lattice.Lattice
	for start := 0; len(cuts) > 0; {
		best := 0
		for i := 1; i < len(cuts) && depth[cuts[i]]-depth[start] <= pieceLength && cuts[i]-start <= search.MaxPositions; i++ {
			if i == len(cuts)-1 || pause(nodes[cuts[i]-1]) >= pause(nodes[cuts[best]-1]) {
				best = i
			}
		}
		if cuts[best]-start > search.MaxPositions {
			return nil, fmt.Errorf("the lattice has a stretch of over %d nodes that cannot be cut; prune it, or decode its best paths from expand-lattice", search.MaxPositions)
		}
		pieces = append(pieces, lattice.Lattice{Nodes: nodes[start:cuts[best]]})
		start, cuts = cuts[best], cuts[best+1:]
	}
	return pieces, nil
}

// pause says how good a place it is to cut after one of these arcs.
func pause(arcs []lattice.Arc) int {
	if len(arcs) == 1 {
		switch arcs[0].Word {
		case ".", "!", "?", "。", "！", "？", "।", "؟":
			return 2
		case ",", ";", ":", "、", "，", "；", "،":
			return 1
		}
	}
	return 0
}

// decodePieces gives the list one hypothesis: the pieces' best, joined.
func (w *Worker) decodePieces(list *kbest.List, pieces []lattice.Lattice) {
	var joined joinedHyp
	for _, piece := range pieces {
		var part kbest.List
		if w.decode(&part, piece, nil, Request{K: 1}); len(part.Hyps) > 0 {
			joined.add(&part.Hyps[0], len(piece.Nodes))
		}
	}
	joined.Text, joined.Links = strings.Join(joined.words, " "), string(corpus.AppendLinks(nil, joined.links))
	if w.lattices {
		joined.Extra.SetString(sourceField, strings.Join(joined.path, " "))
	}
	list.Hyps = []kbest.Hyp{joined.Hyp}
}

type joinedHyp struct {
	kbest.Hyp
	words, path  []string
	sourceLength int
	links        []corpus.Link
	sparseIndex  map[string]int
}

func (j *joinedHyp) add(part *kbest.Hyp, sourceLength int) {
	links, _ := corpus.ParseLinks(nil, []byte(part.Links)) // our own, so well formed
	for _, link := range links {
		j.links = append(j.links, corpus.Link{Source: link.Source + int32(j.sourceLength), Target: link.Target + int32(len(j.words))})
	}
	if path, ok := part.Extra.GetString(sourceField); ok {
		j.path, sourceLength = append(j.path, path), corpus.CountTokens([]byte(path))
	}
	j.words, j.sourceLength = append(j.words, tokens([]byte(part.Text))...), j.sourceLength+sourceLength

	j.Score += part.Score
	if j.Features == nil {
		j.Features, j.sparseIndex = part.Features, map[string]int{}
	} else {
		for i, f := range part.Features {
			for k, value := range f.Values {
				j.Features[i].Values[k] += value
			}
		}
	}
	for _, sparse := range part.Sparse {
		if i, seen := j.sparseIndex[sparse.Name]; seen {
			j.Sparse[i].Value += sparse.Value
		} else {
			j.sparseIndex[sparse.Name], j.Sparse = len(j.Sparse), append(j.Sparse, sparse)
		}
	}
}
