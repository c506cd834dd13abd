//go:build !wasm

package sparse

func multiply(out, x []float64, first, column []int32, weight []float64) {
	multiplyGo(out, x, first, column, weight)
}
