//! A bounded Newton method with Levenberg-Marquardt damping.
//!
//! It steers by Fisher's information while the rises are large and by the exact Hessian near the
//! top. The damping is measured in scaled units, so a parameter that the data say little about, as
//! those of a component with next to no weight, does not fly off.

use super::step::{Step, bounded_step};
use crate::estimation::likelihood::{Curvature, Expansion, Likelihood};
use crate::models::parameters::Vector;

const LEAST_DAMPING: f64 = 1e-9;
/// In scaled units.
const LONGEST_STEP: f64 = 2.0;
/// After a smaller rise than this, the exact Hessian takes over.
const NEAR_THE_TOP: f64 = 200.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ending {
    Converged,
    /// It came close to the known point with this index.
    Joined(usize),
    /// It cannot reach [`Goal::floor`].
    Abandoned,
    OutOfSteps,
    /// The likelihood is zero at the start, or has no finite derivatives.
    Failed,
}

#[derive(Clone, Copy, Debug)]
pub struct Climb {
    /// On the working scale.
    pub at: Vector,
    pub value: f64,
    pub steps: usize,
    pub ending: Ending,
}

/// When a climb stops.
#[derive(Clone, Copy)]
pub struct Goal<'a> {
    /// The promised rise below which it has converged.
    pub tolerance: f64,
    pub most_steps: u64,
    /// Whether the start is already close to an optimum.
    pub warm: bool,
    /// Optima, or points on the way to them.
    pub known: &'a [Climb],
    /// The distance, in scaled units, within which it has joined a known point that is higher.
    pub basin: f64,
    /// It gives up once it is all but sure to end below this value.
    pub floor: f64,
}

impl Goal<'_> {
    pub const PRECISE: Goal<'static> = Goal {
        tolerance: 1e-7,
        most_steps: 500,
        warm: false,
        known: &[],
        basin: 0.0,
        floor: f64::NEG_INFINITY,
    };
    pub const WARM: Goal<'static> = Goal { warm: true, ..Goal::PRECISE };
}

struct BoundedNewton<'a> {
    goal: Goal<'a>,
    climb: Climb,
    damping: f64,
    curvature: Curvature,
}

impl BoundedNewton<'_> {
    /// Takes one step up, or says why the climb ends.
    fn advance(&mut self, likelihood: &mut Likelihood, expansion: &Expansion) -> Option<Ending> {
        let from = self.climb.at;
        for _ in 0..80 {
            let space = &likelihood.space;
            let ridge = space.each(|i| self.damping / space.scales[i].powi(2));
            let Some(Step { to, gain }) = bounded_step(space, &from, expansion, &ridge) else {
                self.damping = (4.0 * self.damping).max(10.0);
                continue;
            };
            let length = space.distance(&from, &to);
            if length > LONGEST_STEP {
                self.damping =
                    (4.0 * self.damping).max(gain / (length * length)).max(LEAST_DAMPING);
                continue;
            }
            if !gain.is_finite() {
                return Some(Ending::Failed);
            }
            let joins = |known: &Climb| {
                known.value >= self.climb.value && space.are_within(&known.at, &to, self.goal.basin)
            };
            if let Some(index) = self.goal.known.iter().position(joins) {
                return Some(Ending::Joined(index));
            }
            let undamped = self.damping * length * length <= 0.2 * gain;
            if undamped && self.climb.value + 3.0 * gain < self.goal.floor {
                return Some(Ending::Abandoned);
            }

            let value = likelihood.value(&to);
            let rise = value - self.climb.value;
            // Below the noise of the sum, the quadratic approximation is the better judge.
            let accepted = rise > 0.0 || gain < 1e-7 && rise > -1e-7;
            if accepted {
                (self.climb.at, self.climb.value) = (to, value);
                self.climb.steps += 1;
            }
            if gain < self.goal.tolerance && (undamped || gain < 1e-3 * self.goal.tolerance) {
                return Some(Ending::Converged);
            }
            if rise > 0.75 * gain || gain < 1e-7 && accepted {
                self.damping = (0.1 * self.damping).max(LEAST_DAMPING);
            } else if rise < 0.25 * gain {
                self.damping = (4.0 * self.damping).max(0.5 * gain / (length * length));
            }
            if accepted {
                self.curvature =
                    if rise < NEAR_THE_TOP { Curvature::Observed } else { Curvature::Expected };
                return None;
            }
        }
        Some(Ending::Failed)
    }
}

/// Climbs from `start`, a point of the likelihood's box on the working scale.
pub fn climb(likelihood: &mut Likelihood, start: &Vector, goal: Goal) -> Climb {
    climb_and_watch(likelihood, start, goal, |_| {})
}

/// As [`climb`], and shows `watch` each point on the way after the start.
pub fn climb_and_watch(
    likelihood: &mut Likelihood,
    start: &Vector,
    goal: Goal,
    mut watch: impl FnMut(&Climb),
) -> Climb {
    let value = likelihood.value(start);
    if !value.is_finite() {
        return Climb { at: *start, value, steps: 0, ending: Ending::Failed };
    }
    let (damping, curvature) =
        if goal.warm { (1e-3, Curvature::Observed) } else { (100.0, Curvature::Expected) };
    let climb = Climb { at: *start, value, steps: 0, ending: Ending::OutOfSteps };
    let mut newton = BoundedNewton { goal, climb, damping, curvature };
    let mut expansion = Expansion::default();
    for _ in 0..goal.most_steps {
        likelihood.expand_into(newton.curvature, &mut expansion);
        if let Some(ending) = newton.advance(likelihood, &expansion) {
            return Climb { ending, ..newton.climb };
        }
        watch(&newton.climb);
    }
    newton.climb
}
