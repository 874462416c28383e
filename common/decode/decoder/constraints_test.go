package decoder

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"phrasepipe/common/decode/constraint"
	"phrasepipe/common/format/corpus"
	"phrasepipe/common/format/kbest"
	"phrasepipe/common/sys/testkit"
)

// The enumerator here builds whole derivations with their links, and judges the
// order of their words afterwards. Every source word of its rules is linked.

type linked struct {
	words []string
	from  [][]int // by word: its source positions
	score float64
}

func (d linked) then(next linked) linked {
	return linked{slices.Concat(d.words, next.words), slices.Concat(d.from, next.from), d.score + next.score}
}

func product(firsts, seconds []linked) (all []linked) {
	for _, first := range firsts {
		for _, second := range seconds {
			all = append(all, first.then(second))
		}
	}
	return all
}

type constrainedEnumerator struct {
	enumerator
	set constraint.Set
}

// partner is the target word that a rule's source symbol is linked to.
func partner(r toyRule, i int) int {
	var words []int
	for j, symbol := range r.target {
		if !isGap(symbol) {
			words = append(words, j)
		}
	}
	return words[(i+int(100*r.probability))%len(words)]
}

func loadConstrained(t *testing.T, random *rand.Rand, search string) (*constrainedEnumerator, *Model) {
	t.Helper()
	toy := newToyModel(random, search)
	for range 12 {
		toy.addRule(random, search)
	}
	files := toy.files()
	files["rules"] = ""
	for _, r := range toy.rules {
		files["rules"] += strings.NewReplacer("1", "[X,1]", "2", "[X,2]").Replace(strings.Join(r.source, " ")+"\t"+strings.Join(r.target, " ")) + fmt.Sprintf("\t%v\t", r.probability)
		for i, symbol := range r.source {
			if !isGap(symbol) {
				files["rules"] += fmt.Sprintf("%d-%d ", i, partner(r, i))
			}
		}
		files["rules"] += "\n"
	}
	files["moses.ini"] = "[search-algorithm]\n" + search + "\n[stack]\n0\n[cube-pruning-pop-limit]\n0\n[beam-threshold]\n0\n" +
		"[feature]\nPhraseDictionaryMemory name=TM path=rules table-limit=0\nKENLM name=LM path=lm\n[weight]\nTM= 1\nLM= 1\n"
	return &constrainedEnumerator{enumerator: enumerator{toyModel: toy, rules: toy.rules}}, loadFiles(t, files)
}

// draw makes terms that do not overlap and have no target word in common.
func (e *constrainedEnumerator) draw(random *rand.Rand, length int, targets []string) {
	e.input, e.set = randomWords(random, toySource, length, length), constraint.Set{}
	for start := random.IntN(3); start < length && len(targets) > 0; start += 2 + random.IntN(3) {
		term := constraint.Force(start, min(length, start+1+random.IntN(2)), constraint.Mode(random.IntN(4)%3), targets[0])
		if term.Translations[0].LogProbability = -3 * random.Float64(); random.IntN(3) == 0 {
			term.Translations = append(term.Translations, constraint.Translation{Words: []string{"p", "q"}, LogProbability: -random.Float64()})
		}
		if random.IntN(4) > 0 {
			e.set.Terms, targets = append(e.set.Terms, term), targets[1:]
		}
	}
	splitsTerm := func(at int) bool {
		return slices.ContainsFunc(e.set.Terms, func(t constraint.Term) bool { return t.Start < at && at < t.End })
	}
	for range random.IntN(2 + length/4) {
		start := random.IntN(length - 1)
		if end := start + 2 + random.IntN(min(60, length-start-1)); !splitsTerm(start) && !splitsTerm(end) {
			e.set.Zones = append(e.set.Zones, constraint.Span{Start: start, End: end})
		}
	}
	if at := 1 + random.IntN(length-1); random.IntN(3) == 0 && !splitsTerm(at) {
		e.set.Walls = []int{at}
	}
	if random.IntN(4) == 0 {
		e.set.Reserved = []string{"x"}
	}
}

// ordered judges the translation of a span, between the rest of the sentence in order.
func (e *constrainedEnumerator) ordered(d linked, s span) bool {
	var sequence [][]int
	for position := range e.input {
		if position == s.start {
			sequence = append(sequence, d.from...)
		} else if position < s.start || position >= s.end {
			sequence = append(sequence, []int{position})
		}
	}
	extent := func(start, end int) (first, last int) {
		first, last = len(sequence), -1
		for i, from := range sequence {
			if slices.ContainsFunc(from, func(p int) bool { return start <= p && p < end }) {
				first, last = min(first, i), i
			}
		}
		return first, last
	}
	for _, zone := range e.set.Zones {
		first, last := extent(zone.Start, zone.End)
		for i := first + 1; i < last; i++ {
			if slices.ContainsFunc(sequence[i], func(p int) bool { return p < zone.Start || p >= zone.End }) {
				return false
			}
		}
	}
	for _, at := range e.set.Walls {
		scope := constraint.Span{End: len(e.input)}
		for _, zone := range e.set.Zones {
			if zone.Start < at && at < zone.End && zone.Len() < scope.Len() {
				scope = zone
			}
		}
		_, lastLeft := extent(scope.Start, at)
		if firstRight, _ := extent(at, scope.End); firstRight < lastLeft {
			return false
		}
	}
	return true
}

func positions(start, end int) (all []int) {
	for ; start < end; start++ {
		all = append(all, start)
	}
	return all
}

// place gives the source positions of a rule's target words, or false if a term forbids the rule.
func (e *constrainedEnumerator) place(r toyRule, s span, gaps []span) ([][]int, bool) {
	from, position := make([][]int, len(r.target)), s.start
	var own []int
	for i, symbol := range r.source {
		if isGap(symbol) {
			position = gaps[symbol[0]-'1'].end
			continue
		}
		from[partner(r, i)], own = append(from[partner(r, i)], position), append(own, position)
		position++
	}
	var forced []string
	for _, term := range e.set.Terms {
		inTerm := func(p int) bool { return term.Start <= p && p < term.End }
		count := len(own) - len(slices.DeleteFunc(slices.Clone(own), inTerm))
		if count == 0 || term.Mode == constraint.Inclusive {
			continue
		}
		word := term.Translations[0].Words[0]
		at := slices.Index(r.target, word)
		if term.Mode == constraint.Exclusive || count < term.Len() || at < 0 || slices.Contains(r.target[at+1:], word) {
			return nil, false
		}
		for j := range from {
			from[j] = slices.DeleteFunc(from[j], inTerm)
		}
		from[at], forced = positions(term.Start, term.End), append(forced, word)
	}
	return from, e.set.Reserved == nil || !slices.Contains(r.target, "x") || slices.Contains(forced, "x")
}

// cover is every way for one rule to cover a span. Without below, only phrases do.
func (e *constrainedEnumerator) cover(s span, below func(span) []linked) (all []linked) {
	alone := false
	for _, r := range e.rules {
		for _, gaps := range e.matches(r.source, s) {
			from, allowed := e.place(r, s, gaps)
			if !allowed || below == nil && len(gaps) > 0 {
				continue
			}
			ways, outline := []linked{{score: math.Log(r.probability)}}, linked{}
			for j, symbol := range r.target {
				if isGap(symbol) {
					ways = product(ways, below(gaps[symbol[0]-'1']))
					outline = outline.then(inOrder(gaps[symbol[0]-'1']))
				} else {
					ways = product(ways, []linked{{words: []string{symbol}, from: from[j : j+1]}})
					outline.from = append(outline.from, from[j])
				}
			}
			if alone = true; e.ordered(outline, s) {
				all = append(all, ways...)
			}
		}
	}
	for _, term := range e.set.Terms {
		exact := term.Start == s.start && term.End == s.end
		alone = alone || exact || term.Binding() && term.Start <= s.start && s.start < term.End
		for i := 0; exact && i < len(term.Translations); i++ {
			words := term.Translations[i].Words
			all = append(all, linked{words, slices.Repeat([][]int{positions(s.start, s.end)}, len(words)), term.Translations[i].LogProbability})
		}
	}
	if !alone && s.end == s.start+1 {
		all = append(all, linked{words: e.input[s.start:s.end], from: [][]int{{s.start}}})
	}
	return all
}

// inOrder stands for any translation of the spans, each of which is judged alone.
func inOrder(spans ...span) (d linked) {
	for _, s := range spans {
		for position := s.start; position < s.end; position++ {
			d.from = append(d.from, []int{position})
		}
	}
	return d
}

func (e *constrainedEnumerator) bottomUp(s span) []linked { return e.cover(s, e.bottomUp) }

func (e *constrainedEnumerator) glued(end int) (all []linked) {
	if end == 0 {
		return []linked{{}}
	}
	for middle := range end {
		all = append(all, product(e.glued(middle), e.bottomUp(span{middle, end}))...)
	}
	return all
}

func (e *constrainedEnumerator) topDown(s span) []linked {
	if s.start == s.end {
		return []linked{{}}
	}
	var all []linked
	for start := s.start; start < s.end; start++ {
		for end := start + 1; end <= s.end && (span{start, end}) != s; end++ {
			phrases := e.cover(span{start, end}, nil)
			if len(phrases) == 0 {
				continue
			}
			left, right := span{s.start, start}, span{end, s.end}
			for _, rest := range [][2]span{{left, right}, {right, left}} {
				if e.ordered(inOrder(span{start, end}, rest[0], rest[1]), s) {
					all = append(all, product(phrases, product(e.topDown(rest[0]), e.topDown(rest[1])))...)
				}
			}
		}
	}
	return append(all, e.cover(s, e.topDown)...)
}

// permuted is the phrase-based derivations of the words not in done. A phrase that
// lies across the start of a zone must open it, and one across its end close it.
func (e *constrainedEnumerator) permuted(done []int) (all []linked) {
	if len(done) == len(e.input) {
		return []linked{{}}
	}
	for start := range e.input {
		for end := start + 1; end <= len(e.input) && !slices.Contains(done, end-1); end++ {
			next := slices.Concat(done, positions(start, end))
			whole := linked{}
			for _, position := range next {
				whole.from = append(whole.from, []int{position})
			}
			if len(next) == len(e.input) && !e.ordered(whole, span{0, len(e.input)}) {
				continue
			}
			if phrases := e.cover(span{start, end}, nil); len(phrases) > 0 {
				all = append(all, product(phrases, e.permuted(next))...)
			}
		}
	}
	return all
}

// checkConstraints reads a hypothesis as a user would, by its text and links.
func (e *constrainedEnumerator) checkConstraints(t *testing.T, hyp kbest.Hyp) {
	t.Helper()
	links, err := corpus.ParseLinks(nil, []byte(hyp.Links))
	testkit.Check(t, err)
	d := linked{words: strings.Fields(hyp.Text)}
	d.from = make([][]int, len(d.words))
	for _, link := range links {
		d.from[link.Target] = append(d.from[link.Target], int(link.Source))
	}
	for _, term := range e.set.Terms {
		var got []string
		for i, from := range d.from {
			if slices.Equal(from, positions(term.Start, term.End)) {
				got = append(got, d.words[i])
			}
		}
		if term.Binding() && !slices.ContainsFunc(term.Translations, func(want constraint.Translation) bool { return slices.Equal(got, want.Words) }) {
			t.Fatalf("%q with links %s has %q for the term %v", hyp.Text, hyp.Links, got, term)
		}
	}
	if !e.ordered(d, span{0, len(e.input)}) {
		t.Fatalf("%q with links %s breaks the zones %v or the walls %v", hyp.Text, hyp.Links, e.set.Zones, e.set.Walls)
	}
}

func TestConstraintsMatchBruteForce(t *testing.T) {
	const k = 40
	for _, search := range searches {
		for seed := range uint64(12) {
			random := rand.New(rand.NewPCG(seed, 7))
			e, model := loadConstrained(t, random, search)
			worker := model.NewWorker(Request{K: k})
			for range 12 {
				e.draw(random, 3+random.IntN(2), toyTarget)
				var all []linked
				switch search {
				case "chart":
					all = e.glued(len(e.input))
				case "left-to-right":
					all = e.topDown(span{0, len(e.input)})
				default:
					all = e.permuted(nil)
				}
				best := map[string]float64{}
				for _, d := range all {
					text, score := strings.Join(d.words, " "), d.score+e.logProbability(d.words)
					if known, seen := best[text]; !seen || score > known {
						best[text] = score
					}
				}
				t.Run(fmt.Sprint(search, e.input, e.set), func(t *testing.T) {
					list, err := worker.TranslateWords(0, e.input, e.set)
					testkit.Check(t, err)
					checkScores(t, list.Hyps, slices.Collect(maps.Values(best)), k)
					for _, hyp := range list.Hyps {
						e.checkConstraints(t, hyp)
					}
				})
			}
		}
	}
}

func TestConstraintsSurvivePruningAndPieces(t *testing.T) {
	for _, search := range searches {
		for seed := range uint64(4) {
			random := rand.New(rand.NewPCG(seed, 8))
			e, model := loadConstrained(t, random, search)
			model.search.StackSize, model.search.PopLimit, model.search.Beam, model.search.DistortionLimit = 2, 4, 3, 3
			veteran := model.NewWorker(Request{K: 5})
			for _, length := range []int{6, 9, 12, 15, 20, 25, 330} {
				e.draw(random, length, slices.Repeat(toyTarget, length))
				list, err := veteran.TranslateWords(0, e.input, e.set)
				testkit.Check(t, err)
				fresh, _ := model.NewWorker(Request{K: 5}).TranslateWords(0, e.input, e.set)
				if len(list.Hyps) == 0 || fmt.Sprint(list) != fmt.Sprint(fresh) {
					t.Fatalf("%s, %v: a used worker gives %v, a new one %v", search, e.set, list, fresh)
				}
				for _, hyp := range list.Hyps {
					e.checkConstraints(t, hyp)
				}
			}
		}
	}
}

func TestEqualTermsFollowTheLinksOfARule(t *testing.T) {
	model := loadFiles(t, map[string]string{
		"rules":     "%s of %s\t%s no %s\t1\t0-2 1-1 2-0\nof\tof %s\t1\t0-0\n",
		"moses.ini": "[feature]\nPhraseDictionaryMemory name=TM path=rules\nUnknownWordPenalty name=U\n[weight]\nTM= 1\nU= 1\n[distortion-limit]\n0\n[beam-threshold]\n0\n",
	})
	list, err := model.NewWorker(Request{K: 9, Unknown: true}).TranslateWords(0, []string{"%s", "of", "%s"}, constraint.Set{
		Terms:    []constraint.Term{constraint.Force(0, 1, constraint.Constraint, "%s"), constraint.Force(2, 3, constraint.Constraint, "%s")},
		Reserved: []string{"%s"},
	})
	testkit.Check(t, err)
	var got []string
	for _, hyp := range list.Hyps {
		got = append(got, fmt.Sprint(hyp.Text, "/", hyp.Links, Unknown(&hyp)))
	}
	if want := []string{"%s no %s/0-2 1-1 2-0[]", "%s of %s/0-0 1-1 2-2[1]"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
