package channel

// Rayleigh is [AWGN] with flat fading. Each symbol has a complex Gaussian gain of its own, with a
// mean power of 1, which the receiver knows.
const Rayleigh Kind = "rayleigh"

var rayleigh = linkFamily(Rayleigh, true)
