// Every number that was chosen for the solver, with its reason. AssemblyScript compiles this file too, so it holds
// only annotated constants. Unless a comment says otherwise, they apply to the scaled problem.

// ── What counts as small ──

/** No answer with a larger error is called optimal or acceptable, whatever the tolerance. */
export const OPTIMAL_ERROR: number = 1e-6;
/** With an error below this a point is nearly optimal, or nearly feasible. The interior method hands over there. */
export const NEARLY_OPTIMAL: number = 1e-4;
/** A share that changes little: of the objective, of a step's length, or of a residual. */
export const SLIGHT: number = 0.01;
/** A share that is small, but not negligible. It is the root of OPTIMAL_ERROR. */
export const NEAR_ZERO: number = 1e-3;
/** A saddle or a kink is suspected within this share of x. */
export const NEARBY: number = 1e-4;
/** A share so small that the rounding of a long computation could account for it. */
export const NEGLIGIBLE: number = 1e-12;
/** A result is zero to working precision if it is within this share of its terms: four units in the last place. */
export const ROUNDING: number = 4 * 2.220446049250313e-16;
/** A limit this far out is taken for none, and a fall by this factor for an endless one. No scale factor is larger. */
export const VAST: number = 1e100;
/** Any error makes progress when it falls to this share. A merit that does so calls for an update of the multipliers. */
export const PROGRESS: number = 0.5;
/** What happens so many times in a row is taken to be no accident. A phase is given up only after the longer streak. */
export const STREAK: number = 3;
export const LONG_STREAK: number = 15;

// ── The verdict ──

/** Multipliers that are this many times the gradient get no allowance for rounding. */
export const HUGE_MULTIPLIER: number = 1e6;
/** The most passes that bring the matrix to its own units, and how far they may raise a variable's unit above its size. */
export const BALANCING_PASSES: number = 12;
export const MOST_RAISING: number = 16;
/** No constraint is guessed to be active whose distance is this many times the largest value. */
export const FAR_FROM_LIMIT: number = 10;
/** The shift that makes a singular matrix solvable. Rounding moves x along a flat direction by ε over this. */
export const VERDICT_SHIFT: number = 1e-7;
/** The shift that only covers rounding, and the least curvature that differences of gradients can tell from 0. */
export const LEAST_SHIFT: number = 1e-14;
export const LEAST_CURVATURE: number = 1e-21;
/** Newton's method gets so many active sets, and so many steps on each. */
export const MOST_ACTIVE_SETS: number = 4;
export const MOST_NEWTON_STEPS: number = 12;
/** A step has contracted for good when it is this share of an earlier one. */
export const CONTRACTED: number = 1e-8;
/** x is within so many of its next step from the solution: where the steps contract, and where they do not, as on x¹⁰. */
export const STEP_SPREAD: number = 4;
export const SLOW_STEPS: number = 10;
/** This share of the step that magnified rounding causes is taken for the error that true rounding leaves. */
export const KICK_SHARE: number = 0.125;
/** The passes of inverse iteration that separate a null space, or a direction of least curvature, from the rest. */
export const INVERSE_PASSES: number = 4;
/** A variable whose bound cannot be evaluated, as in x log x, is put at this share of its distance from the bound. */
export const SHRINK: number = 1e-60;
/** A finite difference divides the rounding error of a value by a step of 1e-4, and adds up four such values. */
export const DIFFERENCE_GAIN: number = 4e4;
/** A box is too wide if the argument of exp, sin or their kin ranges over more than this. */
export const WIDEST_ARGUMENT: number = 0.1;
/** A lower point is believed if the fall goes on for this many times the length at which it first showed. */
export const FALL_LENGTH: number = 16;
/** Along a ray, the objective must be seen to fall by this many times its terms. */
export const RAY_FALL: number = 1e3;

// ── The best point ──

/** A step this short beside x, like small residuals, is a reason to ask for the verdict. */
export const SETTLED_STEP: number = 1e-7;
/** A point with at most this violation is feasible beyond doubt. An objective is clearly lower by the second share. */
export const STRICTLY_FEASIBLE: number = 1e-9;
export const CLEARLY_LOWER: number = 1e-4;
/** A ray is sought each time that x has grown by this factor. */
export const LEAP: number = 1e4;

// ── Scaling and the start ──

/**
 * A cold start is moved inside its bounds by the first share of their width, and any start keeps the second from a bound
 * that protects a domain. A step keeps the merit's share of each distance to a kept limit, within the same range.
 */
export const MARGIN: number = 0.01;
export const LEAST_MARGIN: number = 1e-8;
/** A start that cannot be evaluated is replaced by one of so many points at each of these relative distances from it. */
export const POINTS_PER_RADIUS: number = 8;
export const SEARCH_RADII: number[] = [0.01, 0.1, 1, 3, 10, 100, 1e4];
/** If none of those can be evaluated either, the start is multiplied by each of these, which cures overflow. */
export const SHRINKINGS: number[] = [0.1, 1e-2, 1e-4, 1e-8, 0];
/** While sizes are estimated, a variable at 0 is moved by this share of its size to reveal the slopes of products. */
export const PROBE_SHARE: number = 0.1;
/** Each round of that estimate costs an evaluation and a Hessian, and few problems need a third. */
export const SIZE_ROUNDS: number = 4;
/** In a round, sizes spread this many rows far. A size that has spread beyond the second, or its inverse, has drifted. */
export const SIZE_DEPTH: number = 3;
export const LARGEST_DERIVED_SIZE: number = 1e30;
/** A variable further from 1 than this factor speaks against the problem's own units. Among so few, one is enough. */
export const PLAUSIBLE_SIZE: number = 1000;
export const FEW_VARIABLES: number = 20;
/** Among more, it takes this share of them, and estimated units that even out the gradients by this many decades. */
export const IMPLAUSIBLE_SHARE: number = 0.2;
export const EVENING_GAIN: number = 1.2;
/** In its own units, a function is scaled only as far as needed to bring its gradient's largest entry into this range. */
export const LEAST_GRADIENT: number = 0.1;
export const STEEPEST_ROW: number = 10;
export const STEEPEST_OBJECTIVE: number = 100;
/** In estimated units that entry is given this value, so that the scaled problem is the same in any units. */
export const NATURAL_ROW: number = 2;
export const NATURAL_OBJECTIVE: number = 20;
/** A gradient may be small only because the start is stationary, so it is also measured this far away. */
export const SECOND_LOOK: number = 0.3;
/** Factors stay above this, so that their products do not underflow. */
export const SMALLEST_FACTOR: number = 1e-250;
/** A factor below this may have been chosen far up a wall, and one above PLAUSIBLE_SIZE in the tail of a bell curve. */
export const EXTREME_FACTOR_DOWN: number = 1e-6;
/** Such a factor is stale once the scaled gradient is beyond these. */
export const STALE_STEEPNESS: number = 1e5;
export const STALE_FLATNESS: number = 1e-4;
/** A run can swing for ever between a tail and a wall, each of which makes the other's scaling stale. */
export const MOST_RESCALINGS: number = 16;

// ── The Newton system ──

/** Weights and multipliers stay above this, so that 1/D is finite and λ can grow again by multiplication. */
export const LEAST_WEIGHT: number = 1e-100;
/** Pivots in a fixed order need each row's −1/D to be at least this far from 0. It costs half the digits, which refinement restores. */
export const STATIC_ROW_SHIFT: number = 1e-11;
/** Up to this order the factorisation is dense, and chooses its pivots by size anyway. */
export const ALWAYS_PIVOTED: number = 16;
/** Iterative refinement aims at this relative residual, and stops after so many passes or one without progress. */
export const SOLVE_GOAL: number = 1e-10;
export const MOST_REFINEMENTS: number = 6;
/** A residual above the first calls for pivoting, and one above the second for another matrix. */
export const ACCURATE_SOLVE: number = 1e-7;
export const USABLE_SOLVE: number = 1e-4;
/** The sequence of α is that of Wächter and Biegler: the first ever, and its growth; then a share of the last, and its growth. */
export const FIRST_ALPHA: number = 1e-4;
export const FIRST_ALPHA_GROWTH: number = 100;
export const ALPHA_DECAY: number = 3;
export const ALPHA_GROWTH: number = 8;
export const LEAST_ALPHA: number = 1e-20;
/** Beyond this multiple of the Hessian, α cannot be what the matrix lacks. */
export const LARGEST_ALPHA: number = 1e40;
/** An equation's k may rise to this, where its row is that of Newton's method on g = 0. */
export const LARGEST_EQUATION_K: number = 1e20;
/** A sum's rounding error is taken to be this share of its parts. */
export const LEVEL_ROUNDING: number = 10 * 2.220446049250313e-16;

// ── Line searches and the filter ──

/** A step must gain this share of what its slope predicts. */
export const ARMIJO: number = 1e-4;
/** No first trial is longer than this many times max(1, ‖x‖). */
export const LONGEST_STEP: number = 100;
/** A search gives up after so many trials, or once both the length and the move beside x are below these. */
export const MOST_TRIALS: number = 64;
export const SHORTEST_LENGTH: number = 1e-10;
export const SHORTEST_MOVE: number = 1e-17;
/** A step is corrected for the constraints' curvature at most this often. */
export const MOST_CORRECTIONS: number = 4;
/** The filter's constants are those of Wächter and Biegler. A point must improve on another by this share of its violation. */
export const FILTER_MARGIN: number = 1e-5;
/** The violation may grow to this multiple of its first value, or of 1. */
export const LARGEST_VIOLATION: number = 100;
/** The objective may not rise by more than this multiple of its size in one step. */
export const LARGEST_RISE: number = 1e5;
/** With a small violation, the objective must fall if its predicted gain to the first power exceeds the violation to the second. */
export const SWITCH_GAIN_POWER: number = 2.3;
export const SWITCH_VIOLATION_POWER: number = 1.1;

// ── The exterior method ──

/** The first k: of a cold start; near a solution, where each step gains the more for a large k; and from a feasible point. */
export const FIRST_K: number = 1e3;
export const WARM_K: number = 1e6;
export const FEASIBLE_K: number = 1e5;
/** Beyond this an inequality's k only magnifies rounding, and an equation's is blamed for an inaccurate solve. */
export const LARGEST_K: number = 1e12;
/** Equations start two rises above the inequalities' k, or with this where they alone determine x. */
export const DETERMINED_K: number = 1e16;
/** Dependent equations make a huge k singular. It is then divided by this, as long as it is above WARM_K. */
export const DEPENDENT_K_DIVISOR: number = 1e3;
/** k rises by this factor when the error that it governs lags. */
export const K_GROWTH: number = 10;
/** An error lags if an update leaves more than these shares of it, for inequalities and for equations, */
export const INEQUALITY_LAG: number = 0.25;
export const EQUATION_LAG: number = 0.1;
/** provided that it is at least this share of the primal error. */
export const LEADING_SHARE: number = 0.1;
/** From this k on, M_k is taken to be past the k₀ of Lemma 2, and a violation that stays to be no matter of k. */
export const LARGE_K: number = 1e8;
/** After a short step 𝓛_k must be minimised this much more accurately before an update. */
export const SHORT_STEP_ACCURACY: number = 0.1;
/** An update is futile if it leaves this share of the violation. So many in a row, with a large k, block the phase. */
export const FUTILE_SHARE: number = 0.9;
export const MOST_FUTILE_UPDATES: number = 4;
/** λ is at least this share of the merit, which keeps a passive inequality visible. The merit counts down to the second. */
export const LAMBDA_FLOOR: number = 0.01;
export const LEAST_MERIT: number = 1e-30;
/** 𝓛_k can be unbounded below, so no step may take the violation past this multiple of its least value, or past 1. */
export const VIOLATION_GROWTH: number = 10;
/** A step that this limit has cut raises k, if the violation has reached this share of the limit. */
export const NEAR_VIOLATION_LIMIT: number = 0.3;
/** The first weight of a barrier that is lowered by rule: far from a solution, and from a feasible point. */
export const FIRST_MU: number = 0.1;
export const FEASIBLE_MU: number = 1e-4;
/** A barrier's weight falls to the lesser of this share and this power of the error, which is superlinear. */
export const MU_DECAY: number = 0.2;
export const MU_POWER: number = 1.5;
/** It stops at this share of the tolerance, and falls by the same factor whenever the test asks for more. */
export const LEAST_MU_SHARE: number = 0.01;
/** The filter accepts at most this many steps for one 𝓛_k. After them 𝓛_k must fall, so the iteration cannot cycle. */
export const FILTER_CAPACITY: number = 30;
/** A correction is repeated only if it has cut the squared miss to this share. A miss below the second is rounding. */
export const CORRECTION_GAIN: number = 0.25;
export const NEGLIGIBLE_MISS: number = 1e-14;
/** A Newton step on a quadratic gains half of what its slope predicts. Above this share, longer steps are tried. */
export const EXTENSION_GAIN: number = 0.55;
/** These are their lengths. Three times the Newton step on x⁴, the commonest singular minimum, reaches it exactly. */
export const EXTENSIONS: number[] = [2, 3, 4, 8, 16, 32, 64];
/** A longer step leaves this share of the distance to each kept limit. */
export const EXTENSION_KEPT_SHARE: number = 0.1;
/** A gain is believed if it is this many times its rounding error. */
export const CLEAR_GAIN: number = 100;

// ── Saddles ──

/** After a fruitless search for negative curvature, the next waits this many times longer. */
export const SADDLE_PAUSE_GROWTH: number = 4;
/** The least α that makes M_k definite is found to this factor, which makes inverse iteration quick. */
export const ALPHA_BRACKET: number = 1.5;
/** Inverse iteration goes on for up to so many passes while it has not found the negative curvature that α shows. */
export const MOST_PASSES: number = 30;
/** A step along negative curvature must gain this share of curvature × length², and at least the second. */
export const CURVATURE_GAIN: number = 0.05;
export const LEAST_CURVATURE_GAIN: number = 1e-8;
/** The lengths, as shares of max(1, ‖x‖), at which a flat direction is probed: straight, along a valley, and along an axis. */
export const STRAIGHT_PROBES: number[] = [1, 0.1, 0.01];
export const VALLEY_PROBES: number[] = [0.3, 0.05];
export const AXIS_PROBES: number[] = [0.1];
/** A bend of more than this multiple of the step follows no valley. */
export const MOST_VALLEY_TURN: number = 10;
/** A probe along a flat direction must gain this share of the objective, or of 1. */
export const FLAT_GAIN: number = 1e-7;
/** Up to so many axes that have a part in a flat direction are probed too. */
export const MOST_AXES: number = 8;
/** A phase gives up after this many points that passed the test and were left again. */
export const MOST_SADDLES: number = 100;

// ── The interior method ──

/** Each inequality starts with the multiplier 1, unless its product y · d would then exceed this. */
export const LARGEST_FIRST_PRODUCT: number = 1e3;
/** The limits are moved outwards by this share of the tolerance, so that there is always an interior. */
export const RELAXATION: number = 0.1;
/** The barrier of a slack d is −μ (log d − this · d). The logarithm alone would push a variable with one bound to infinity. */
export const BARRIER_PULL: number = 1e-5;
/** μ is chosen between this multiple of the mean y · d and CENTRAL_BAND, by so many golden sections of its logarithm. */
export const LEAST_CENTRING: number = 1e-6;
export const CENTRING_TRIALS: number = 8;
/** μ is chosen freely while the error is below the worst of this many earlier ones. Otherwise it is held, */
export const REMEMBERED_ERRORS: number = 4;
/** at this share of the mean y · d, until its subproblem is solved to this multiple of μ. */
export const HELD_MU_SHARE: number = 0.8;
export const SUBPROBLEM_ACCURACY: number = 10;
/** Short steps raise the mean y · d, and a μ that followed it without limit would shorten them further. */
export const LARGEST_MU: number = 100;
/** A held μ is set afresh if the mean y · d has grown to this multiple of it. */
export const OUTGROWN_MU: number = 1e3;
/** A direction is re-centred up to so many times while a step length is below the second. */
export const MOST_RECENTRINGS: number = 2;
export const LONG_ENOUGH: number = 0.9;
/** A corrector aims at this multiple of the step length plus the second, with each y · d within this factor of μ. */
export const AIMED_GROWTH: number = 1.5;
export const AIMED_GAIN: number = 0.2;
export const CENTRAL_BAND: number = 10;
/** No y · d strays further than this factor from μ, so that y/d stays a fair stand-in for the barrier's curvature. */
export const MULTIPLIER_BAND: number = 1e10;
/** A row's slack is set to the row's value when that is above this share of it. */
export const SLACK_FOLLOWS: number = 0.5;
/** A corrected step that is shorter than this share of the rejected one is no correction. */
export const SHORTEST_CORRECTION: number = 0.1;
/** No first trial is longer than this many times max(1, ‖x‖). */
export const LONGEST_INTERIOR_STEP: number = 1e3;
/** Below this share of the longest step, the search gives way to restoration. */
export const SHORTEST_INTERIOR_STEP: number = 1e-6;
/** So it does when the mean multiplier has reached this at an infeasible point, since they then feed on each other. */
export const RUNAWAY_MULTIPLIER: number = 1e10;
/** Dependent equations get the k of Wächter and Biegler, which is LARGE_K over this power of μ. */
export const DEPENDENT_MU_POWER: number = 0.25;
/** The dual error and the products are judged against the mean multiplier, once that is above this. */
export const LARGE_MULTIPLIER: number = 100;
/** They are divided by no more than this, since huge multipliers are a sign of trouble, and not of a scale. */
export const MOST_MULTIPLIER_SCALE: number = 10;
/** The exterior method takes over with this k. */
export const HANDOVER_K: number = 1e10;
/** It waits for a step that cuts the error to this share, which shows that the active set is known, or for so many. */
export const HANDOVER_RATE: number = 0.1;
export const HANDOVER_WAIT: number = 6;
/** An error this much smaller ends the wait. After a finish that fails, the next begins this much nearer too. */
export const HANDOVER_TIGHTENING: number = 1e-3;
export const MOST_HANDOVERS: number = 4;
/** Restoration ends when the violation has fallen to this share. The interior method then starts again with this margin. */
export const RESTORED_SHARE: number = 0.1;
export const RESTORED_MARGIN: number = 1e-4;
/** It is restored at most so often. */
export const MOST_RESTORATIONS: number = 10;

/** A multiplier this many times the gradient, at a point that is only slightly infeasible, shows that there is no interior. */
export const CRAMPED_MULTIPLIER: number = 1e3;
/** The exterior method then takes over, with this k. */
export const CRAMPED_K: number = 1e4;

// ── When a phase gives way ──

/** A step below this length is short. A long one makes up for this share of a short one. */
export const SHORT_STEP: number = 0.5;
export const LONG_STEP_CREDIT: number = 0.3;
/** Only the first few steps off a saddle count as progress. */
export const PROGRESSING_SADDLES: number = 10;
/** The iterations without progress that the first attempt may take, a later one, and a phase that follows up an attempt. */
export const FIRST_IDLE: number = 100;
export const LATER_IDLE: number = 150;
export const BRIEF_IDLE: number = 40;
/** The iterations in all that a later attempt and a feasibility phase may take. */
export const LATER_ITERATIONS: number = 300;
export const FEASIBILITY_ITERATIONS: number = 150;
/** How far short steps may outnumber long ones before the exterior method gives way to the interior, and in a finish. */
export const SHORT_STEPS: number = 20;
export const FINISH_SHORT_STEPS: number = 2;
/** A feasibility phase has found a feasible point at this violation. */
export const FEASIBLE_ENOUGH: number = 1e-7;
/** How far from such a point the first search and the later ones start again. A negative radius reverses the last move. */
export const FIRST_RADII: number[] = [0, 0.3, -0.3, 3, -3, 30, -30];
export const LATER_RADII: number[] = [0, 3, -3];
/** Nonlinear constraints are called infeasible once so many descents agree on a conflict, and the run has so many iterations. */
export const CONVINCING_CONFLICTS: number = 2;
export const CONVINCING_ITERATIONS: number = 100;

// ── Unbounded problems ──

/** The objective is noted each time that x has grown by this factor, and the scaling is renewed if steps are then short. */
export const GROWTH_MARK: number = 1e6;
/** Without such growth, the objective is watched once it has fallen by this factor. */
export const NOTABLE_FALL: number = 1e10;
/** A run is given up when x has passed four marks towards open space, or has grown this much towards a bound. */
export const BOUNDED_HORIZON: number = 1e150;

// ── The choice of method ──

/** The interior method goes first from this many inequalities and bounds, or from this many equations. */
export const MANY_INEQUALITIES: number = 10;
export const MANY_EQUATIONS: number = 20;

// ── Restarts ──

/** Each restart moves every variable by up to this multiple of its size: first a little, and then to other basins. */
export const RESTART_RADII: number[] = [0.3, 3, 1, 10];

// ── Checks of callbacks ──

/** Derivatives are compared with central differences over these shares of x. They are wrong if they miss at each. */
export const CHECK_STEPS: number[] = [1e-4, 1e-6];
/** Values that stay exactly level over this share of x, or of 1, may be rounded. */
export const LEAST_TREAD: number = 1e-10;

// ── The wording of the result ──

/** So many searches that leave a function's domain are worth a word in the message. */
export const NOTABLE_DOMAIN_FAILURES: number = 5;

// ── The limited-memory option ──

/** The steps that the BFGS matrix remembers, by default and at most. */
export const MEMORY: number = 20;
export const MOST_MEMORY: number = 200;
/** An iteration's cost grows with their square times n, so above so many variables it remembers fewer. */
export const MANY_VARIABLES: number = 1000;
export const SHORT_MEMORY: number = 8;
/** A step that meets less than the first share of the curvature expected is taken to have met the second. */
export const LEAST_SECANT: number = 1e-8;
export const DAMPED_SECANT: number = 0.2;
/** One step can lower an entry of the diagonal, beside the others, to no less than this share. */
export const DIAGONAL_FALL: number = 1e-3;
/** A product with the Hessian is a central difference over this share of x, which is near ∛ε. */
export const CHORD: number = 1e-5;
/** The same, where the gradients are themselves finite differences. */
export const COARSE_CHORD: number = 1e-3;
/** A chord that leaves a function's domain is shortened, for so many tries in all. */
export const MOST_CHORDS: number = 3;
/** So many random products give the length of each row of the Hessian to a small factor, which is enough for a size. */
export const ROW_PROBES: number = 3;
/** A small residual can hide a direction of little curvature, so for so many products a solve aims at this goal's square. */
export const CHEAP_PRODUCTS: number = 25;
export const PRODUCT_GOAL: number = 1e-4;
/** So that a correction is not far too short, B may overrate a variable's curvature by at most this factor, and its updates by the square. */
export const OVERRATED: number = 100;
/** Beyond its cheap products, a solve gives up after so many products for each variable, or so many in all. */
export const PRODUCTS_EACH: number = 5;
export const MOST_PRODUCTS: number = 2000;
