package wordform

import "phrasepipe/common/sys/vocab"

// Cached is v with a memory of recent words, if its steps are slow enough for that
// to pay. Unlike other views, it serves only one goroutine.
func Cached(v View) View {
	if c, ok := v.(*chain); ok && c.slow {
		return &cache{View: v, ends: []uint32{0}}
	}
	return v
}

type cache struct {
	View
	words vocab.Vocab
	views []byte // of word i: views[ends[i]:ends[i+1]]
	ends  []uint32
}

const cacheBytes = 2 << 20

func (c *cache) Append(dst, word []byte) []byte {
	id := c.words.Add(word)
	if int(id) == len(c.ends)-1 {
		c.views = c.View.Append(c.views, word)
		c.ends = append(c.ends, uint32(len(c.views)))
	}
	dst = append(dst, c.views[c.ends[id]:c.ends[id+1]]...)
	if c.words.Footprint() > cacheBytes {
		c.words, c.views, c.ends = vocab.Vocab{}, c.views[:0], c.ends[:1]
	}
	return dst
}
