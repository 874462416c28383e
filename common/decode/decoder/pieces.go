package decoder

import (
	"fmt"
	"strings"

	"phrasepipe/common/decode/constraint"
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

// cutIntoPieces cuts an over-long input at nodes that every path goes through:
// never in a term, outside the zones if it can, and after punctuation if it can.
func cutIntoPieces(source lattice.Lattice, plan *constraint.Plan) ([]constraint.Span, error) {
	nodes := source.Nodes
	depth := make([]int, len(nodes)+1) // words on the longest path to each node
	var cuts []int
	reach, terms := 0, plan.Terms
	for node, arcs := range nodes {
		for _, arc := range arcs {
			depth[node+arc.Distance] = max(depth[node+arc.Distance], depth[node]+1)
			reach = max(reach, node+arc.Distance)
		}
		for ; len(terms) > 0 && terms[0].Start == node; terms = terms[1:] {
			reach = max(reach, terms[0].End)
		}
		if reach == node+1 {
			cuts = append(cuts, reach)
		}
	}
	if depth[len(nodes)] <= maxWhole && len(nodes) <= search.MaxPositions {
		return []constraint.Span{{End: len(nodes)}}, nil
	}
	merit := cutMerits(nodes, plan.Zones)
	var pieces []constraint.Span
	for start := 0; len(cuts) > 0; {
		best := 0
		for i := 1; i < len(cuts) && depth[cuts[i]]-depth[start] <= pieceLength && cuts[i]-start <= search.MaxPositions; i++ {
			if i == len(cuts)-1 || merit[cuts[i]] >= merit[cuts[best]] {
				best = i
			}
		}
		if cuts[best]-start > search.MaxPositions && len(plan.Terms) > 0 {
			return nil, fmt.Errorf("a given translation covers over %d words; divide it", search.MaxPositions)
		} else if cuts[best]-start > search.MaxPositions {
			return nil, fmt.Errorf("the lattice has a stretch of over %d nodes that cannot be cut; prune it, or decode its best paths from expand-lattice", search.MaxPositions)
		}
		pieces = append(pieces, constraint.Span{Start: start, End: cuts[best]})
		start, cuts = cuts[best], cuts[best+1:]
	}
	return pieces, nil
}

// cutMerits says how good a place each node is to cut.
func cutMerits(nodes [][]lattice.Arc, zones []constraint.Span) []int {
	const zoneCost = 3 // more than any pause
	merit := make([]int, len(nodes)+1)
	for _, zone := range zones {
		merit[zone.Start+1] -= zoneCost
		merit[zone.End] += zoneCost
	}
	inZones := 0
	for node, arcs := range nodes {
		inZones += merit[node+1]
		merit[node+1] = inZones + pause(arcs)
	}
	return merit
}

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
func (w *Worker) decodePieces(list *kbest.List, whole search.Input, pieces []constraint.Span) error {
	var parts []kbest.Hyp
	before := &w.reader.before
	defer func() { *before = offsets{} }()
	for _, piece := range pieces {
		var part kbest.List
		before.nodes = int32(piece.Start)
		input := search.Input{Lattice: lattice.Lattice{Nodes: whole.Lattice.Nodes[piece.Start:piece.End]}, Plan: whole.Plan.Piece(piece)}
		if err := w.decode(&part, input, Request{K: 1}); err != nil {
			return err
		} else if len(part.Hyps) == 0 {
			continue
		}
		parts = append(parts, part.Hyps[0])
		before.target += int32(corpus.CountTokens([]byte(part.Best())))
		if path, ok := part.Hyps[0].Extra.GetString(sourceField); ok {
			before.source += int32(corpus.CountTokens([]byte(path)))
		} else {
			before.source = int32(piece.End)
		}
	}
	list.Hyps = []kbest.Hyp{join(parts)}
	return nil
}

// join adds up hypotheses whose positions already count from the start of the line.
func join(parts []kbest.Hyp) (whole kbest.Hyp) {
	if len(parts) == 0 {
		return whole
	}
	gather := func(separator string, field func(*kbest.Hyp) string) string {
		var texts []string
		for i := range parts {
			if text := field(&parts[i]); text != "" {
				texts = append(texts, text)
			}
		}
		return strings.Join(texts, separator)
	}
	whole.Text = gather(" ", func(h *kbest.Hyp) string { return h.Text })
	whole.Links = gather(" ", func(h *kbest.Hyp) string { return h.Links })
	for i, field := range parts[0].Extra { // each is a JSON string or array
		open, closing, separator := `"`, `"`, " "
		if field.JSON[0] == '[' {
			open, closing, separator = "[", "]", ","
		}
		inner := gather(separator, func(h *kbest.Hyp) string { return h.Extra[i].JSON[1 : len(h.Extra[i].JSON)-1] })
		whole.Extra.Set(field.Name, open+inner+closing)
	}
	addValues(&whole, parts)
	return whole
}

func addValues(whole *kbest.Hyp, parts []kbest.Hyp) {
	whole.Features = parts[0].Features
	sparseIndex := map[string]int{}
	for n, part := range parts {
		whole.Score += part.Score
		for i := 0; n > 0 && i < len(part.Features); i++ {
			for k, value := range part.Features[i].Values {
				whole.Features[i].Values[k] += value
			}
		}
		for _, sparse := range part.Sparse {
			if i, seen := sparseIndex[sparse.Name]; seen {
				whole.Sparse[i].Value += sparse.Value
			} else {
				sparseIndex[sparse.Name], whole.Sparse = len(whole.Sparse), append(whole.Sparse, sparse)
			}
		}
	}
}
