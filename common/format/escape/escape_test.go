package escape

import (
	"bytes"
	"testing"
)

func TestEntities(t *testing.T) {
	if got := string(Append(nil, []byte(`&|<>'"[]é`))); got != "&amp;&#124;&lt;&gt;&apos;&quot;&#91;&#93;é" {
		t.Errorf("escaped as %s", got)
	}
	if got := string(AppendUnescaped(nil, []byte("&bra;&bar;&ket; &amp;lt; &nbsp; & &"))); got != "[|] &lt; &nbsp; & &" {
		t.Errorf("unescaped as %s", got)
	}
}

func FuzzRoundTrip(f *testing.F) {
	f.Add([]byte("&amp;lt; [X,1] ||| &"))
	f.Fuzz(func(t *testing.T, text []byte) {
		if back := AppendUnescaped(nil, Append(nil, text)); !bytes.Equal(back, text) {
			t.Errorf("%q came back as %q", text, back)
		}
	})
}
