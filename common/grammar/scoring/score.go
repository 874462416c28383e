// Package scoring turns rule counts into a scored table, and filters tables.
//
// Scoring makes three passes, each on all cores:
//
//  1. read.go encodes each line as a short record, partitioned by target.
//  2. tally.go adds up equal rules and the counts of their targets, chooses each
//     rule's links, and partitions the distinct rules by source.
//  3. table.go adds up the counts of the sources and writes the table.
//
// shard.go spreads each pass over several processes. Counts are added as
// integers and the last pass orders the rules completely, so the table does not
// depend on the shards, the memory, the threads or the order of the input.
package scoring

import (
	"io"
	"runtime"
	"runtime/debug"
	"slices"

	"phrasepipe/common/align/lexicon"
	"phrasepipe/common/format/rule"
	"phrasepipe/common/sys/groupby"
	"phrasepipe/common/sys/spill"
	"phrasepipe/common/sys/stream"
)

// Scorer says how to score rules.
type Scorer struct {
	Lexicon *lexicon.Lexicon
	// Adapted, if not nil, is Lexicon adapted to a domain. It adds the last two scores.
	Adapted   *lexicon.Lexicon
	Smoothing Smoothing
	// Extras are the scores after the usual ones.
	Extras []Extra
	// Threshold is the word translation probability below which a word counts
	// as inserted or deleted.
	Threshold float64
	// Corpus is what the rules came from, if one of the Extras needs it.
	Corpus *Corpus
	// Reordering, if not nil, is the model to write to ReorderingOut.
	Reordering    *rule.Reordering
	ReorderingOut io.Writer
	Moses         bool
	// MinGapCount and Top leave rules out as Filter does, without changing scores.
	MinGapCount float64
	Top         int

	Memory  int64
	Spill   spill.Dir
	Threads int
}

// job is one run of a Scorer.
type job struct {
	Scorer
	pool               *groupby.Pool
	byTarget, bySource *groupby.Store
	// orientations says whether the records carry them.
	orientations bool
	// counted maps each orientation to one of so many outcomes.
	counted  rule.Outcomes
	outcomes int

	// These are known after the first pass.
	grammar rule.Grammar
	total   count
	// These are known after the second.
	census    census
	discounts discounts
}

// Score reads rule counts and writes their table, grouped by source. It returns
// how many rules had a pair of words that the lexicon lacks. To stay within
// Memory, it sets the limits of the process's garbage collector meanwhile.
func (s Scorer) Score(in *stream.Reader, out io.Writer) (unlisted int, err error) {
	j, finish := s.start()
	defer finish()
	if err := j.read(in, j.byTarget); err != nil {
		return 0, err
	}
	if err := j.tally(j.byTarget, j.bySource); err != nil {
		return 0, err
	}
	j.byTarget.Close()
	return j.writeTable(j.bySource, out)
}

func (s Scorer) start() (j *job, finish func()) {
	pool, heap := s.divideMemory()
	// The heap is small, and all of the input passes through it.
	limit, percent := debug.SetMemoryLimit(heap), debug.SetGCPercent(400)
	j = &job{Scorer: s, pool: pool, byTarget: pool.NewStore(), bySource: pool.NewStore()}
	j.orientations = s.Reordering != nil || slices.ContainsFunc(s.Extras, func(e Extra) bool { return e.needsOrientations })
	j.chooseOutcomes()
	return j, func() {
		j.byTarget.Close()
		j.bySource.Close()
		debug.SetMemoryLimit(limit)
		debug.SetGCPercent(percent)
	}
}

// divideMemory shares what the program and its models leave of the memory
// between a pool of records and the Go heap.
func (s Scorer) divideMemory() (pool *groupby.Pool, heap int64) {
	const program, leastHeap = 8 << 20, 12 << 20
	debug.FreeOSMemory()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	models := int64(stats.HeapAlloc)
	pool = groupby.NewPool(max(s.Memory-program-models-leastHeap, 0), s.Threads, s.Spill)
	return pool, max(s.Memory-s.Memory/16-program-pool.Size(), models+leastHeap)
}
