package table

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"strings"
	"testing"

	"phrasepipe/common/sys/spill"
	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/testkit"
)

// The rules of "das" are apart, and one source side comes before its prefix.
const sample = "das haus\tthe house\t1 0.5\t0-0 1-1\n" +
	"das\tthe\t0.25 0\t0-0\n" +
	"[X,1] des [X,2]\t[X,2] 's [X,1]\t1 1\t1-1\n\n" +
	"das ||| that ||| 1 1 |||\n"

const sparseSample = "das\tthe\t0.5\t0-0\t\tnews 1 formal -0.5\ndas\tthat\t0.25\nhaus\thouse\t1\t\t\tnews 2\n"

func describe(t *Table, source string) (rules []string) {
	node := Root
	for word := range strings.FieldsSeq(source) {
		symbol, known := t.Source.FindString(word)
		if word == "_" {
			symbol, known = Gap, true
		}
		var ok bool
		if node, ok = t.Child(node, symbol); !ok || !known {
			return nil
		}
	}
	for entry := range t.Rules(node, nil) {
		var target []string
		for _, symbol := range entry.Target {
			if symbol < 0 {
				target = append(target, fmt.Sprint("_", ^symbol))
			} else {
				target = append(target, t.Target.String(uint32(symbol)))
			}
		}
		rules = append(rules, fmt.Sprintf("%v %.2f %v", target, entry.Scores, entry.Links))
	}
	return rules
}

func checkSample(t *testing.T, table *Table) {
	t.Helper()
	for source, want := range map[string]string{
		"das haus": "[[the house] [0.00 -0.69] [{0 0} {1 1}]]",
		"das":      "[[the] [-1.39 -100.00] [{0 0}] [that] [0.00 0.00] []]",
		"_ des _":  "[[_1 's _0] [0.00 0.00] [{1 1}]]",
		"_ des":    "[]",
		"haus":     "[]",
	} {
		if got := fmt.Sprint(describe(table, source)); got != want {
			t.Errorf("%s: got %s, want %s", source, got, want)
		}
	}
	if want := (Shape{Scores: 2, MaxGaps: 2, FirstGapLine: 3, FirstUnnormalizedLine: 3}); table.Shape != want {
		t.Errorf("shape %+v, want %+v", table.Shape, want)
	}
}

func compile(t testing.TB, text string, threads int) []byte {
	t.Helper()
	table, err := Load(stream.FromString("table", text), threads)
	testkit.Check(t, err)
	var compiled bytes.Buffer
	testkit.Check(t, table.Write(&compiled))
	return compiled.Bytes()
}

func TestTextAndCompiledFormsAgree(t *testing.T) {
	for _, data := range []string{sample, string(compile(t, sample, 2))} {
		table, err := Open(testkit.WriteFile(t, "table", data), 2)
		testkit.Check(t, err)
		checkSample(t, table)
	}
}

func TestVersion1StillOpens(t *testing.T) {
	table, err := Open(testkit.Fixture("formats/rule-table-v1.bin"), 1)
	testkit.Check(t, err)
	checkSample(t, table)
}

func TestVersion2StillOpens(t *testing.T) {
	table, err := Open(testkit.Fixture("formats/rule-table-v2.bin"), 1)
	testkit.Check(t, err)
	var text strings.Builder
	testkit.Check(t, table.List(&text))
	if text.String() != sparseSample {
		t.Errorf("got %q", text.String())
	}
}

func TestVersion3StillOpens(t *testing.T) {
	table, err := Open(testkit.Fixture("formats/rule-table-v3.bin"), 1)
	testkit.Check(t, err)
	checkSample(t, table)
}

// compileWide pretends that extents can hold no start beyond lastNarrow.
func compileWide(t *testing.T, text string, lastNarrow int) string {
	b := newBuilder("table")
	b.lastNarrow = lastNarrow
	testkit.Check(t, b.read(stream.FromString("table", text), 1))
	var compiled strings.Builder
	testkit.Check(t, b.Table.Write(&compiled))
	return compiled.String()
}

func TestStartsMayWidenAtAnyRule(t *testing.T) {
	for lastNarrow := range 30 {
		compiled := compileWide(t, sample, lastNarrow)
		if wide := strings.Contains(compiled, "rule-table 3"); lastNarrow < 10 && !wide || lastNarrow > 25 && wide {
			t.Errorf("at %d, wide is %v", lastNarrow, wide)
		}
		table, err := Load(stream.FromString("table", compiled), 1)
		testkit.Check(t, err)
		checkSample(t, table)
	}
}

func TestTableWithoutSparseFeaturesIsStillVersion1(t *testing.T) {
	stored, err := os.ReadFile(testkit.Fixture("formats/rule-table-v1.bin"))
	testkit.Check(t, err)
	if !bytes.Equal(stored, compile(t, sample, 1)) {
		t.Error("the bytes differ from the stored table's")
	}
}

func TestBytesDoNotDependOnThreads(t *testing.T) {
	var text strings.Builder
	for i := range 20000 {
		fmt.Fprintf(&text, "s%d s%d\tt%d\t0.5\n", i%977, i%13, i)
	}
	if !bytes.Equal(compile(t, text.String(), 1), compile(t, text.String(), 8)) {
		t.Error("the compiled table differs between 1 and 8 threads")
	}
}

func TestFaultsNameTheirLine(t *testing.T) {
	for text, want := range map[string]string{
		"a\tb\t1 1\nc\td\t1\n":                      "table:2: the rule has 1 scores but line 1 has 2",
		"a\tb\t1\n[X,1]\t[X,1] b\t1\n":              "table:2: the source side is empty or a lone gap",
		"a [X] ||| b [NP] ||| 1 ||| 0-0\n":          "table:1: the rule has a syntactic label",
		"<s> [X] ||| <s> [S] ||| 1 ||| 0-0\n":       "table: the glue grammar lacks",
		"a\t" + strings.Repeat("b ", 300) + "\t1\n": "table:1: a side of the rule is over the limit",
	} {
		if _, err := Load(stream.FromString("table", text), 1); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestMosesBinaryTableIsExplained(t *testing.T) {
	path := testkit.WriteFile(t, "table.minphr", "\x00\x01")
	for _, name := range []string{path, strings.TrimSuffix(path, ".minphr")} {
		if _, err := Open(name, 1); err == nil || !strings.Contains(err.Error(), "give the text table") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func FuzzLoad(f *testing.F) {
	compiled, err := os.ReadFile(testkit.Fixture("formats/rule-table-v1.bin"))
	testkit.Check(f, err)
	f.Add(sample)
	f.Add(sparseSample)
	f.Add(string(compiled))
	f.Fuzz(func(t *testing.T, data string) {
		table, err := Load(stream.FromString("table", data), 1)
		if err != nil {
			if strings.Contains(err.Error(), "internal error") {
				t.Fatal(err)
			}
			return
		}
		testkit.Check(t, table.List(io.Discard))
		for node := range table.extents {
			for entry := range table.Rules(Node(node), nil) {
				for _, link := range entry.Links {
					if int(link.Target) >= len(entry.Target) {
						t.Fatal("a link points outside its rule")
					}
				}
			}
		}
	})
}

func TestSpillingChangesNoByte(t *testing.T) {
	var grouped strings.Builder
	for i := range 30000 {
		fmt.Fprintf(&grouped, "f%d\te%d\t0.5 0.25\t0-0\n", i/3, i)
	}
	for _, text := range []string{grouped.String(), grouped.String() + "f1\tlate\t1 1\n"} {
		var spilled bytes.Buffer
		_, err := compileHolding(stream.FromString("table", text), &spilled, 2, spill.Dir(t.TempDir()), 100)
		testkit.Check(t, err)
		if !bytes.Equal(spilled.Bytes(), compile(t, text, 1)) {
			t.Error("the spilled table differs")
		}
	}
}
