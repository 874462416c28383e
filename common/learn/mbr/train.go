package mbr

import (
	"slices"
	"strings"

	"phrasepipe/common/eval/metric"
	"phrasepipe/common/format/kbest"
	"phrasepipe/common/learn/lengthguard"
	"phrasepipe/common/sys/parallel"
	"phrasepipe/common/sys/stream"
)

// spreads are the typical spreads of the scaled scores that are tried. Unlike
// the scales themselves, they suit any system.
var spreads = []float64{0.25, 0.354, 0.5, 0.707, 1, 1.41, 2, 2.83, 4, 5.66, 8, 11.3, 16}

// boosts are the weights tried for each one of several systems.
var boosts = []float64{0.5, 2, 4}

// Trained is the outcome of Train.
type Trained struct {
	Settings
	Before, After float64 // the metric of the best system's own choices, and of MBR's
}

// Train chooses the scales, and the weights of several systems, that score best
// on sentences[i][system]. Each scale is judged with its neighbours, since a
// lone peak is noise. If none beats the best system, that system's order is kept.
func Train(settings Settings, sentences [][]*kbest.List, plain metric.Metric, references [][]string, threads int) (Trained, error) {
	m := lengthguard.Metric{Metric: plain}
	systems := len(settings.Systems)
	grid := weighings(typicalSpreads(sentences, systems))
	totals, err := scoreGrid(settings, sentences, grid, m, m.Prepare(references), threads)
	if err != nil {
		return Trained{}, err
	}
	gains := make([]float64, len(totals))
	for i, total := range totals {
		gains[i] = metric.Gain(m, total)
	}
	smoothed := make([]float64, len(grid))
	for i := range grid {
		row := i - i%len(spreads)
		for offset, share := range []float64{1, 2, 3, 2, 1} {
			smoothed[i] += share / 9 * gains[min(max(i+offset-2, row), row+len(spreads)-1)]
		}
	}
	best := slices.Index(smoothed, slices.Max(smoothed))
	alone := gains[len(grid):]
	bestAlone := slices.Index(alone, slices.Max(alone))
	settings.Systems, settings.KeepOrder = grid[best], -1
	if smoothed[best] <= alone[bestAlone]+1e-9 {
		settings.KeepOrder = bestAlone
	}
	return Trained{settings, m.PlainScore(totals[len(grid)+bestAlone]), m.PlainScore(totals[best])}, nil
}

// typicalSpreads is each system's median spread, over its lists that have one.
func typicalSpreads(sentences [][]*kbest.List, systems int) []float64 {
	typical := slices.Repeat([]float64{1}, systems)
	for system := range typical {
		var all []float64
		for _, lists := range sentences {
			if hyps := lists[system].Hyps; len(hyps) > 1 {
				all = append(all, spread(hyps))
			}
		}
		if slices.Sort(all); len(all) > 0 {
			typical[system] = all[len(all)/2]
		}
	}
	return typical
}

// weighings has a row of all spreads for equal weights, then one for each boost.
func weighings(typical []float64) (grid [][]System) {
	addRow := func(boosted int, boost float64) {
		for _, spread := range spreads {
			systems := make([]System, len(typical))
			for i := range systems {
				systems[i] = System{Scale: min(spread/typical[i], MaxSetting), Weight: 1}
			}
			systems[boosted].Weight = boost
			grid = append(grid, systems)
		}
	}
	if addRow(0, 1); len(typical) > 1 {
		for system := range typical {
			for _, boost := range boosts {
				addRow(system, boost)
			}
		}
	}
	return grid
}

// scoreGrid sums the statistics of each weighing's choices, then of each
// system's first hypotheses.
func scoreGrid(settings Settings, sentences [][]*kbest.List, grid [][]System, m metric.Metric, scorer metric.Scorer, threads int) ([]metric.Stats, error) {
	decoders, chosen := make([]*Decoder, threads), make([][]metric.Stats, len(sentences))
	err := parallel.For(threads, len(sentences), func(worker, i int) error {
		if decoders[worker] == nil {
			decoders[worker] = NewDecoder(settings)
		}
		known := map[string]metric.Stats{}
		for _, text := range decoders[worker].choices(sentences[i], grid) {
			if known[text] == nil {
				known[text] = make(metric.Stats, m.Size())
				scorer.Stats(known[text], i, text)
			}
			chosen[i] = append(chosen[i], known[text])
		}
		return nil
	})
	totals := metric.NewTable(m, len(grid)+len(settings.Systems))
	for _, row := range chosen {
		for i, stats := range row {
			totals[i].Add(stats)
		}
	}
	return totals, err
}

func (d *Decoder) choices(lists []*kbest.List, grid [][]System) []string {
	d.load(lists)
	texts := make([]string, len(grid))
	for i, gains := range d.gains(lists, grid) {
		if len(gains) > 0 {
			texts[i] = d.hyps[slices.Index(gains, slices.Max(gains))].Text
		}
	}
	for _, list := range lists {
		texts = append(texts, list.Best())
	}
	return texts
}

// ReadSentences reads each system's lists for Train, keeping only what it needs, and
// matches them to the references by their ids. It returns the sentences that every
// system has a list for, with their references.
func ReadSentences(inputs []*stream.Reader, references [][]string, referenceName string, warn func(string)) (sentences [][]*kbest.List, matched [][]string, err error) {
	var parser kbest.Parser
	all := make([][]*kbest.List, len(references))
	for _, in := range inputs {
		matcher := kbest.NewMatcher(kbest.NewReader(in), len(references), referenceName)
		for {
			record, ok, err := matcher.NextRecord()
			if err != nil {
				return nil, nil, err
			} else if !ok {
				break
			}
			lists, err := parser.ParseAll([]kbest.Record{record})
			if err != nil {
				return nil, nil, err
			}
			for i, h := range lists[0].Hyps {
				lists[0].Hyps[i] = kbest.Hyp{Text: strings.Clone(h.Text), Score: h.Score}
			}
			all[record.Sentence] = append(all[record.Sentence], lists[0])
		}
		if warning := matcher.Warning(); warning != "" {
			warn(warning)
		}
	}
	for sentence, lists := range all {
		if len(lists) == len(inputs) {
			sentences, matched = append(sentences, lists), append(matched, references[sentence])
		}
	}
	return sentences, matched, nil
}
