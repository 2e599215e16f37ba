//! Metropolis jumps between modes, which NUTS alone crosses too rarely to weigh them.
//!
//! A jump keeps a point's standardised coordinates, and changes the mode that they refer to. It
//! leaves or reaches the heaviest mode, and is proposed as often as its inverse.

use super::coordinates::Whitened;
use super::modes::Mode;
use super::nuts::Point;
use super::posterior::Model;
use crate::numerics::workers::Stream;
use rand::RngExt;

/// Positions are in the coordinates of the heaviest mode.
pub(super) struct Jumps<'a> {
    pub home: Whitened<'a>,
    /// Each with the logarithm of the Jacobian of a jump to it.
    rivals: Vec<(Whitened<'a>, f64)>,
}

impl<'a> Jumps<'a> {
    pub fn new(model: &'a Model, modes: &'a [Mode]) -> Self {
        let rival = |mode: &'a Mode| {
            (Whitened::new(model, mode), mode.root.log_volume() - modes[0].root.log_volume())
        };
        Jumps {
            home: Whitened::new(model, &modes[0]),
            rivals: modes[1..].iter().map(rival).collect(),
        }
    }

    /// Takes a position near the heaviest mode to the corresponding one near another mode.
    pub fn outward(&mut self, rival: usize, position: &[f64]) -> Vec<f64> {
        self.home.position_of(self.rivals[rival].0.move_to(position))
    }

    /// Proposes a jump, and moves the point if it is accepted.
    pub fn attempt(&mut self, point: &mut Point, rng: &mut Stream) {
        if self.rivals.is_empty() {
            return;
        }
        let rival = rng.random_range(0..self.rivals.len());
        let (position, log_jacobian) = if rng.random() {
            (self.outward(rival, &point.position), self.rivals[rival].1)
        } else {
            let (coordinates, log_jacobian) = &mut self.rivals[rival];
            (coordinates.position_of(self.home.move_to(&point.position)), -*log_jacobian)
        };
        let proposal = Point::new(&mut self.home, position);
        let log_ratio = proposal.value - point.value + log_jacobian;
        if log_ratio.is_finite() && rng.random::<f64>().ln() < log_ratio {
            *point = proposal;
        }
    }
}
