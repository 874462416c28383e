package hmm

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"

	"github.com/pierrec/lz4/v4"

	"phrasepipe/common/sys/modelfile"
	"phrasepipe/common/sys/stream"
)

// Exchange is a directory through which several processes train one model, the same that
// Train would give. Split makes the quick passes itself. Each later pass is a round: Count
// is its E step for one shard, and Merge its M step. Either may be repeated after a failure.
//
//	plan         what stays the same
//	pairs.S      the text of shard S
//	model.R      the model that round R starts from
//	links.R.S    the links that round R found in shard S, and then its expected moves
//	aligner.bin  the finished model
type Exchange string

// FinishedName is the model that the last Merge leaves in the directory.
const FinishedName = "aligner.bin"

// MaxShards is the most that Split makes.
const MaxShards = 4096

var planFormat = modelfile.Format{Kind: "aligner-plan", Version: 1}

// plan is stored as it is, so it has only numbers of a fixed size.
type plan struct {
	Pairs, Cells, Shards, Memory int64
	Fast, Iterations             int64
}

func (p plan) schedule() (passes []pass, firstRound int, final effort) {
	const quick = 8_000_000 // cells that take less time than starting jobs
	passes, final = schedule(int(p.Cells), Options{Fast: p.Fast != 0, Iterations: int(p.Iterations)})
	for firstRound < len(passes)-1 && int(p.Cells)/passes[firstRound].stride <= quick {
		firstRound++
	}
	return passes, firstRound, final
}

// first is the number of a shard's first pair. Shards count from 1.
func (p plan) first(shard int) int { return int(p.Pairs) * (shard - 1) / int(p.Shards) }

// visits is how many of a shard's pairs a pass visits.
func (p plan) visits(shard, stride int) int {
	return (p.first(shard+1)+stride-1)/stride - (p.first(shard)+stride-1)/stride
}

func (x Exchange) path(name string, numbers ...int) string {
	for _, n := range numbers {
		name += fmt.Sprint(".", n)
	}
	return string(x) + "/" + name
}

// Prepare makes the directory, and refuses one that is not empty.
func (x Exchange) Prepare() error {
	if err := os.MkdirAll(string(x), 0o777); err != nil {
		return stream.At(string(x), 0, err)
	}
	entries, err := os.ReadDir(string(x))
	if len(entries) > 0 {
		err = errors.New("the directory is not empty; name a new one")
	}
	return stream.At(string(x), 0, err)
}

// Split is Train up to the first round, and returns the number of rounds.
func (t *Trainer) Split(x Exchange, shards int) (rounds int, err error) {
	defer t.close()
	p := plan{Pairs: int64(t.pairs), Cells: int64(t.cells), Shards: int64(shards), Memory: t.options.Memory, Iterations: int64(t.options.Iterations)}
	if t.options.Fast {
		p.Fast = 1
	}
	passes, firstRound, final := p.schedule()
	if err := t.run(passes, firstRound, func(int, int, []seenLink) {}); err != nil {
		return 0, err
	}
	from := newTape(t.text.Reader(), bufio.NewReader(t.links.Reader()), 0, strideBefore(passes, firstRound))
	for shard := 1; shard <= shards; shard++ {
		err := writePacked(x.path("pairs", shard), func(text io.Writer) error {
			return writePacked(x.path("links", 0, shard), func(links io.Writer) error {
				return from.copy(p.first(shard+1), text, links)
			})
		})
		if err != nil {
			return 0, err
		}
	}
	if err := t.save(x.path("model", 1), final); err != nil {
		return 0, err
	}
	return len(passes) - firstRound, stream.WriteFile(x.path("plan"), func(out *stream.Writer) error {
		return planFormat.Write(out, modelfile.Array("plan", []plan{p}))
	})
}

// copy writes the tape up to the pair whose number is end.
func (t *tape) copy(end int, text, links io.Writer) error {
	var v visit
	var record []byte
	for t.next < end {
		if ok, err := t.read(&v, 1); !ok || err != nil {
			return cmp.Or(err, io.ErrUnexpectedEOF)
		}
		if record = record[:0]; v.pair%t.oldStride == 0 {
			record = appendRecord(record, v.links)
		}
		v.line = append(v.line, '\n')
		_, textErr := text.Write(v.line)
		if _, err := links.Write(record); err != nil || textErr != nil {
			return cmp.Or(textErr, err)
		}
	}
	return nil
}

func (l *learner) save(path string, final effort) error {
	l.model.effort = final
	return stream.WriteFile(path, func(out *stream.Writer) error { return l.model.Write(out) })
}

// round is what Count and Merge both start from.
type round struct {
	learner
	plan
	pass      pass
	oldStride int
	isLast    bool
	final     effort
}

func (x Exchange) openRound(number, threads int) (*round, error) {
	file, err := planFormat.Open(x.path("plan"))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, stream.At(string(x), 0, errors.New("no training is under way here; align-words split starts one"))
	} else if err != nil {
		return nil, err
	}
	plans := modelfile.Get[plan](file, "plan")
	if !file.Check(len(plans) == 1 && plans[0].Shards > 0, "bad plan") {
		return nil, file.Err()
	}
	passes, firstRound, final := plans[0].schedule()
	i := firstRound + number - 1
	if number < 1 || i >= len(passes) {
		return nil, stream.At(string(x), 0, fmt.Errorf("this training has rounds 1 to %d", len(passes)-firstRound))
	}
	r := &round{plan: plans[0], pass: passes[i], oldStride: strideBefore(passes, i), isLast: i == len(passes)-1, final: final}
	r.cells, r.budget = int(r.Cells), Options{Threads: threads, Memory: r.Memory}.Budget()
	LimitHeap(r.Memory)
	if r.model, err = Open(x.path("model", number)); errors.Is(err, fs.ErrNotExist) {
		return nil, stream.At(string(x), 0, fmt.Errorf("round %d is over, or the one before has not been merged", number))
	} else if err != nil {
		return nil, err
	}
	for side := range r.words {
		r.words[side] = r.model.sides[side].describeAll()
	}
	return r, nil
}

// Count makes one shard's E step of a round.
func (x Exchange) Count(number, shard, threads int) error {
	r, err := x.openRound(number, threads)
	if err != nil {
		return err
	}
	if shard < 1 || shard > int(r.Shards) {
		return stream.At(string(x), 0, fmt.Errorf("this training has shards 1 to %d", r.Shards))
	}
	return readPacked(x.path("pairs", shard), func(text *bufio.Reader) error {
		return readPacked(x.path("links", number-1, shard), func(old *bufio.Reader) error {
			return writePacked(x.path("links", number, shard), func(out io.Writer) error {
				var record []byte
				from := newTape(text, old, r.first(shard), r.oldStride)
				moves, err := r.expect(r.pass, from, func(_ int, links []seenLink) error {
					record = appendRecord(record[:0], links)
					_, err := out.Write(record)
					return err
				})
				if err == nil && from.next != r.first(shard+1) {
					err = stream.At(x.path("pairs", shard), 0, errors.New("the file is cut short; start the training again"))
				}
				if err == nil {
					_, err = out.Write(bytesOf(moves))
				}
				return err
			})
		})
	})
}

// Merge makes the M step of a round, and removes what later rounds do not need. It reports
// whether the model had no room for the rarest links.
func (x Exchange) Merge(number, threads int) (forgot bool, err error) {
	r, err := x.openRound(number, threads)
	if err != nil {
		return false, err
	}
	sums, moves := newTally(r.budget.Links), new([2]moveCounts)
	for shard := 1; shard <= int(r.Shards); shard++ {
		err := readPacked(x.path("links", number, shard), func(in *bufio.Reader) error {
			return r.addShard(in, r.visits(shard, r.pass.stride), sums, moves)
		})
		if errors.Is(err, fs.ErrNotExist) {
			err = stream.At(string(x), 0, fmt.Errorf("shard %d of round %d has not been counted; run align-words count for it", shard, number))
		}
		if err != nil {
			return false, err
		}
	}
	r.model.tables = [views]table{} // what the M step writes cannot stay in the mapped file
	for side := range r.model.sides {
		for v, stats := range r.model.sides[side].stats {
			r.model.sides[side].stats[v] = slices.Clone(stats)
		}
	}
	next := x.path("model", number+1)
	if r.isLast {
		next = x.path(FinishedName)
	}
	if err := r.maximize(r.pass, sums, moves); err != nil {
		return false, err
	}
	if err := r.save(next, r.final); err != nil {
		return false, err
	}
	x.tidy(number, r)
	return sums.forgot, nil
}

func (r *round) addShard(in *bufio.Reader, visits int, sums *tally, moves *[2]moveCounts) (err error) {
	var links []seenLink
	for range visits {
		if links, err = readRecord(links[:0], in); err != nil {
			return err
		}
		for _, l := range links {
			if int(l.words[source]) >= len(r.words[source]) || int(l.words[target]) >= len(r.words[target]) {
				return errDamagedLinks
			}
			sums.add(l.words, l.count)
		}
	}
	more := new([2]moveCounts)
	if _, err := io.ReadFull(in, bytesOf(more)); err != nil {
		return errDamagedLinks
	}
	addMoves(moves, more)
	return nil
}

func bytesOf(moves *[2]moveCounts) []byte { return modelfile.Array("", moves[:]).Data }

// tidy leaves what it cannot remove, since that costs only space.
func (x Exchange) tidy(number int, r *round) {
	_ = os.Remove(x.path("model", number))
	for shard := 1; shard <= int(r.Shards); shard++ {
		if _ = os.Remove(x.path("links", number-1, shard)); r.isLast {
			_, _ = os.Remove(x.path("links", number, shard)), os.Remove(x.path("pairs", shard))
		}
	}
	if r.isLast {
		_ = os.Remove(x.path("plan"))
	}
}

func writePacked(path string, write func(io.Writer) error) error {
	return stream.WriteFile(path, func(out *stream.Writer) error {
		out.Verbatim()
		packer := lz4.NewWriter(out)
		if err := packer.Apply(lz4.BlockSizeOption(lz4.Block64Kb), lz4.BlockChecksumOption(true)); err != nil {
			return err
		}
		if err := write(packer); err != nil {
			return err
		}
		return packer.Close()
	})
}

func readPacked(path string, read func(*bufio.Reader) error) error {
	file, err := os.Open(path)
	if err != nil {
		return stream.At(path, 0, err)
	}
	defer func() { _ = file.Close() }()
	return stream.At(path, 0, read(bufio.NewReader(lz4.NewReader(file))))
}
