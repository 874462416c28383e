package langtag

import "testing"

func TestSpellings(t *testing.T) {
	for name, want := range map[string]string{
		"ZH": "zh", "zho": "zh", "chi": "zh", "cmn": "zh", "zh_Hans": "zh-Hans", "zh-CHT": "zh-Hant", "yue": "yue",
		"azj_Latn": "az-Latn", "eng": "en", "ger": "de", "deu": "de", "fre": "fr", "dut": "nl", "arb_Arab": "ar-Arab",
		"pt-BR": "pt-BR", "pt_br": "pt-BR", "de_DE.UTF-8@euro": "de-DE", "es-419": "es-419", "en-UK": "en-GB",
		"sr@latin": "sr-Latn", "sr_RS@latin": "sr-Latn-RS", "ca@valencia": "ca-valencia", "iw": "he", "cz": "cs",
		"nob": "nb", "nno": "nn", "khm": "km", "mya": "my", "grn": "gn", "gug": "gn", "tdt": "tdt", "mni": "mni",
		"hch": "hch", "src": "src", "l1": "l1", "Source": "source", "x-one": "x-one", "": "",
	} {
		if tag := Parse(name); tag.Canonical() != want || tag.String() != name {
			t.Errorf("%q is %q, want %q", name, tag.Canonical(), want)
		}
	}
	if !Parse("hch").Known() || Parse("src").Known() || Parse("l1").Known() || Parse("target").Known() {
		t.Error("only languages are known")
	}
}

func TestMatch(t *testing.T) {
	for _, c := range []struct {
		asked, offered string
		want           Closeness
	}{
		{"eng", "EN", Same}, {"pt_BR", "por-br", Same}, {"l1", "L1", Same},
		{"pt", "pt-BR", Narrower}, {"zh", "zh-CN", Narrower}, {"zh_Hant", "zh-TW", Narrower}, {"no", "nb-NO", Narrower},
		{"pt-BR", "pt", Broader}, {"zh", "zh-TW", OtherScript}, {"sr", "sr@latin", OtherScript},
		{"pt-BR", "pt-PT", OtherVariety}, {"zh-Hans", "zh-TW", OtherVariety},
		{"de", "en", Different}, {"nb", "nn", Different}, {"l1", "l2", Different}, {"x-one", "x-two", Different}, {"", "", Different},
	} {
		if got := Parse(c.asked).Match(Parse(c.offered)); got != c.want {
			t.Errorf("%s for %s: closeness %d, want %d", c.offered, c.asked, got, c.want)
		}
	}
	offered := []Tag{Parse("pt-BR"), Parse("pt"), Parse("en-US")}
	for asked, want := range map[string]int{"pt": 1, "pt-BR": 0, "pt-PT": 1, "en": 2, "en-GB": -1, "de": -1} {
		if got := Parse(asked).Best(offered); got != want {
			t.Errorf("%s chose %d, want %d", asked, got, want)
		}
	}
}

func FuzzTagMatchesItself(f *testing.F) {
	f.Add("sr_RS.UTF-8@latin")
	f.Add("x-")
	f.Fuzz(func(t *testing.T, name string) {
		if tag := Parse(name); !tag.IsZero() && tag.Match(tag) != Same || len(tag.Script())%4 != 0 {
			t.Errorf("%q does not match itself, or has the script %q", name, tag.Script())
		}
	})
}
