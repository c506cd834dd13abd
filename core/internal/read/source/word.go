package source

import (
	"encoding/binary"
	"unsafe"
)

// Branches are dear in WebAssembly, so the loops that pass over a whole text take eight bytes at a time.

// Ones has a 1 in each byte of a word.
const Ones = 0x0101010101010101

// Word returns the eight bytes from text[i] on, with the first as the lowest.
func Word(text string, i int) uint64 {
	return binary.LittleEndian.Uint64(unsafe.Slice(unsafe.StringData(text), len(text))[i : i+8])
}

// Matches has the top bit set in each byte of word that is b, and no other bit.
func Matches(word uint64, b byte) uint64 {
	const low = 0x7f * Ones
	word ^= uint64(b) * Ones
	return ^((word&low + low) | word | low)
}

// eightDigits returns the number that a word spells, if it is all decimal digits.
func eightDigits(word uint64) (uint64, bool) {
	ok := word&(0xf0*Ones)|(word+6*Ones)&(0xf0*Ones)>>4 == 0x33*Ones
	word &= 0x0f * Ones
	word = (word*10 + word>>8) & 0x00ff00ff00ff00ff
	word = (word*100 + word>>16) & 0x0000ffff0000ffff
	return (word*10000 + word>>32) & 0xffffffff, ok
}
