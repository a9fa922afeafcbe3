// Package flash models a Flash cell of 2, 4, 8 or 16 levels as a normal-Laplace mixture, after
// Parnell, Papandreou, Mittelholzer and Pozidis (GLOBECOM 2014).
//
// A [Profile] gives the levels at several stages of wear, and a [Builtin] names one that needs no
// file. [Options] say how the cell is read, and a [Cell] is the discrete channel that results at one
// wear. Levels count from 0, the erased one, and are written equally often.
//
// The raw bit error rate (RBER) is that of a hard read, at the best threshold between each two levels. So it
// names a wear, however many reads the decoder then gets.
package flash
