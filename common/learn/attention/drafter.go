package attention

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"phrasepipe/common/sys/simd"
	"phrasepipe/common/text/subword"
)

const (
	// draftsEachWay is the size of the beam.
	draftsEachWay = 8
	// leastShare is the least probability of a piece that is tried.
	leastShare = 0.005
)

// drafter translates with the network alone, by beam search. It keeps each row's keys and
// values, so that a longer prefix costs only its last piece.
type drafter struct {
	pass
	model  *Model
	cutter subword.Cutter
	batch  batch
	// For each layer, the keys and values of the source's rows, and of the prefixes'.
	crossed, kept [][]float32
}

// prefix is the start of a translation.
type prefix struct {
	pieces []piece
	rows   []int32 // among the kept ones, for the start and each piece but the last
	score  float64
}

// NewDrafter makes one goroutine's function that translates a sentence several times, from
// each end. It gives nothing for a sentence that the network cannot read whole.
func (m *Model) NewDrafter() func(sentence []string) [][]string { return m.newDrafter().draft }

func (m *Model) newDrafter() *drafter {
	layers := len(m.network.decoder)
	return &drafter{pass: pass{network: m.network}, model: m, cutter: m.cutter(source), crossed: make([][]float32, layers), kept: make([][]float32, layers)}
}

func (d *drafter) draft(sentence []string) (drafts [][]string) {
	if !d.read(sentence) {
		return nil
	}
	for _, t := range tasks {
		if t.output != target {
			continue
		}
		for _, p := range d.search(t) {
			var text strings.Builder
			for i := range p.pieces {
				text.Write(d.model.pieces.Bytes(d.batch.pieceAt(p.pieces, i, t.rightToLeft)))
			}
			drafts = append(drafts, strings.Fields(text.String()))
		}
	}
	return drafts
}

// read encodes a sentence, unless it is empty or too long.
func (d *drafter) read(sentence []string) bool {
	var pieces []piece
	for _, word := range sentence {
		pieces = d.cutter.Append(pieces, []byte(word))
	}
	if len(pieces) == 0 || len(pieces) > MaxPieces {
		return false
	}
	d.batch.reset(d.model.end())
	d.batch.encode(pieces, source)
	encoded := d.encode(&d.batch).values
	for i, l := range d.decoder {
		d.crossed[i] = append(d.crossed[i][:0], d.times(encoded, l.crossKeyValue).Data...)
	}
	return true
}

// search returns whole translations. Each takes its place in the beam with it.
func (d *drafter) search(t task) (finished []prefix) {
	type option struct {
		from  *prefix
		next  piece
		score float64
	}
	for i := range d.kept {
		d.kept[i] = d.kept[i][:0]
	}
	first, end := d.outputs(target)
	beam := []prefix{{}}
	for range min(MaxPieces, 3*len(d.batch.encoded)+10) { // a weak model may repeat itself for ever
		var options []option
		shares := d.step(t, beam)
		for i := range beam {
			for j, share := range shares.Row(i)[:end-first] {
				if share >= leastShare {
					options = append(options, option{&beam[i], piece(first + j), beam[i].score + math.Log(float64(share))})
				}
			}
		}
		slices.SortStableFunc(options, func(a, b option) int { return cmp.Compare(b.score, a.score) })
		beam = nil
		for _, o := range options[:min(len(options), draftsEachWay-len(finished))] {
			if o.next == d.model.end() {
				finished = append(finished, prefix{pieces: o.from.pieces, score: o.score})
			} else {
				beam = append(beam, prefix{append(slices.Clip(o.from.pieces), o.next), slices.Clip(o.from.rows), o.score})
			}
		}
		if len(beam) == 0 {
			break
		}
	}
	return finished
}

// step is the decoder's half of pass.forward, for one new row of each prefix. It gives the
// probabilities of their next pieces.
func (d *drafter) step(t task, beam []prefix) simd.Matrix {
	d.used = 0
	inputs, own := make([]input, len(beam)), make([]span, len(beam))
	for i := range beam {
		p := &beam[i]
		p.rows = append(p.rows, int32(len(d.kept[0])/(2*d.width)+i))
		inputs[i], own[i] = t.input(d.batch.pieceAt(p.pieces, len(p.pieces)-1, false), len(p.pieces)), span{i, i + 1, p.rows}
	}
	crossing := []span{{0, len(beam), d.batch.whole[0].keys}}
	y := d.embed(inputs)
	for i, l := range d.decoder {
		in, _ := d.normalize(y)
		d.kept[i] = append(d.kept[i], d.times(in, l.keyValue).Data...)
		d.attendKept(y, in, d.kept[i], attention{query: l.query, mix: l.mix, distances: l.distances, spans: own, causal: true})
		in, _ = d.normalize(y)
		d.attendKept(y, in, d.crossed[i], attention{query: l.crossQuery, mix: l.crossMix, spans: crossing})
		d.feedForward(y, l)
	}
	return d.shares(target, d.times(d.normalized(y).values, d.exits[t.number]), make([]float32, len(beam)))
}

// attendKept is attend, with the keys and values at hand.
func (d *drafter) attendKept(y states, in simd.Matrix, keyValues []float32, a attention) {
	queries, found := d.times(in, a.query), d.matrix(in.Rows, d.width)
	for _, s := range a.spans {
		mark := d.used
		d.attendSpan(&a, s, queries, simd.Shape(keyValues, len(keyValues)/(2*d.width), 2*d.width), found)
		d.used = mark
	}
	d.addTimes(y, found, a.mix)
}
