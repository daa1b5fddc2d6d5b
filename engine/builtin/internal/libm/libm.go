// Package libm calls the C library's elementary functions, as PostgreSQL does.
//
// Go's own are less accurate, which shows because floats print in full: its
// Log10(1000) is 2.9999999999999996, and its Pow can be wrong in several digits.
package libm

// #cgo LDFLAGS: -lm
// #include <math.h>
import "C"

// Exp returns e^x.
func Exp(x float64) float64 { return float64(C.exp(C.double(x))) }

// Log returns the natural logarithm of x.
func Log(x float64) float64 { return float64(C.log(C.double(x))) }

// Log10 returns the decimal logarithm of x.
func Log10(x float64) float64 { return float64(C.log10(C.double(x))) }

// Pow returns x^y.
func Pow(x, y float64) float64 { return float64(C.pow(C.double(x), C.double(y))) }

// Atan2 returns the angle of the point (x, y).
func Atan2(y, x float64) float64 { return float64(C.atan2(C.double(y), C.double(x))) }

// Cbrt returns the cube root of x.
func Cbrt(x float64) float64 { return float64(C.cbrt(C.double(x))) }

// Sin returns the sine of x.
func Sin(x float64) float64 { return float64(C.sin(C.double(x))) }

// Cos returns the cosine of x.
func Cos(x float64) float64 { return float64(C.cos(C.double(x))) }

// Tan returns the tangent of x.
func Tan(x float64) float64 { return float64(C.tan(C.double(x))) }

// Asin returns the inverse sine of x.
func Asin(x float64) float64 { return float64(C.asin(C.double(x))) }

// Acos returns the inverse cosine of x.
func Acos(x float64) float64 { return float64(C.acos(C.double(x))) }

// Atan returns the inverse tangent of x.
func Atan(x float64) float64 { return float64(C.atan(C.double(x))) }

// Sinh returns the hyperbolic sine of x.
func Sinh(x float64) float64 { return float64(C.sinh(C.double(x))) }

// Cosh returns the hyperbolic cosine of x.
func Cosh(x float64) float64 { return float64(C.cosh(C.double(x))) }

// Tanh returns the hyperbolic tangent of x.
func Tanh(x float64) float64 { return float64(C.tanh(C.double(x))) }

// Asinh returns the inverse hyperbolic sine of x.
func Asinh(x float64) float64 { return float64(C.asinh(C.double(x))) }

// Acosh returns the inverse hyperbolic cosine of x.
func Acosh(x float64) float64 { return float64(C.acosh(C.double(x))) }

// Atanh returns the inverse hyperbolic tangent of x.
func Atanh(x float64) float64 { return float64(C.atanh(C.double(x))) }
