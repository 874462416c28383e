package decoder

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
)

// topBlock is the longest end of an order that binary swaps can merge into one span.
func topBlock(order []span) span {
	for len(order) > 0 && !separable(order) {
		order = order[1:]
	}
	if len(order) == 0 {
		return span{}
	}
	block := order[0]
	for _, s := range order {
		block = span{min(block.start, s.start), max(block.end, s.end)}
	}
	return block
}

// mslr is the column of mono, swap, left or right.
func mslr(previous, next span) int {
	return slices.Index([]bool{next.start == previous.end, next.end == previous.start, next.start < previous.start, true}, true)
}

// Every order of five words is listed, and every score is 1/e, so the values count orientations.
func TestOrientationsOfEveryOrder(t *testing.T) {
	for _, kind := range []string{"hier-mslr", "phrase-mslr", "hier-msd", "wbe-leftright"} {
		columns := map[string][]int{"mslr": {0, 1, 2, 3}, "msd": {0, 1, 2, 2}, "leftright": {0, 1, 1, 0}}[strings.Split(kind, "-")[1]]
		width := 1 + slices.Max(columns)
		scores := strings.Repeat(fmt.Sprint(" ", 1/math.E), 2*width)
		model := loadFiles(t, map[string]string{
			"rules": "0\t0\t1\n", "reordering": "0\t0\t" + scores + "\n",
			"moses.ini": "[stack]\n0\n[beam-threshold]\n0\n[feature]\nPhraseDictionaryMemory name=TM path=rules\nLexicalReordering name=R path=reordering type=" +
				kind + "-bidirectional-fe default-scores=" + strings.ReplaceAll(scores[1:], " ", ",") + "\n[weight]\nTM= 1\nR= " + strings.Join(strings.Fields("1 2 3 4 5 6 7 8")[:2*width], " "),
		})
		hyps := translate(t, model.NewWorker(Request{K: 200}), []byte("0 1 2 3 4"), "")
		if len(hyps) != 120 || hyps[0].Score != translate(t, model.NewWorker(Request{K: 1}), []byte("0 1 2 3 4"), "")[0].Score {
			t.Fatalf("%s: %d orders, or the best differs from the first", kind, len(hyps))
		}
		for _, hyp := range hyps {
			want := make([]float64, 2*width)
			var order []span
			for word := range strings.FieldsSeq(hyp.Text) {
				next, last := span{int(word[0] - '0'), int(word[0]-'0') + 1}, topBlock(order[max(0, len(order)-1):])
				backward, forward := mslr(last, next), mslr(last, next)
				if strings.HasPrefix(kind, "hier") {
					backward = mslr(topBlock(order), next)
					if forward == 3 && !slices.Contains(order, span{last.end, last.end + 1}) || forward == 2 && !slices.Contains(order, span{last.start - 1, last.start}) {
						forward = 3 - forward
					}
				}
				if want[columns[backward]]--; len(order) > 0 {
					want[width+columns[forward]]--
				}
				order = append(order, next)
			}
			if got := hyp.Feature("R"); fmt.Sprintf("%.2f", got) != fmt.Sprintf("%.2f", want) {
				t.Fatalf("%s, %s: got %v, want %v", kind, hyp.Text, got, want)
			}
		}
	}
}
