package scoreboard

import "testing"

func TestTargetLanguage(t *testing.T) {
	for pair, want := range map[string]string{
		"": "", "zh": "zh", "en-zh": "zh", "zh-en": "en", "EN-JA": "ja", "eng-zho": "zh", "ja-JP": "ja",
		"zh-TW": "zh", "zh-tw": "zh", "zh-Hans": "zh", "en-zh-TW": "zh", "en-US-zh-CN": "zh", "zh-CN-en": "en",
		"en_US-ja_JP": "ja", "eng_Latn-zho_Hans": "zh", "pt-BR": "pt",
	} {
		if got := targetLanguage(pair).Base(); got != want {
			t.Errorf("%q gave %q, want %q", pair, got, want)
		}
	}
}
