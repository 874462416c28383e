package lexicon

import (
	"strings"
	"testing"

	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/testkit"
)

const general = "bank\tbench\t0.75\t1\t3\nbank\tbank\t0.25\t1\t1\nhaus\thouse\t1\t1\t9\n"

func TestAdaptingByHand(t *testing.T) {
	l, err := Read(stream.FromString("general", general))
	testkit.Check(t, err)
	adapted, err := l.Adapt(stream.FromString("domain", "bank\tbank\t0.75\t1\t6\nbank\tunheard\t0.25\t1\t2\n"))
	testkit.Check(t, err)
	// bank has 8 links to 2 words there.
	expect(t, adapted, "bank", "bank", (6+2*0.25)/10, 1)
	expect(t, adapted, "bank", "bench", 2*0.75/10, 1)
	expect(t, adapted, "haus", "house", 1, 1)
	expect(t, l, "bank", "bank", 0.25, 1)

	if _, err = l.Adapt(stream.FromString("domain", "bank\tbank\t1\t1\n")); err == nil || !strings.HasPrefix(err.Error(), "domain:1: ") {
		t.Errorf("an entry without a count gives %v", err)
	}
}

func FuzzAdaptedAreProbabilities(f *testing.F) {
	l, err := Read(stream.FromString("general", general))
	testkit.Check(f, err)
	f.Add(general + "\tbank\t1\t1\t0\n")
	f.Fuzz(func(t *testing.T, domain string) {
		adapted, err := l.Adapt(stream.FromString("domain", domain))
		if err != nil {
			return
		}
		for source, target := range l.Pairs() {
			if w := adapted.Get(source, target); !(min(w.Forward, w.Backward) > 0 && max(w.Forward, w.Backward) <= 1.001) {
				t.Errorf("got %v", w)
			}
		}
	})
}
