package channel

// AWGN is a [Link] in Gaussian noise. By default it sends BPSK, and its point is Eb/N0 in dB, at
// the code's true rate.
const AWGN Kind = "awgn"

var awgn = linkFamily(AWGN, false)
