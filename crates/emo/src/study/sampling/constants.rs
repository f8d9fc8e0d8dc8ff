//! The numbers that the handling of noise and scenarios was given by choice. "Tuned" means that a value did well in the
//! benchmarks, and that no more is known of it.

// ---- Finding out

/// The designs that a run evaluates before it repeats one. Among a few, one is likely to show any noise.
pub(super) const PROBE_AFTER: usize = 5;
/// A repeat may fail, or be told at another point. After this many such, the results count as exact.
pub(super) const MOST_PROBES: usize = 3;
/// A difference is rounding if it is this share of the value, as with six digits or single precision,
pub(super) const LAST_DIGITS: f64 = 1e-5;
/// and also this share of the differences between designs. A large offset may hide real noise.
pub(super) const SMALL_DIFFERENCE: f64 = 1e-3;
/// It is rounding anyway if it is this share of either, which covers sums that should be 0.
pub(super) const LAST_BITS: f64 = 1e-11;
/// How many designs those differences are taken from, to bound the cost.
pub(super) const COMPARED: usize = 64;
/// Values are counts if the gaps between them are whole numbers of one step, and fewer than this.
pub(super) const MOST_STEPS: f64 = 1e4;
/// The least gap may be up to this many steps.
pub(super) const FINEST_STEP: usize = 8;

// ---- Estimating

/// A limit holds with confidence if the estimate is this many standard errors inside it.
pub const CONFIDENCE: f64 = 2.0;
/// The estimates are renewed whenever the run has grown by one part in this many, if the search uses them.
pub(super) const REVIEW_ONE_IN: u64 = 25;
/// The same if it does not, and they only have to be nearly ready when they are asked for.
pub(super) const RARE_REVIEW_ONE_IN: u64 = 8;
/// The most designs that one process is fitted to. The cost grows with the cube.
pub(super) const WINDOW: usize = 384;
/// The usual number of repeats at some time is the median of this many designs in a row.
pub(super) const CONTEMPORARIES: usize = 64;
/// The most windows in one review, but for those around designs that no window has held yet.
pub(super) const MOST_WINDOWS: usize = 3;
/// The most results that are modelled. Further ones are each design's own mean.
pub(super) const MOST_MODELLED: usize = 24;
/// Without a model, the variance of the true results counts as at least this share of that of the errors.
/// Otherwise designs that look alike would be taken to be equal, and none would be repeated.
pub(super) const LEAST_SPREAD: f64 = 0.25;
/// Without a model, a mean is moved by at most this many of its errors, which luck seldom exceeds.
pub(super) const LARGEST_SHIFT: f64 = 2.5;
/// A review tunes by this many steps over the number of designs, since a few designs are cheap and each tells much.
pub(super) const TUNING: usize = 300;
/// The limits of that number of steps.
pub(super) const TUNING_STEPS: (usize, usize) = (1, 6);

// ---- The size of the noise

/// A design's own scatter outweighs what the others say of its noise from this many repeats on. With
/// fewer, skewed noise would give the most weight to the luckiest designs.
pub(super) const BORROWED_REPEATS: f64 = 60.0;
/// A mean's distance from its estimate counts this much beside the scatter of repeats. It may be the
/// model's fault, and a peak that is put down to noise is smoothed away. Tuned.
pub(super) const TRUST_IN_RESIDUALS: f64 = 0.2;
/// A design with fewer degrees of freedom says nothing of the noise by itself.
pub(super) const LEAST_FREEDOM: f64 = 0.02;
/// A squared miss counts as at most this many variances, so that one wild value misleads little.
pub(super) const WILDEST: f64 = 40.0;
/// The prior's precision for the effect of a feature on the noise's logarithm. Tuned.
pub(super) const FEATURE_PRECISION: f64 = 30.0;
/// The same for the effect of the result's own level, which the noise so often follows. Tuned.
pub(super) const LEVEL_PRECISION: f64 = 3.0;
/// The sweeps over those effects. Each changes a variance by about a factor e, and those of a queue span decades.
pub(super) const SWEEPS: usize = 24;
/// The logarithm of a variance stays this near to the typical one's, so that no design gets all the weight.
pub(super) const WIDEST_LOG: f64 = 20.0;

// ---- Repeating

/// A design is worth repeating if it would join the front, were it this many standard errors better: if
/// its neighbours tell all, and if they tell nothing, so that only its own repeats can bring it back. Tuned.
pub(super) const HOPE: (f64, f64) = (0.5, 2.5);
/// An error matters if it is this share of the distance between neighbours on the front. Tuned.
pub(super) const RESOLUTION: f64 = 0.25;
/// A constraint's error matters if its limit is within this many of them.
pub(super) const NEAR_LIMIT: f64 = 3.0;

// ---- Scenarios

/// The estimates of exact results are cheap, so they are renewed whenever the run has grown by one part in this many.
pub(super) const EXACT_REVIEW_ONE_IN: u64 = 200;
/// How far past the expected front a gain counts, as a share of its range. Tuned.
pub(super) const REFERENCE_MARGIN: f64 = 0.1;
/// Guesses draw on this many latest complete designs, to bound the cost.
pub(super) const DONORS: usize = 96;
/// For the same reason, a guess that is behind the front is renewed only for this many latest designs.
pub(super) const RECENT: usize = 160;
/// So many latest designs get the scenarios that would decide their results, even if they are behind the
/// front. A model that is fitted to guesses alone takes their errors for ripples. Tuned.
pub(super) const LATEST: usize = 4;

// ---- Tolerances

/// The share of the evaluations that go to parts: while every contender's reliability is settled, and while one is not.
pub(super) const PART_SHARE: (f64, f64) = (0.1, 0.4);
/// A reliability is settled once the model's errors could change it by only this share of the parts that may be lost.
pub(super) const SETTLED: f64 = 0.3;
/// No design is assessed with fewer parts. A process of a few points is too sure of itself.
pub(super) const FIRST_PARTS: usize = 6;
/// A part counts as good if it is so by this many of the model's standard errors.
pub(super) const CAUTION: f64 = 1.0;
/// A design is judged on at least this many shared parts, which gives an error of about 0.003 at 95%,
pub(super) const SHARED_PARTS: usize = 2048;
/// and on so many that one which is just reliable enough loses this many.
pub(super) const SHARED_LOSSES: f64 = 20.0;
/// A constraint loses no part if the worst of the first 32 is this many of its standard deviations inside the limit.
pub(super) const OUT_OF_REACH: f64 = 3.0;
/// The share of a normal distribution that lies within one standard deviation.
pub(super) const WITHIN_ONE_DEVIATION: f64 = 0.683;
/// A constraint is one of pass or fail if more than this share of the parts that meet it have the very value of a design.
pub(super) const UNMOVED: f64 = 0.9;
/// A process takes this many parts for each feature, within the limits below, and half as many designs.
pub(super) const PARTS_PER_FEATURE: usize = 12;
pub(super) const PART_WINDOW: (usize, usize) = (64, 256);
/// The steps by which a process is tuned when it is first fitted.
pub(super) const FIRST_PART_TUNING: usize = 16;
/// An assessment is made again when the parts have grown by this factor: if it is in doubt, and if it is settled.
pub(super) const STALE: (f64, f64) = (1.1, 1.5);
/// A design without an assessment gets one if it would be on the front with this share of its borrowed margins.
pub(super) const HOPEFUL_MARGIN: f64 = 0.85;
/// Margins are borrowed from this many designs, to bound the cost.
pub(super) const LENDERS: usize = 128;
/// How many of a design's shared parts are remembered as worth evaluating.
pub(super) const LEAST_SURE: usize = 4;
/// The attempts at each part that is planned. One may be known, or break a constraint that is checked first.
pub(super) const PART_ATTEMPTS: usize = 20;
