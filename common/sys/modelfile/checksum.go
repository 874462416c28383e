package modelfile

import (
	"hash/crc32"
	"io"
	"runtime"

	"phrasepipe/common/sys/parallel"
)

func checksum(sum uint32, data []byte) uint32 {
	return crc32.Update(sum, crc32.MakeTable(crc32.Castagnoli), data)
}

// parallelChecksum sums pieces on all cores and joins the sums, which works
// because a CRC is linear: crc(ab) = crc(a)·x^(8|b|) + crc(b). It reads, since
// going through the mapping would make the whole model resident.
func parallelChecksum(data io.ReaderAt, size int) (uint32, error) {
	const pieceSize = 256 << 10
	length := func(i int) int { return min(size-i*pieceSize, pieceSize) }
	sums, buffers := make([]uint32, (size+pieceSize-1)/pieceSize), make([][]byte, runtime.GOMAXPROCS(0))
	err := parallel.For(len(buffers), len(sums), func(worker, i int) error {
		if buffers[worker] == nil {
			buffers[worker] = make([]byte, length(0))
		}
		piece := buffers[worker][:length(i)]
		_, err := data.ReadAt(piece, int64(i)*pieceSize)
		sums[i] = checksum(0, piece)
		return err
	})
	var total uint32
	for i, sum := range sums {
		const xToThe8 = 1 << 23 // bits are reversed: 1<<31 is x^0
		for n, power := length(i), uint32(xToThe8); n > 0; n, power = n>>1, multiplyPolynomials(power, power) {
			if n&1 != 0 {
				total = multiplyPolynomials(total, power)
			}
		}
		total ^= sum
	}
	return total, err
}

// multiplyPolynomials multiplies modulo the Castagnoli polynomial.
func multiplyPolynomials(a, b uint32) (product uint32) {
	const castagnoli = 0x82f63b78
	for ; a != 0; a <<= 1 {
		product ^= b * (a >> 31)
		b = b>>1 ^ castagnoli*(b&1)
	}
	return product
}
