package modelfile

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"phrasepipe/common/sys/stream"
	"phrasepipe/common/sys/testkit"
)

var toy = Format{Kind: "toy", Version: 2}

func save(t testing.TB, format Format) []byte {
	t.Helper()
	var data bytes.Buffer
	testkit.Check(t, format.Write(&data, Array("odd", []byte("abc")), Array[uint32]("none", nil), Array("numbers", []float64{1, 2.5})))
	return data.Bytes()
}

func load(data []byte) (*File, error) { return toy.Load(stream.FromString("model", string(data))) }

func TestRoundTrip(t *testing.T) {
	file, err := toy.Open(testkit.WriteFile(t, "model", string(save(t, Format{"toy", 1}))))
	testkit.Check(t, err)
	if !slices.Equal(Get[float64](file, "numbers"), []float64{1, 2.5}) || len(Get[uint32](file, "none")) != 0 || file.Err() != nil || file.Version != 1 {
		t.Errorf("the sections changed: %v", file.Err())
	}
	if Get[uint32](file, "odd") != nil || file.Err() == nil {
		t.Error("three bytes passed for an array of uint32")
	}
}

func TestEveryCutAndFlipIsRefused(t *testing.T) {
	data := save(t, toy)
	for i := range data {
		flipped := slices.Clone(data)
		flipped[i] ^= 0x10
		for _, damaged := range [][]byte{data[:i], flipped} {
			if _, err := load(damaged); err == nil {
				t.Fatalf("damage at byte %d was not noticed", i)
			}
		}
	}
}

func TestOtherKindsAndNewerVersionsAreNamed(t *testing.T) {
	for format, want := range map[Format]string{{"other", 1}: `this is a "other" file`, {"toy", 3}: "upgrade phrasepipe"} {
		if _, err := load(save(t, format)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestParallelChecksumIsThePlainOne(t *testing.T) {
	data := make([]byte, 9<<20+123)
	_, _ = rand.NewChaCha8([32]byte{}).Read(data)
	if got, err := parallelChecksum(bytes.NewReader(data), len(data)); err != nil || got != checksum(0, data) {
		t.Errorf("got %x, %v; want %x", got, err, checksum(0, data))
	}
}

func FuzzLoad(f *testing.F) {
	f.Add(save(f, toy))
	f.Fuzz(func(t *testing.T, data []byte) {
		if file, err := load(data); err == nil && len(Get[byte](file, "odd")) > len(data) {
			t.Fatal("a section is longer than its file")
		}
	})
}
