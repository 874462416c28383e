// Package strict finds the noise in a parallel corpus that lengths alone do not show.
// It learns what it needs from a sample of the corpus itself, so it serves any two
// languages, raw or tokenized, as long as most pairs are good.
package strict

import (
	"slices"

	"phrasepipe/common/sys/spill"
)

// Fault is what is wrong with a pair.
type Fault int

// The faults, in the order that they are looked for.
const (
	None Fault = iota
	Mojibake
	NearCopy
	Reversed
	WrongLanguage
	DifferentNumbers
	CutShort
	Faults // their number
)

const (
	// LeastPairs is how many different pairs it takes to learn languages and cuts.
	LeastPairs = 200
	// Memory is the most that a Model and its learning take.
	Memory = 40 << 20
)

// The log odds above which a pair has a fault. A side is not in the wrong language
// on the strength of one word, which gives at most 3.9.
const (
	copyOdds     = 4
	reversedOdds = 3
	swappedOdds  = 4.2
	thirdOdds    = 5
	cutOdds      = 1.5
)

// Model is what has been learned of a corpus. Any number of goroutines may use it,
// each through a Judge of its own.
type Model struct {
	// Allowed faults are not looked for.
	Allowed [Faults]bool

	sample    *sample
	copies    copyModel
	languages *languages
	cuts      *cutModel
}

// Learn studies a corpus of pairs that has size bytes.
func Learn(lines *spill.Lines, size int64, threads int) (*Model, error) {
	s, err := drawSample(lines, size)
	m := &Model{sample: s, copies: learnCopies(s)}
	if err != nil || len(s.texts) < LeastPairs {
		return m, err
	}
	if m.languages, err = learnLanguages(s, threads); err != nil {
		return nil, err
	}
	// Cuts are the hardest to see, so they are learned from pairs with no other fault.
	judge := m.NewJudge()
	s.texts = slices.DeleteFunc(s.texts, func(texts [2][]byte) bool {
		fault, _ := judge.Judge(texts[0], texts[1])
		return fault != None
	})
	if len(s.texts) >= LeastPairs/2 {
		m.cuts, err = learnCuts(s, threads)
	}
	return m, err
}

// IsComplete is false if the corpus had too few good pairs. Wrong languages,
// reversed pairs and cuts may then be missed.
func (m *Model) IsComplete() bool { return m.cuts != nil }

// Judge finds faults, for one goroutine.
type Judge struct {
	*Model
	pair   pair
	scorer *languageScorer
}

// NewJudge makes a Judge.
func (m *Model) NewJudge() *Judge { return &Judge{Model: m, scorer: m.languages.newScorer()} }

// Judge gives the first fault of a pair, and the rawtext.Key of each side.
func (j *Judge) Judge(source, target []byte) (Fault, [2]uint64) {
	j.pair.read(source, target)
	return j.fault(&j.pair), [2]uint64{j.pair[0].key, j.pair[1].key}
}

func (j *Judge) fault(p *pair) Fault {
	_, sampled := j.sample.keys.Find(p.key())
	if !j.Allowed[Mojibake] && p.hasMojibake() {
		return Mojibake
	}
	if j.copies.isNearCopy(p, sampled) {
		if j.Allowed[NearCopy] { // it would only fail again, for its language
			return None
		}
		return NearCopy
	}
	if fault := j.languageFault(p); fault != None && !j.Allowed[fault] {
		return fault
	}
	if !j.Allowed[DifferentNumbers] && j.numbersDiffer(p) {
		return DifferentNumbers
	}
	if !j.Allowed[CutShort] && j.cuts != nil && max(j.cuts.logOdds(p, 0, sampled), j.cuts.logOdds(p, 1, sampled)) > cutOdds {
		return CutShort
	}
	return None
}

func (j *Judge) languageFault(p *pair) Fault {
	if j.languages == nil {
		return None
	}
	switch source, target := j.scorer.judge(0, &p[0]), j.scorer.judge(1, &p[1]); {
	case min(source.swapped, target.swapped) > 0 && source.swapped+target.swapped > reversedOdds:
		return Reversed
	case max(source.swapped, target.swapped) > swappedOdds || max(source.third, target.third) > thirdOdds:
		return WrongLanguage
	}
	return None
}

func (j *Judge) numbersDiffer(p *pair) bool {
	// If one pair in so many has a number on one side only, that is the corpus's habit.
	const habit = 20
	finding := compareNumbers(p)
	return finding == numbersConflict || finding == numberAlone && j.sample.numbersAlone*habit < j.sample.keys.Len()
}
