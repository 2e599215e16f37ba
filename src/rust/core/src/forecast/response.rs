//! How a log rate or a term follows the three sources of uncertainty.

use crate::numerics::dense::add_multiple;

/// The groups of ages are centred on 0, 15, 30 and so on, and each overlaps its neighbours.
pub const AGE_GROUPS: usize = 8;

/// The slopes of a log rate, or of a term, in the three sources.
#[derive(Clone, Copy, Default)]
pub struct Response {
    pub progress: f64,
    pub by_age: [f64; AGE_GROUPS],
    pub chance: f64,
}

impl Response {
    /// That of a weighted sum of log rates.
    pub fn sum(responses: &[Response], weights: impl Iterator<Item = f64>) -> Self {
        let mut sum = Response::default();
        for (one, weight) in responses.iter().zip(weights) {
            sum.progress += weight * one.progress;
            add_multiple(&mut sum.by_age, weight, &one.by_age);
            sum.chance += (weight * one.chance).powi(2);
        }
        Response { chance: sum.chance.sqrt(), ..sum }
    }
}
