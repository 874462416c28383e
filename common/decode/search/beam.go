package search

import (
	"math"
	"slices"

	"phrasepipe/common/decode/feature"
	"phrasepipe/common/decode/hypergraph"
)

// beam collects the hypotheses of one bin. Those with equal states are
// recombined into one node; only the survivors of pruning enter the graph.
type beam struct {
	alternatives bool
	width        int // states per hypothesis
	size         int
	threshold    float32
	// floor is the lowest total that can still survive.
	floor float32

	entries []entry
	states  []feature.State
	slots   []int32         // open addressing: 1 + an index in entries, or 0
	losers  []loser         // edges that lost a recombination
	worst   hypergraph.Heap // the negated totals of the size best entries
	scratch []feature.State

	ranked  []hypergraph.Ranked
	groups  []group
	groupOf []int32 // by key: 1 + an index in groups, or 0
	order   []int32
}

type entry struct {
	edge         hypergraph.Edge // the best so far
	inside, rest float32
	key          int32
	slot         int32
	losers       int32
	next         int32 // in commit: where its next edge goes in the graph, or None
}

type loser struct {
	edge  hypergraph.Edge
	entry int32
}

// group is the nodes of a bin that share the search's own state.
type group struct {
	key   int32
	rest  float32 // the estimated score of what is left to translate
	nodes run
}

func (b *beam) reset(width int, options Options) {
	for i := range b.entries {
		b.slots[b.entries[i].slot] = 0
	}
	if b.slots == nil {
		b.slots = make([]int32, 1<<12)
	}
	b.width, b.size, b.threshold, b.floor = width, options.StackSize, options.Beam, feature.Impossible
	b.entries, b.states, b.losers, b.worst = b.entries[:0], b.states[:0], b.losers[:0], b.worst[:0]
	b.scratch = resized(b.scratch, width)
}

// find returns the slot that holds the hypothesis, or the free one that would.
func (b *beam) find(key int32, states []feature.State) int32 {
	const multiplier = 0x9e3779b97f4a7c15
	hash := uint64(key) * multiplier
	for _, state := range states {
		hash = (hash ^ hash>>32 ^ state) * multiplier
	}
	mask := int32(len(b.slots) - 1)
	for slot := int32(hash>>33) & mask; ; slot = (slot + 1) & mask {
		i := int(b.slots[slot]) - 1
		if i < 0 || b.entries[i].key == key && slices.Equal(b.statesOf(i), states) {
			return slot
		}
	}
}

func (b *beam) statesOf(entry int) []feature.State { return b.states[entry*b.width:][:b.width] }

func (b *beam) add(key int32, states []feature.State, edge hypergraph.Edge, inside, rest float32) {
	slot := b.find(key, states)
	b.floor = max(b.floor, inside+rest-b.threshold)
	if i := b.slots[slot] - 1; i >= 0 {
		known := &b.entries[i]
		if inside > known.inside {
			known.inside, known.edge, edge = inside, edge, known.edge
		}
		if b.alternatives {
			known.losers++
			b.losers = append(b.losers, loser{edge, i})
		}
		return
	}
	b.entries = append(b.entries, entry{edge: edge, inside: inside, rest: rest, key: key, slot: slot, next: hypergraph.None})
	b.slots[slot] = int32(len(b.entries))
	b.states = append(b.states, states...)
	if negated := hypergraph.Rank(-(inside + rest), 0); len(b.worst) < b.size {
		b.worst.Push(negated)
	} else {
		if negated < b.worst[0] {
			b.worst.Replace(negated)
		}
		b.floor = max(b.floor, -b.worst[0].Score())
	}
	if 2*len(b.entries) > len(b.slots) {
		b.grow()
	}
}

func (b *beam) grow() {
	b.slots = make([]int32, 2*len(b.slots))
	for i := range b.entries {
		b.entries[i].slot = b.find(b.entries[i].key, b.statesOf(i))
		b.slots[b.entries[i].slot] = int32(i + 1)
	}
}

// prune ranks the survivors, best first.
func (b *beam) prune() {
	b.ranked = b.ranked[:0]
	for i := range b.entries {
		if total := b.entries[i].inside + b.entries[i].rest; total >= b.floor {
			b.ranked = append(b.ranked, hypergraph.Rank(total, int32(i)))
		}
	}
	hypergraph.SortBestFirst(b.ranked)
	b.ranked = b.ranked[:min(len(b.ranked), b.size)]
}

// arrange lists the survivors in order, group by group, as nodes from firstNode.
func (b *beam) arrange(firstNode int32) {
	b.groups = b.groups[:0]
	for _, item := range b.ranked {
		e := &b.entries[item.Index()]
		for int(e.key) >= len(b.groupOf) {
			b.groupOf = append(b.groupOf, 0)
		}
		if b.groupOf[e.key] == 0 {
			b.groups = append(b.groups, group{key: e.key, rest: e.rest})
			b.groupOf[e.key] = int32(len(b.groups))
		}
		b.groups[b.groupOf[e.key]-1].nodes.count++
	}
	next := firstNode
	for i := range b.groups {
		nodes := &b.groups[i].nodes
		*nodes, next = run{next, 0}, next+nodes.count
	}
	b.order = resized(b.order, len(b.ranked))
	for _, item := range b.ranked {
		nodes := &b.groups[b.groupOf[b.entries[item.Index()].key]-1].nodes
		b.order[nodes.end()-firstNode] = item.Index()
		nodes.count++
	}
	for _, g := range b.groups {
		b.groupOf[g.key] = 0
	}
}

// commit moves the beam's survivors into the graph. The groups are valid until
// the next commit.
func (s *Searcher) commit() []group {
	b, graph := &s.beam, &s.Graph
	b.prune()
	b.arrange(graph.Len())
	for _, i := range b.order {
		e := &b.entries[i]
		graph.Edges = append(graph.Edges, e.edge)
		e.next = int32(len(graph.Edges))
		graph.Edges = slices.Grow(graph.Edges, int(e.losers))[:e.next+e.losers]
		graph.AddNode(e.inside, e.next+e.losers)
		s.nodes = append(append(s.nodes, feature.State(math.Float32bits(e.inside))), b.statesOf(int(i))...)
	}
	for _, l := range b.losers {
		if e := &b.entries[l.entry]; e.next != hypergraph.None {
			graph.Edges[e.next] = l.edge
			e.next++
		}
	}
	return b.groups
}
