package mbr

import (
	"io"

	"phrasepipe/common/sys/modelfile"
)

var format = modelfile.Format{Kind: "mbr", Version: 1}

// MaxSetting bounds scales and weights, so that no product of them overflows.
const MaxSetting = 1e12

// Valid reports whether the scale and the weight can be used.
func (s System) Valid() bool {
	return s.Scale >= 0 && s.Scale <= MaxSetting && s.Weight >= 1/MaxSetting && s.Weight <= MaxSetting
}

// Write saves the settings as a model.
func (s Settings) Write(w io.Writer) error {
	exact := int32(0)
	if s.Exact {
		exact = 1
	}
	return format.Write(w,
		modelfile.Array("gain", []byte(s.Gain)),
		modelfile.Array("switches", []int32{exact, int32(s.KeepOrder)}),
		modelfile.Array("systems", s.Systems))
}

// Load reads what Write saved.
func Load(path string) (Settings, error) {
	file, err := format.Open(path)
	if err != nil {
		return Settings{}, err
	}
	s := Settings{Gain: Gain(modelfile.Get[byte](file, "gain")), Systems: modelfile.Get[System](file, "systems")}
	if switches := modelfile.Get[int32](file, "switches"); file.Check(len(switches) == 2, "bad switches") {
		s.Exact, s.KeepOrder = switches[0] != 0, int(switches[1])
	}
	file.Check(s.Gain == BLEU || s.Gain == ChrF, "unknown gain")
	file.Check(len(s.Systems) > 0 && s.KeepOrder < len(s.Systems), "no such system")
	for _, system := range s.Systems {
		file.Check(system.Valid(), "bad scale or weight")
	}
	return s, file.Err()
}
