//! One damped Newton step that stays inside the box.

use super::linear::{Mask, solve};
use crate::estimation::likelihood::Expansion;
use crate::models::parameters::{MOST, Space, Vector};

pub struct Step {
    pub to: Vector,
    /// The rise that the quadratic approximation promises.
    pub gain: f64,
}

impl Step {
    /// The part of this step `from` a point that is at most `longest` scaled units long.
    pub fn shortened(&self, space: &Space, from: &Vector, longest: f64) -> Step {
        let part = (longest / space.distance(from, &self.to)).min(1.0);
        let to = std::array::from_fn(|i| from[i] + part * (self.to[i] - from[i]));
        Step { to, gain: part * (2.0 - part) * self.gain }
    }
}

/// The parameters that may move: not held, and not pressed against a bound by the gradient.
pub fn movable(space: &Space, at: &Vector, gradient: &Vector) -> Mask {
    let mut mask = [false; MOST];
    for i in 0..space.size.min(MOST) {
        let (at_upper, at_lower) = (at[i] >= space.upper[i], at[i] <= space.lower[i]);
        // Without short circuits, as no processor can foresee the sign of a gradient.
        let rising = gradient[i] > 0.0;
        mask[i] = space.is_free(i) & !(rising & at_upper | !rising & at_lower);
    }
    mask
}

/// `None` if the information plus `ridge` is not positive definite. When the step meets a bound,
/// that parameter stays there and the others are solved for again.
pub fn bounded_step(
    space: &Space,
    at: &Vector,
    expansion: &Expansion,
    ridge: &Vector,
) -> Option<Step> {
    let Expansion { gradient, information } = expansion;
    let (size, mut mask) = (space.size.min(MOST), movable(space, at, gradient));
    let (mut to, mut slope, mut gain) = (*at, *gradient, 0.0);
    loop {
        let direction = solve(information, ridge, &mask, &slope)?;
        let (mut length, mut blocked, mut rise) = (1.0, None, 0.0);
        for i in 0..size {
            let end = to[i] + length * direction[i];
            if mask[i] & ((end > space.upper[i]) | (end < space.lower[i])) {
                let bound = if direction[i] > 0.0 { space.upper[i] } else { space.lower[i] };
                (length, blocked) = ((bound - to[i]) / direction[i], Some((i, bound)));
            }
            rise += if mask[i] { slope[i] * direction[i] } else { 0.0 };
        }
        gain += length * (1.0 - 0.5 * length) * rise;
        for i in 0..size {
            to[i] += length * direction[i];
            slope[i] *= 1.0 - length;
        }
        let Some((index, bound)) = blocked else { break };
        (to[index], mask[index]) = (bound, false);
    }
    // The damped model understates the rise by the ridge's own share.
    let held_back: f64 = (0..size).map(|i| ridge[i] * (to[i] - at[i]).powi(2)).sum();
    Some(Step { to, gain: gain + 0.5 * held_back })
}
