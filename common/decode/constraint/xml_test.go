package constraint

import (
	"fmt"
	"strings"
	"testing"
)

var angles = Markup{Open: "<", Close: ">"}

func TestMarkup(t *testing.T) {
	for line, want := range map[string]string{
		`a < b <3 >`: `[a < b <3 >] [] [] []`,
		`a<n translation="x y||z" prob="1||0">b c</n>d`:           `[a b c d] [{{1 3} 0 [{[x y] 0} {[z] -Inf}]}] [] []`,
		`<n english='a > b' span="1-2"/> a b c`:                   `[a b c] [{{1 3} 0 [{[a > b] 0}]}] [] []`,
		`<n translation=" ">a</n> <b>c</b>`:                       `[a c] [{{0 1} 0 [{[] 0}]}] [] []`,
		`a <zone> b <wall /> c </zone> <wall>d e</wall>`:          `[a b c d e] [] [{1 3}] [2 3 4 5]`,
		`<zone><n translation="&quot;x&quot;">a</n> b</zone> c d`: `[a b c d] [{{0 1} 0 [{[&quot;x&quot;] 0}]}] [{0 2}] []`,
	} {
		words, set, err := angles.Parse(line)
		if got := fmt.Sprint(words, set.Terms, set.Zones, set.Walls); err != nil || got != want {
			t.Errorf("%s: got %s, %v; want %s", line, got, err, want)
		}
	}
}

func TestBadMarkup(t *testing.T) {
	for line, want := range map[string]string{
		`<b> a`:                                 "never closed",
		`<a> <b> c </a> </b>`:                   "not the last one open",
		`<n translation=x> a </n>`:              "is not a tag",
		`<n translation="x||y" prob="1">a</n>`:  "2 translations but 1 probabilities",
		`<n translation="x" prob="-0.5"> a</n>`: "the probability",
		`<n translation="x"/> a`:                "holds no word",
		`<n translation="x" span="1-2"/> a`:     "not within the sentence",
		`<zone></zone>`:                         "holds no word",
		`<weight-overwrite weights="LM0= 1"/>`:  "not supported",
	} {
		if _, _, err := angles.Parse(line); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", line, err, want)
		}
	}
}

func TestOverlappingTerms(t *testing.T) {
	plan, dropped, err := Set{Terms: []Term{
		Force(0, 3, Inclusive, "optional"), Force(1, 2, Exclusive, "short"), Force(1, 3, Constraint, "long"),
		Force(1, 3, Constraint, "too"), Force(2, 4, Exclusive, "late"), Force(3, 5, Inclusive, "a"), Force(4, 5, Inclusive, "b"),
	}}.Plan(5)
	want := "[{{1 3} 1 [{[long] 0} {[too] 0}]} {{3 5} 2 [{[a] 0}]} {{4 5} 2 [{[b] 0}]}] 3"
	if got := fmt.Sprint(plan.Terms, len(dropped)); err != nil || got != want {
		t.Errorf("got %s, %v; want %s", got, err, want)
	}
}

func FuzzMarkup(f *testing.F) {
	f.Add(`a <zone><n translation="x||y" prob="0.5||1" span="0-1">b</n> <wall/> c</zone>`)
	f.Fuzz(func(t *testing.T, line string) {
		words, set, err := angles.Parse(line)
		if err != nil {
			return
		}
		if _, _, err := set.Plan(len(words)); err != nil {
			t.Fatalf("what was read cannot be planned: %v", err)
		}
	})
}
