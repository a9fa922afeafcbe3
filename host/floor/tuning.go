package floor

// This file has every number of the package that was chosen by experiment. None of them biases a
// round: they decide how fast the rounds converge, and how wary the intervals are. A change to
// any needs a new methodVersion, and make test-deep run again.

// methodVersion stands for all that the search, the preparation and a round do. It is part of the
// key of every stored step, as package campaign's version is of every stored round.
const methodVersion = 5

// Work is counted in updates of an int8 edge, so that a budget means the same on any machine.
const (
	unitBudget = 1.2e12 // of a point at effort 1
	overtime   = 2.0    // the multiple of the budget that a point may take while it has a warning

	inputCost      = 12   // of handing one value to the decoder
	frameCost      = 8000 // of starting and judging any frame
	redrawCost     = 50   // of drawing one site afresh
	weighingCost   = 10   // of one term of a likelihood ratio
	watchingCost   = 12   // of reading one posterior after one iteration
	detectorCost   = 1000 // of one sample of a track, in one round of detection
	regrowthCost   = 2e6  // of regrowing one set
	memberSiteCost = 100  // of putting one site of one set in a mixture
	tableCost      = 300  // of one outcome in a tilted distribution's table
)

// Shares of a point's budget.
const (
	probeShare    = 0.02  // plain Monte Carlo, to see whether it is enough
	growthShare   = 0.04  // the first search for absorbing sets
	wordShare     = 0.05  // the search for codewords
	widerShare    = 0.05  // each wider search for absorbing sets
	screenShare   = 0.03  // the first look at every class
	trialShare    = 0.02  // each sampling that tunes the mixture, and the impulses after it
	tuningShare   = 0.3   // all of those
	watchShare    = 0.002 // one batch of failures that are watched as they decode
	regrowthShare = 0.005 // regrowing sets, after each trial
	roundShare    = 0.05  // a round
	topShare      = 0.01  // the plain draws at the top of a round's ladder
	largestRound  = 0.12  // a round whose ladder needs more
)

// A small graph is soon searched out, so its searches are also held to so much work for each edge.
const (
	growthPerEdge = 2e6
	wordsPerEdge  = 6e6
	widerPerEdge  = 5e6
)

// Plain Monte Carlo.
const (
	plainErrors      = 100 // it is used if the budget would buy so many errors
	probeErrors      = 12  // the probe stops at so many
	hopelessProbe    = 0.2 // or after this part of its work, if it has none
	errorsPerRound   = 25
	leastPlainFrames = 16
	// With NoPlain, the probe is this much shorter, and is heeded only above this FER.
	noPlainProbe = 0.01
	noPlainFER   = 0.1
)

// The search.
const (
	familiesPerSearch = 4000 // of absorbing sets, at effort 1
	mostRoom          = 16   // effort multiplies all room, up to this factor
	widerBeam         = 128  // at which a wider search starts
	// A point has so many wider searches, and more while each raises the sets' FER by this factor.
	widerSearches, mostWiderSearches, widerGain = 2, 5, 1.25
	// A class calls for a wider search if it has this share of the sets' FER, and this share of its
	// families was met by one search alone.
	weightyClass = 0.05
	loneFamilies = 0.02
	// largestLoose is the size up to which a set that is not stable is kept.
	largestLoose = 24
	// mostlyWrong is the share of iterations in which a bit must be wrong to count as trapped.
	mostlyWrong = 0.4

	leastWatched, mostWatched    = 8, 192    // failures in a batch
	mostRegrown, mostNewFamilies = 2048, 500 // sets that are regrown after a trial, and new ones kept
	impulseNodes                 = 7         // at most, in an error impulse about one node
	impulseCandidates            = 8         // failures that are weighed, for each that is watched
)

// biasTargets name the biases of a set's noise by where they take its mean LLR, as a multiple of
// the channel's. A codeword fails at 0, and a set with unsatisfied checks somewhere below.
var biasTargets = [...]float64{0.35, 0, -0.3, -0.6, -0.85}

// The mixture.
const (
	largestBias = 4 // λ, where no bias reaches its target, as on the BEC

	// Room for the members' sites. Weighing a failure should cost about what decoding it did.
	leastRoom, usualRoom = 1 << 19, 1 << 22
	workPerRoom          = 1e5 // of the budget, so that a low effort has little to set up
	roomPerWork          = 2

	// A member counts in q/p only if one in so many of its sites is wrong, and only if its term is
	// at least this part of τ. The rest add next to nothing, and are most of the work.
	sitesPerWrong = 5
	slightestTerm = 1e-3

	// The weights follow the pilot samples this far, and are even for the rest, in case those misled.
	classTrust, familyTrust, biasTrust = 0.85, 0.4, 0.75

	// The weights of a set's copies follow their places in symbols or cells this far.
	placeTrust = 0.8

	// The share of the sets' FER that may be left out of a small mixture, and of a large one.
	negligibleClasses, minorClasses = 0.003, 0.02
	screenedCopies                  = 48      // of each class, when classes are judged one by one
	screenPerClass                  = 600     // samples, at most
	largestScreen                   = 1 << 16 // samples in all

	leastTrial, largestTrial = 512, 1 << 14 // samples in a sampling that tunes the mixture
	leastTrials, mostTrials  = 2, 12
	// Below these shares of the ladders' FER, the sets get no more impulses, and no more trials.
	minorSets, trivialSets = 0.02, 1e-3
	// Tuning ends once the searches seem to have missed less than this share of the FER, or so many
	// trials have added less.
	searchedEnough, patientTrials = 0.04, 3

	// Trials whose squared relative error is above this must agree twice running.
	noisyTrial = 0.015

	// τ lets no sample carry more than this share of the FER over the first rounds.
	heaviestSample = 0.05
	// Weighing only some of the slight failures may add this share to the variance, which is taken to
	// be at least so large.
	rouletteVariance, leastVariance = 0.15, 10
	poolUses                        = 2048 // samples that take their other sites from one pool of noise

	leastSamples, usualSamples, mostSamples = 512, 1 << 12, 1 << 16 // in a round
	setsError                               = 0.025                 // the standard error that the first rounds aim for, as a share of the FER
)

// The ladders.
const (
	topFER, lowestTrackTop = 1.0 / 3, 0.004 // of the bad channel at which a ladder starts
	// That channel is sought with frames enough for so many failures, in so many tries, until its FER
	// is within this share of the aim, or its tilt is next to none.
	topFailures, topTries, topTolerance, leastTheta = 22, 40, 0.36, 1e-3

	// A track's surprise is fitted to frames that have about so many sites in all.
	fittedSites, leastFitted, mostFitted = 1e7, 256, 4096

	leastParticles, mostParticles = 32, 256
	pilotParticles                = 64
	pace                          = 0.08    // the standard deviation of the log weights, in a pilot's step
	leastRungs, mostRungs         = 24, 400 // of a pilot
	resampleBelow                 = 0.8     // the effective share of the particles

	acceptance  = 0.3 // the share of moves that should be kept
	tuningGain  = 1.5 // how hard a pilot steers the sizes of moves towards that
	firstMove   = 0.3 // the share of the sites that a move redraws at first
	sizeOctaves = 3   // over which one move's size varies, as different failures bear different amounts
	localOrders = 16  // orders of the sites, of which a local move takes a run

	// Ladders whose pilot is under this share of the sets' FER have the fewest particles, and no more pilots.
	trivialLadders = 1e-3
	// One pilot may be out by the first factor. The mean of several is taken to be low by the second.
	pilotError, pilotShortfall = 10, 2
	// A ladder's sites should each be redrawn about so many times on the way down. On a (3, 7) chain,
	// 2 gave a quarter of the FER of its stalled waves, and 16 nearly all.
	turnover, pilotTurnover = 20, 6
	// A round's ladder gets moves enough for about this variance of its part, over the squared FER.
	// That part is taken to be at least this share.
	ladderVariance, leastLadderShare = 0.06, 0.2
	mixedAncestry                    = 0.3 // a pilot with less needs no others beside it
	collapsedAncestry                = 0.9 // above this, a ladder has all but one ancestor left
	mostAncestryVariance             = 3.0 // the log variance that a collapsed ladder is taken to have
	leastEffectiveLadders            = 3.5
	leastEffectiveLadderPer          = 0.15 // of the rounds
)

// The intervals and warnings.
const (
	minRounds     = 8   // the fewest whose spread says enough about their mean
	defaultSpread = 1.5 // of an interval's ends
	// An estimate gets a warning if an end of its interval is further from it than this factor.
	trustedFactor = 1.5
	notablePart   = 0.1 // a smaller share of the FER gives no warning of its own

	minorLadderStretch = 6 // the most that skew raises the interval of such a share

	leastEffectiveSamples = 20
	// Capture and recapture gives a lower bound where some sets are harder to find than others, so
	// the interval allows for this multiple of it.
	missedAllowance = 2.5
	mostLoneRatio   = 8   // of what one search met to what two did, in that estimate
	largestMissed   = 0.3 // the share of the FER that may be extrapolated with no warning
	// Sets that were left out are judged one by one, and a failure is on about so many of them.
	leftOutOverlap = 3
	// strayDepth is the least q/p, as a part of τ, at which a failure counts as near the sets.
	// The interval allows for this multiple of those.
	strayDepth, strayAllowance = 0.25, 2
	// unseenByLadders is the share of one ladder's FER that could be of a kind that no particle shows.
	unseenByLadders = 0.1

	// On magnetic recording no sets are sampled. Large failures are trusted alone down to this FER.
	recordingDepth = 1e-8

	typicalFailures = 64 // that are decoded again in float32

	boundSites, boundSamples = 200_000, 1 << 13 // for the maximum-likelihood bound
	boundDeviations          = 3                // by which it is lowered, for its own sampling error
)
