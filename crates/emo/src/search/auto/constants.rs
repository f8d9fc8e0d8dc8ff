//! Every number that `auto` was given by choice, with its reason.
//!
//! "Tuned" means that a value did well in the benchmarks, and that no more is known of it. A pair is a
//! range. A step or an offset is a share of a number's range. Objectives are scaled so that the front
//! spans 0 to 1. The published constants of CMA-ES are in cma.rs, and those of the Gaussian process in
//! surrogate/constants.rs.

use super::selection::Move;
use crate::surrogate::WIDTH;

// ---- Sharing the evaluations among the moves

/// Each move, in the order of its declaration, and its *floor*: the weight that it has even if it gains
/// nothing. The weights that follow the gains add up to 1. Rare or late gains need a high floor. Tuned.
pub(super) const MOVES: [(Move, f64); 18] = [
    (Move::Model, 0.1),
    (Move::Step, 0.03),
    (Move::Average, 0.03),
    (Move::Difference, 0.03),
    (Move::Mate, 0.1),
    (Move::Jump, 0.1),
    (Move::Relabel, 0.1),
    (Move::Cross, 0.1),
    (Move::Evolve, 0.1),
    // With lower floors for these two, 9 seeds of 60 failed to cross a wide infeasible band in time.
    (Move::CrossRelaxed, 0.15),
    (Move::EvolveRelaxed, 0.15),
    (Move::Refine, 0.1),
    (Move::Explore, 0.8),
    (Move::Mend, 0.03),
    // These have a share of their own, below.
    (Move::Fill, 0.0),
    (Move::Hop, 0.0),
    (Move::Survey, 0.0),
    (Move::Scout, 0.0),
];
/// The credit of a move that has not been tried, where the usual gain earns 1. Tuned.
pub(super) const FIRST_CREDIT: f64 = 0.5;
/// The weight of a move's newest child in its credit, once it has had many. Tuned.
pub(super) const LEARNING_RATE: f64 = 0.01;
/// The usual gain is averaged over one in this many evaluations, since gains shrink fastest early on.
pub(super) const MEMORY_ONE_IN: f64 = 10.0;
/// The limits of that number of evaluations. Tuned.
pub(super) const MEMORY: (f64, f64) = (5.0, 200.0);
/// The model gets this many times its share, since each point also teaches it. Tuned.
pub(super) const MODEL_FAVOUR: f64 = 4.0;
/// Divided by the evaluations so far, this is added to that favour: early gains say little. Tuned.
pub(super) const MODEL_HEAD_START: f64 = 3000.0;
/// The evaluations per number until `refine` has its full share. CMA-ES needs about that many to pay.
pub(super) const REFINE_FROM: f64 = 30.0;
/// The same for `explore`, whose runs start farther from the front.
pub(super) const EXPLORE_FROM: f64 = 300.0;
/// From this many objectives on, nearly any child is non-dominated, and has few neighbours that bound it.
pub(super) const MANY_OBJECTIVES: usize = 4;
/// Beyond this many, even a child far behind adds volume. Its gain is then its lead in the pool.
pub(super) const MOST_BY_VOLUME: usize = 5;

// ---- Exploring

/// The largest share of the evaluations that goes to holes and descents. Tuned.
pub(super) const EXPLORING_SHARE: f64 = 0.45;
/// That share is about halved while as many evaluations again would gain this much hypervolume. Tuned.
pub(super) const SMALL_OUTLOOK: f64 = 0.01;
/// The part of it that is left however much they would gain. Tuned.
pub(super) const LEAST_NEED: f64 = 0.2;
/// It rises with the square of the evaluations until so many, and so many more for each variable, are
/// made. So a short run loses little.
pub(super) const EXPLORING_FROM: (f64, f64) = (100.0, 10.0);
/// From so many evaluations on it falls in proportion, as the model fades and `explore` takes over.
pub(super) const EXPLORING_UNTIL: f64 = 400.0;
/// The weight of the newest result in the share of those that tie. A few ties in a row should tell.
pub(super) const TIE_RATE: f64 = 0.3;
/// Holes and descents look at this many latest evaluations, to bound the cost.
pub(super) const SURVEYED: usize = 512;
/// A hole is the widest of this many. More would mostly find the corners.
pub(super) const HOLE_DRAWS: usize = 8;
/// A hole's squared width counts this much if the nearest evaluation failed.
pub(super) const FAILED_HOLE: f64 = 0.25;
/// The share of the holes that the model picks. Tuned.
pub(super) const SURVEY_SHARE: f64 = 0.5;
/// Hops start after this many evaluations: a short run loses few, and the model's window still reaches them.
pub(super) const HOPS_FROM: f64 = 75.0;
/// The share of the evaluations that hops take while some are due. Tuned.
pub(super) const HOP_SHARE: f64 = 0.3;
/// Where a number hops: well past the range, so that both bounds are soon tried.
pub(super) const HOP_TARGET: (f64, f64) = (-0.2, 1.2);

// ---- Descents into other basins. All but the last are tuned, and their distances are squared.

/// How many holes are tried before a descent, besides those that the last one used up.
pub(super) const HOLES_BEFORE_DESCENT: f64 = 2.0;
/// Divided by the variables, how many a step uses up. Among many variables, a random point tells less.
pub(super) const HOLES_PER_STEP: f64 = 4.0;
/// How far a start should be from any better point. This one is not squared.
pub(super) const ISOLATION: (f64, f64) = (0.15, 0.7);
/// The weight of a point's mean distance behind a member, where that of its least is 1.
pub(super) const MEAN_LAG: f64 = 0.2;
/// A descent makes headway if its shortfall falls to this share. A narrow well is shallow at its rim.
pub(super) const DESCENT_HEADWAY: f64 = 0.98;
/// A descent has stalled after so many steps without headway, and so many more for each variable.
pub(super) const PATIENCE: (f64, f64) = (2.0, 0.7);
/// The reach of the first step, as a share of the start's isolation.
pub(super) const FIRST_REACH: f64 = 0.25;
/// The reach grows by this factor with headway.
pub(super) const LONGER_REACH: f64 = 1.7;
/// It shrinks by this factor over the steps that it takes to stall.
pub(super) const STALLED_REACH: f64 = 0.02;
/// A descent is over once a better point lies within this share of the start's isolation.
pub(super) const MERGED: f64 = 0.16;
/// The evaluations that a step is fitted to.
pub(super) const DESCENT_WINDOW: usize = 64;
/// A step gains nothing below this, or it would chase results that only infeasible points have.
pub(super) const DESCENT_FLOOR: f64 = -0.2;
/// How many starts and ends are remembered, which bounds the cost of choosing a start.
pub(super) const MOST_VISITED: usize = 256;

// ---- What is kept

/// The first design has one point more than there are variables, within these limits. Tuned.
pub(super) const DESIGN_SIZE: (usize, usize) = (6, 24);
/// About the most values in one collection of points, which bounds memory and checkpoints.
pub(super) const MOST_VALUES: usize = 1 << 21;
/// The evaluations that are remembered. A step of the model scans them all.
pub(super) const HISTORY: usize = 4096;
/// A review passes over every collection, so it waits until the run has grown by one part in this many.
pub(super) const REVIEW_ONE_IN: u64 = 50;

// ---- The elite

/// The most members with two objectives, where a search among them takes logarithmic time.
pub(super) const MOST_SORTED_MEMBERS: usize = 1 << 16;
/// The most members with any other number, where each search scans them all.
pub(super) const MOST_SCANNED_MEMBERS: usize = 1 << 10;
/// A full elite drops the poorest of this many random members, which spares a scan.
pub(super) const EVICTION_DRAWS: usize = 16;
/// The margin around the scaled front: for the reference point, for the start of the pool's
/// directions, and for what counts as an end of the front. Tuned.
pub(super) const MARGIN: f64 = 0.1;
/// The scales are stale once the front has moved by this much. Tuned.
pub(super) const STALE_SCALE: f64 = 0.1;
/// An elite with fewer members is rescaled whenever one joins, since each may change its ranges.
pub(super) const FEW_MEMBERS: usize = 8;
/// If a front has no range in an objective, this quantile of other points' distances stands in. Tuned.
pub(super) const SPAN_QUANTILE: f64 = 0.25;
/// A parent is drawn again if its volume has shrunk below this share since it was measured. Tuned.
pub(super) const STALE_VOLUME: f64 = 0.6;
/// The most draws for one parent, which bounds the cost of measuring.
pub(super) const PARENT_DRAWS: usize = 3;
/// The range of a ray's coordinates. It is clear of 0, since they become divisors.
pub(super) const RAY_COORDINATES: (f64, f64) = (0.05, 1.0);
/// How many of the members that a newcomer beats count as its neighbours, which bounds the cost.
pub(super) const BEATEN_NEIGHBOURS: usize = 4;
/// The limits of a member's step. A shorter one would be lost in rounding.
pub(super) const STEP: (f64, f64) = (1e-15, 0.5);
/// A member's first step, as a share of the way to its nearest neighbour. Tuned.
pub(super) const TO_NEIGHBOUR: f64 = 0.5;
/// The longest first step of a member, and that of a `refine` run that has no member to go by. Tuned.
pub(super) const FIRST_STEP: f64 = 0.1;
/// A member's step grows by this factor when its child joins the elite.
pub(super) const LONGER: f64 = 1.5;
/// It shrinks by this factor otherwise, and so is steady where about three children in ten join.
pub(super) const SHORTER: f64 = 0.85;

// ---- The pools

/// A pool's members for each square root of the evaluations. Tuned.
pub(super) const POOL_GROWTH: f64 = 0.6;
/// The limits of that size. Tuned.
pub(super) const POOL_SIZE: (usize, usize) = (16, 256);
/// The fewest members for each objective, so that there are directions between the axes.
pub(super) const POOL_PER_OBJECTIVE: usize = 4;
/// A pool grows by this many members at once, since each new size needs new directions.
pub(super) const POOL_INCREMENT: usize = 8;
/// With fewer non-dominated members for each objective, these do not show the front's ranges.
pub(super) const FRONT_PER_OBJECTIVE: usize = 3;
/// The cost of lying off a niche's direction, where that of lying farther along it is 1. Tuned.
pub(super) const OFF_PENALTY: f64 = 0.5;

// ---- The plain moves. All are tuned.

/// The share of steps that leave a number on its bound, where it often is for good reason.
pub(super) const HOLDS_BOUNDS: f64 = 0.7;
/// How many members `average` takes besides the parent.
pub(super) const AVERAGED: usize = 4;
/// Each is the nearest of some random members. Their number varies within these limits, so that near
/// and far members are both tried.
pub(super) const AVERAGE_TRIES: (f64, f64) = (4.0, 64.0);
/// The same for `difference`.
pub(super) const DIFFERENCE_TRIES: (f64, f64) = (2.0, 64.0);
/// The same for `mate`.
pub(super) const MATE_TRIES: (f64, f64) = (1.0, 16.0);
/// The same for half of the children of `evolve`.
pub(super) const EVOLVE_TRIES: usize = 4;
/// Differential evolution's weight F in `difference`.
pub(super) const DIFFERENCE_WEIGHT: (f64, f64) = (0.2, 1.0);
/// The same in `evolve`.
pub(super) const EVOLVE_WEIGHT: (f64, f64) = (0.3, 0.8);
/// The share of mates that come from the pool, whose members have had to pass a harder test.
pub(super) const MATES_FROM_POOL: f64 = 0.7;
/// The share of the children of `cross` whose mutation is a jump.
pub(super) const CROSS_JUMPS: f64 = 0.3;
/// The share of jumps that take another member's value.
pub(super) const COPIED_JUMPS: f64 = 0.2;
/// The share that take any value. The rest take a step.
pub(super) const FREE_JUMPS: f64 = 0.4;
/// Where such a value is drawn: a little past the range, so that each bound has a chance of its own.
pub(super) const JUMP_TARGET: (f64, f64) = (-0.05, 1.05);
/// The length of such a step.
pub(super) const JUMP_LENGTH: (f64, f64) = (1e-3, 1.0);

// ---- The runs of CMA-ES: `refine` and `explore`

/// Beyond this many numbers, a covariance takes too long to learn and to factor.
pub(super) const MOST_CMA_NUMBERS: usize = 100;
/// A refining run's first step, as a multiple of that of the member it starts from. Tuned.
pub(super) const REFINE_STEP: f64 = 2.0;
/// An exploring run's first step. Tuned.
pub(super) const LONG_STEP: f64 = 0.2;
/// The share of exploring runs that start from a random point. Tuned.
pub(super) const FROM_ANYWHERE: f64 = 0.8;
/// Where they start: clear of the bounds, so that fewer samples are cut off.
pub(super) const RANDOM_START: (f64, f64) = (0.1, 0.9);
/// The share of exploring runs that aim at an end of the front. Tuned.
pub(super) const TO_AN_END: f64 = 0.25;
/// The weight left to the other objectives there, so that the run ends on a non-dominated point.
pub(super) const OTHER_WEIGHTS: f64 = 0.02;
/// The n-th exploring run's generations are up to n to this power times the usual size. Tuned.
pub(super) const GENERATION_GROWTH: f64 = 0.7;
/// The limits of a generation's size. Tuned.
pub(super) const GENERATION_SIZE: (usize, usize) = (6, 1000);
/// A refining run is over once a generation's costs differ by less than this. Tuned.
pub(super) const REFINE_TOLERANCE: f64 = 1e-5;
/// The same for an exploring run, which only has to find a basin. Tuned.
pub(super) const EXPLORE_TOLERANCE: f64 = 1e-4;
/// The tolerance is at least this share of a run's lag behind the front: it would never catch up.
pub(super) const HOPELESS: f64 = 0.02;
/// How many members that lag is measured against, which spares a scan.
pub(super) const LAG_SAMPLE: usize = 64;
/// A run has stalled if its cost falls by fewer tolerances than this between two checks. Tuned.
pub(super) const STALLED_COST: f64 = 10.0;
/// A violation is making headway if it falls to this share. Tuned.
pub(super) const HEADWAY: f64 = 0.9;
/// A run that ends this many tolerances behind the front has found another optimum. Tuned.
pub(super) const OTHER_OPTIMUM: f64 = 30.0;
/// The share of `explore` falls by this factor with each run that ends on the known front. Tuned.
pub(super) const NOTHING_NEW: f64 = 0.65;
/// It falls no lower than this, so that exploring never stops.
pub(super) const LEAST_PROMISE: f64 = 0.1;

// ---- Constraints

/// The constraints' scales and slopes are taken from this many latest evaluations, to bound the cost.
pub(super) const RECENT: usize = 256;
/// A constraint's scale is firm once it has been broken by this many different amounts.
pub(super) const FIRM_SCALE: usize = 4;
/// Two limits make an equality if they are closer than this share of a typical violation. Tuned.
pub(super) const NARROW: f64 = 0.05;
/// While nothing is feasible, one step of the model in this many only tries to come nearer.
pub(super) const NEARER_ONE_IN: u64 = 4;
/// It allows this share of its anchor's worst violation.
pub(super) const ALLOWED_VIOLATION: f64 = 0.98;
/// A step of the model keeps at most this share of a constraint's range from each of its limits.
pub(super) const WIDEST_MARGIN: f64 = 0.45;
/// Slopes are fitted to at most this many evaluations, since the cost grows with the cube.
pub(super) const MOST_SECANTS: usize = 40;
/// The ridge for a secant of typical length, which curvature makes inexact. Tuned.
pub(super) const SECANT_RIDGE: f64 = 1e-3;
/// How far inside a limit a projection aims, as a share of the violation, since slopes err. Tuned.
pub(super) const INWARD: f64 = 0.02;
/// A mended point is mended again if this share of its violation is left, or less. Tuned.
pub(super) const CLOSING_IN: f64 = 0.5;

// ---- Noise and scenarios. All are tuned.

/// The share of the evaluations that repeat doubtful members: if neighbours tell all, and if they tell nothing.
pub(super) const REPEAT_SHARE: (f64, f64) = (0.05, 0.45);
/// The evaluations until the second of those applies in full.
pub(super) const FULL_REPEATS_FROM: f64 = 200.0;
/// The share that is left when no error matters, so that the noise stays known.
pub(super) const LEAST_REPEAT_SHARE: f64 = 0.03;
/// A new child is repeated until its own evaluations are worth this share of what is known of a member.
pub(super) const NEWS: f64 = 0.1;
/// But it gets at most one repeat for this many evaluations so far, so that a short run has enough designs.
pub(super) const EVALUATIONS_PER_REPEAT: f64 = 300.0;
/// The designs in a window. Noisy ones tell less, so there are more.
pub(super) const NOISY_WINDOW: usize = 192;
/// In so many first steps, and ever fewer later ones, members count as known. An error that a child shares
/// with them is no promise of a gain, so gaps are filled sooner. But children off the front sharpen the model.
pub(super) const FILLING_STEPS: f64 = 150.0;
/// About how many members count so, which bounds the cost.
pub(super) const KNOWN_MEMBERS: usize = 32;
/// A child aims this far inside a noisy limit, as a multiple of the margin that its anchor has to keep.
pub(super) const AIMED_MARGIN: f64 = 1.7;

/// With scenarios, this many first designs are evaluated in all, to show how they differ.
pub(super) const FIRST_COMPLETE: usize = 2;
/// The share of the evaluations that finish designs.
pub(super) const FINISHING_SHARE: f64 = 0.65;
/// The most scenarios that a step models a result in: those that decide it most often.
pub(super) const MOST_SCENARIOS: usize = 4;
/// It leaves out a scenario that has been evaluated for fewer of the window's designs than one in this many.
pub(super) const SEEN_ONE_IN: usize = 4;
/// The most of that share which is saved up, in designs.
pub(super) const SAVED_DESIGNS: f64 = 4.0;

// ---- The model: when it is used, and what it is fitted to

/// The model may make every point up to this many. Its steps are dear, so it then fades.
pub(super) const FREE_STEPS: f64 = 1000.0;
/// It gets this many times as many more for each factor e in the evaluations.
pub(super) const FADE: f64 = 0.45;
/// With more features than this, a step costs more and tells less, so there are fewer in proportion.
pub(super) const WIDE: f64 = 32.0;
/// This many first steps, of a run that may be short, have the most rounds. Tuned.
pub(super) const CAREFUL_STEPS: f64 = 100.0;
/// In this many first steps each result changes the model much, and a fit is still cheap. Tuned.
pub(super) const EARLY_STEPS: u64 = 40;
/// The steps of tuning before each of their fits. Tuned.
pub(super) const EARLY_TUNING: usize = 3;
/// After them, the objectives' deviations count less and less, down to this share: other moves explore.
pub(super) const LEAST_DARING: f64 = 0.4;
/// From this step on only every other one tunes, which saves time. Tuned.
pub(super) const RARE_TUNING_FROM: u64 = 200;
/// From this step on the window is the smallest, which saves time. Tuned.
pub(super) const SMALL_WINDOW_FROM: u64 = 400;
/// The evaluations in an early window, for each variable. Tuned.
pub(super) const WINDOW_PER_VARIABLE: usize = 10;
/// The limits of a window's size. The cost grows with the cube.
pub(super) const WINDOW_SIZE: (usize, usize) = (96, 160);
/// The most processes for the objectives. More objectives share them, at next to no further cost.
pub(super) const MOST_PROCESSES: usize = 5;
/// The most results that one step models for formulas. Past that, a formula is modelled itself.
pub(super) const MOST_INPUTS: usize = 16;
/// A child this near to a known point, as a share of the window's radius, is within the model's jitter.
pub(super) const TWIN: f64 = 1e-5;
/// The steps of tuning before a result's first fit, which starts from the priors. Tuned.
pub(super) const FIRST_TUNING: usize = 5;
/// The most constraints that one step models, each of which costs a process.
pub(super) const MOST_CONSTRAINTS: usize = 16;
/// A sound evaluation is modelled as -1 and a lost one as 1. A child has to lie below this. Tuned.
pub(super) const SOUND_BELOW: f64 = -0.5;
/// The chance of that is raised to the power exp(`CAUTION` × the share of the latest evaluations that
/// were lost, but for chance). The objectives promise most where nothing is known, so a fixed power is not enough.
pub(super) const CAUTION: f64 = 13.0;
/// That share counts up to this much. Tuned.
pub(super) const MOST_LOST: f64 = 0.5;
/// How many evaluations are the latest there. Tuned.
pub(super) const LATEST: usize = 20;
/// Losses are put down to chance alone if so many lie in the safest places,
pub(super) const CHANCE_LOSSES: usize = 4;
/// and the model tells them from the others by fewer standard deviations than this. Both are tuned.
pub(super) const PLACE_TELLS: f64 = 1.5;
/// Points in flight count as part of the front within this multiple of the window's reach. Tuned.
pub(super) const IN_FLIGHT_REACH: f64 = 1.5;
/// The most that do, which bounds the cost with many workers.
pub(super) const MOST_IN_FLIGHT: usize = 4 * WIDTH;

// ---- The model: the part of the front that it tries to improve

/// A front of up to this many members is taken whole. Tuned.
pub(super) const WHOLE_FRONT: usize = 100;
/// Of a larger one, it takes this many around the anchor. Tuned.
pub(super) const SEGMENT_SIZE: usize = 32;
/// The most members that bound the undominated region, each of which adds boxes.
pub(super) const MOST_BOUNDS: usize = 256;
/// The reference point lies up to this far past the front, plus `UNSEEN` over its members. Tuned.
pub(super) const FARTHEST_REFERENCE: f64 = 0.5;
/// A front of few points is seldom all there is, and one of whole numbers cannot grow in small steps.
pub(super) const UNSEEN: f64 = 50.0;
/// The share of the steps that count a front as one member for that, since an end may be very steep.
pub(super) const FAR_REFERENCES: f64 = 0.05;
/// The anchor's pull, in merit for each unit of the variables' mean squared offset. Tuned.
pub(super) const PULL: (f64, f64) = (5.0, 50.0);
/// With fewer variables than this it is no stronger, since their corners are soon tried. Tuned.
pub(super) const PULLED_VARIABLES: f64 = 5.0;

// ---- The model: breeding the children that it judges. All but the last are tuned.

/// The rounds of 32 children, late and early.
pub(super) const ROUNDS: (f64, f64) = (14.0, 36.0);
/// A random evaluation of the window joins the parents for each this many from the front.
pub(super) const STRANGER_ONE_IN: usize = 5;
/// The share of the rounds that breed from known points, before the best children take over.
pub(super) const OPENING: f64 = 0.3;
/// How many children are kept in the last round, and how many more in the first.
pub(super) const KEPT: (usize, f64) = (2, 10.0);
/// A step in the opening rounds, as a multiple of the known points' spread.
pub(super) const OPENING_STEP: (f64, f64) = (0.01, 1.5);
/// A later step, as a multiple of the one that made the parent.
pub(super) const STEP_CHANGE: (f64, f64) = (0.3, 2.5);
/// The share of the children in which one number jumps.
pub(super) const CLIMB_JUMPS: f64 = 0.15;
/// Where it jumps: well past the range, since the best value is so often a bound.
pub(super) const CLIMB_JUMP_TARGET: (f64, f64) = (-0.3, 1.3);
/// The share that move along a line between parents. The rest, and half of these, take a normal step.
pub(super) const LINES: f64 = 0.4;
/// The mean and the deviation of how far along the line they move.
pub(super) const ALONG_LINE: (f64, f64) = (0.3, 0.5);
/// The chance that a normal step changes a number. Past 1, it changes them all.
pub(super) const CHANGED_SHARE: (f64, f64) = (0.15, 1.25);
/// How steeply the merit falls past the window, where the model is ignorant of ground that is known.
pub(super) const WALL: f64 = 10.0;
/// What a child loses if it would be refused. The wall costs at most a hundredth of this.
pub(super) const REFUSED: f64 = 1e9;

// ---- Guards against rounding, overflow, division by zero and damaged states

/// Stands in for 0 as a divisor, or as a weight or violation that has to stay positive.
pub(super) const TINY: f64 = 1e-300;
/// The same for a length that is multiplied or squared afterwards.
pub(super) const SHORTEST: f64 = 1e-100;
/// A scaled objective is cut off here, so that its powers can be summed.
pub(super) const FARTHEST: f64 = 1e30;
/// Keeps a sum or a length of about 1 from being 0, and a matrix from being singular.
pub(super) const RIDGE: f64 = 1e-9;
/// A run of CMA-ES keeps at least this step, which is short enough to end it.
pub(super) const COLLAPSED_STEP: f64 = STEP.0 / 100.0;
/// Beside 1, as in a scaled violation or a covariance, less than this is rounding error.
pub(super) const ROUNDING: f64 = 1e-14;
/// A stored count from here on is damage, and might overflow.
pub(super) const IMPOSSIBLE_COUNT: u64 = u64::MAX / 2;
/// So is a stored credit or usual gain.
pub(super) const IMPOSSIBLE_CREDIT: f64 = 1e6;
/// So is a stored volume, whose square might overflow.
pub(super) const IMPOSSIBLE_VOLUME: f64 = 1e150;
/// So is a stored pool larger than this, whose directions would take long to compute.
pub(super) const LARGEST_STORED_POOL: usize = 1000;
