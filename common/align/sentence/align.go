package sentence

import (
	"cmp"
	"slices"

	"phrasepipe/common/sys/stream"
)

// Options control Align. The zero value is the default.
type Options struct {
	Dictionary *Dictionary
	Threads    int
	// Memory, in bytes, makes the windows smaller if it is under FullMemory. 0 is no limit.
	Memory int64
}

// FullMemory is all that Align can use, beside a few bytes for each line.
const FullMemory = 160 << 20

// limits bound a window, and so the time and memory that it takes.
type limits struct {
	sentences, length int // of a side
	cells             int // points of a corridor
	wordPairs         int // in the groups that are learnt from
}

func limitsFor(memory int64) limits {
	const fixed = 16 << 20 // the program itself, and its buffers
	share := 1.0
	if memory > 0 {
		share = min(max(float64(memory-fixed)/(FullMemory-fixed), 0.05), 1)
	}
	return limits{int(share * 4000), int(share * 500_000), int(share * 500_000), int(share * 900_000)}
}

// holds reports whether every point up to end can be searched.
func (l limits) holds(end point) bool { return (end[source]+1)*(end[target]+1) <= l.cells }

const (
	// slack is how far a window reaches past the place where it is expected to end.
	slack = 48
	// sure is the posterior above which a group is built on.
	sure = 0.9
)

// aligner moves a window along two documents.
type aligner struct {
	Options
	limits
	model
	queues    [2]queue
	end       point
	landmarks []point // those still ahead
	lattice   lattice
}

// Align visits every line of both documents once, in order, in groups.
func Align(sources, targets *Document, options Options, visit func(*Group) error) error {
	a := &aligner{Options: options, limits: limitsFor(options.Memory), end: point{sources.Sentences(), targets.Sentences()}}
	out := &grouper{cursors: [2]*cursor{sources.cursor(), targets.cursor()}, visit: visit}
	if min(a.end[source], a.end[target]) == 0 {
		return out.finish()
	}
	a.Dictionary = cmp.Or(a.Dictionary, new(Dictionary))
	if err := a.Dictionary.finish(); err != nil {
		return err
	}
	for side, d := range [2]*Document{sources, targets} {
		a.queues[side] = queue{document: d, cursor: d.cursor()}
	}
	if err := a.begin([2][]uint16{sources.lengths, targets.lengths}); err != nil {
		return err
	}
	progress := stream.NewProgress("aligning", int64(a.end[source]))
	defer progress.Finish()
	for start := (point{}); start[source] < a.end[source] && start[target] < a.end[target]; {
		groups, next, err := a.advance(start)
		for _, g := range groups {
			if err == nil {
				err = out.pair(start.plus(shape(g.first())), g.shape(), g.posterior)
			}
		}
		if err != nil {
			return err
		}
		progress.Add(next[source] - start[source])
		start = next
	}
	return out.finish()
}

// begin sets the first model and the landmarks. Of several guesses at the lengths, it
// takes the one that finds most landmarks, or else makes the first window likeliest.
func (a *aligner) begin(lengths [2][]uint16) error {
	guesses := guessLengthModels(lengths)
	best := guesses[0]
	for _, guess := range guesses {
		if enough := len(a.landmarks)*landmarkSpacing > min(a.end[source], a.end[target])/2; enough || a.holds(a.end) {
			break
		}
		if landmarks := findLandmarks(guess, lengths); len(landmarks) > len(a.landmarks) {
			best, a.landmarks = guess, landmarks
		}
	}
	for n, bestTotal := 0, never; n < len(guesses) && len(guesses) > 1 && a.landmarks == nil; n++ {
		a.model = newModel(guesses[n])
		w, err := a.open(point{})
		if err == nil {
			_, err = w.search(nil, 0)
		}
		if err != nil {
			return err
		}
		if total := a.lattice.total(); total > bestTotal {
			best, bestTotal = guesses[n], total
		}
	}
	a.model = newModel(best)
	return nil
}

// open reads the window that opens at start.
func (a *aligner) open(start point) (w *window, err error) {
	for len(a.landmarks) > 0 && !start.before(a.landmarks[0]) {
		a.landmarks = a.landmarks[1:]
	}
	end := a.windowEnd(start)
	var sentences [2][]sentence
	for side := range sentences {
		if sentences[side], err = a.queues[side].span(start[side], end[side]); err != nil {
			return nil, err
		}
	}
	w = &window{model: &a.model, limits: a.limits, threads: a.Threads, lattice: &a.lattice}
	return w, w.read(sentences, a.Dictionary)
}

// advance aligns the window that opens at start. It gives the groups that are
// settled, numbered from there, and the place where the next window opens.
func (a *aligner) advance(start point) (groups []arc, next point, err error) {
	w, err := a.open(start)
	if err != nil {
		return nil, next, err
	}
	end := start.plus(shape(w.end))
	var anchors []point
	for i := 0; i < len(a.landmarks) && a.landmarks[i].before(end); i++ {
		anchors = append(anchors, point(start.to(a.landmarks[i])))
	}
	groups, err = w.align(anchors)
	if err != nil || end == a.end {
		return groups, end, err
	}
	groups, settled := settle(groups, w.end, end.to(a.end), start.to(a.landmarkBeyond(end)))
	learnt := slices.DeleteFunc(w.lessons, func(l lesson) bool { return !l.start.plus(l.shape).before(settled) })
	a.knowledge.add(w.lexicon, learnt, a.cells/2)
	return groups, start.plus(shape(settled)), nil
}

// windowEnd is where both sides' windows are full, or less where the landmarks show
// that the rest of one side belongs with text beyond the other's.
func (a *aligner) windowEnd(start point) (end point) {
	for side, q := range a.queues {
		end[side] = start[side]
		for length := 0; end[side] < min(start[side]+a.sentences, a.end[side]) && length < a.length; end[side]++ {
			length += min(int(q.document.lengths[end[side]]), a.length/(2*slack))
		}
	}
	for side, limit := range a.landmarkBeyond(end) {
		end[side] = min(min(end[side], limit)+slack, a.end[side])
	}
	return end
}

// landmarkBeyond is the first landmark that is not before p, or the documents' end.
func (a *aligner) landmarkBeyond(p point) point {
	for _, landmark := range a.landmarks {
		if !landmark.before(p) {
			return landmark
		}
	}
	return a.end
}

// settle cuts a window's groups after the last sure one that the window's end has
// not swayed, and says where to go on. rest is what follows the window, and goal
// leads from its start to the first landmark past it.
func settle(groups []arc, end point, rest, goal shape) (settled []arc, next point) {
	safe := end
	for side := range safe {
		if rest[side] > 0 {
			safe[side] -= slack / 2
		}
	}
	for _, p := range sureEnds(groups) {
		if p.before(safe) {
			next = p
		}
	}
	// Short of that much progress, the rest is a gap or stays doubtful, and is passed
	// over. If the gap is on one side, the other side waits.
	if 4*next[source] < end[source] && 4*next[target] < end[target] {
		ahead := next.to(point(goal))
		for side, own := range ahead {
			if waits := ahead[1-side]-own > end[1-side]/2 && rest[1-side] > 0; !waits {
				safe[side] = min(safe[side], next[side]+max(own-ahead[1-side], end[side]/2))
			} else {
				safe[side] = next[side]
			}
		}
		next = point{max(next[source], safe[source]), max(next[target], safe[target])}
		for _, g := range groups {
			if g.first()[source] < next[source] && g.first()[target] < next[target] && !g.last().before(next) {
				next = point{max(next[source], g.last()[source]), max(next[target], g.last()[target])}
				break
			}
		}
	}
	return slices.DeleteFunc(groups, func(g arc) bool { return !g.last().before(next) }), next
}
