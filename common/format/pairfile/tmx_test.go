package pairfile

import (
	"strings"
	"testing"

	"phrasepipe/common/sys/stream"
)

func pairTMX(document string) (string, error) {
	var out strings.Builder
	err := new(TMX).Pair(stream.FromString("tmx", document), stream.Opener{}, &out)
	return out.String(), err
}

const memory = `<tmx><header srclang="de"/><tu><tuv lang="en"><seg>size</seg></tuv><tuv lang="de"><seg>Größe</seg></tuv></tu></tmx>`

func TestTMXEncodings(t *testing.T) {
	utf16 := []byte("\xff\xfe")
	for _, r := range `<?xml version="1.0" encoding="UTF-16"?>` + memory {
		utf16 = append(utf16, byte(r), byte(r>>8))
	}
	latin1 := `<?xml version="1.0" encoding="ISO-8859-1"?>` + strings.Replace(memory, "öß", "\xf6\xdf", 1)
	for _, document := range []string{memory, string(utf16), latin1, `<?xml version="1.0" encoding="utf-16"?>` + memory} {
		if got, err := pairTMX(document); got != "Größe\tsize\n" || err != nil {
			t.Errorf("%q gave %q, %v", document, got, err)
		}
	}
}

func FuzzTMXGivesTwoColumns(f *testing.F) {
	f.Add(memory)
	f.Add(strings.Replace(memory, "size", "a&#9;b\n<ph>c</ph><hi>d</hi>", 1))
	f.Fuzz(func(t *testing.T, document string) {
		pairs, _ := pairTMX(document)
		for line := range strings.Lines(pairs) {
			if strings.Count(line, "\t") != 1 {
				t.Errorf("not a pair: %q", line)
			}
		}
	})
}
