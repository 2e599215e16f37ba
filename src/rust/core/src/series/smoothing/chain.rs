//! Steps of all years at once, for ties so stiff that one year alone can hardly move.
//!
//! The information matrix is block tridiagonal, so a step costs a time linear in the years. The
//! same blocks count the path's effective parameters, by which a strength is chosen.

use super::years::Years;
use crate::error::Result;
use crate::estimation::likelihood::Curvature;
use crate::estimation::optimiser::linear::Factor;
use crate::estimation::optimiser::step::movable;
use crate::models::parameters::{Matrix, Vector};
use crate::numerics::dense::inner;
use crate::numerics::workers::Signals;
use std::array::from_fn;

const MOST_STEPS: usize = 100;
/// The rise of the penalised log-likelihood, for each year, below which the path has arrived.
const ARRIVED: f64 = 1e-5;
/// Strengths are tried at half powers of ten, from 0.01 to 1,000.
const WEAKER: i32 = 4;
const STRONGER: i32 = 6;

/// One year, after those before it have been eliminated.
struct Block {
    information: Matrix,
    inverse: Matrix,
    /// The inverse times the eliminated gradient.
    step: Vector,
    /// The precisions of the tie to the next year.
    tie: Vector,
}

fn times(matrix: &Matrix, vector: &Vector) -> Vector {
    from_fn(|i| inner(&matrix[i], vector))
}

/// The likelihoods must stand at `path`. `None` if their derivatives are not finite.
fn eliminate(years: &mut Years, path: &[Vector], damping: f64) -> Option<Vec<Block>> {
    let mut blocks: Vec<Block> = Vec::with_capacity(path.len());
    for (t, at) in path.iter().enumerate() {
        let (own, weight) = (years.likelihoods[t].expand(Curvature::Expected), years.weights[t]);
        let information = own.information.map(|row| row.map(|cell| weight * cell));
        let (mut matrix, mut gradient) = (information, own.gradient.map(|slope| weight * slope));
        let space = &years.likelihoods[t].space;
        let mut pull = |tie: &Vector, there: &Vector| {
            for i in 0..space.size {
                matrix[i][i] += tie[i];
                gradient[i] += tie[i] * (there[i] - at[i]);
            }
        };
        let tie =
            path.get(t + 1).map_or(Vector::default(), |next| years.link(t, at, t + 1, next).1);
        pull(&tie, path.get(t + 1).unwrap_or(at));
        if let Some(before) = blocks.last() {
            pull(&before.tie, &path[t - 1]);
        }
        let mask = movable(space, at, &gradient);
        if let Some(Block { inverse, step, tie, .. }) = blocks.last() {
            for i in 0..space.size {
                gradient[i] += tie[i] * step[i];
                (0..space.size).for_each(|j| matrix[i][j] -= tie[i] * inverse[i][j] * tie[j]);
            }
        }
        let ridge = space.scales.map(|scale| damping / (scale * scale));
        let factor = Factor::new(&matrix, &ridge, &mask)?;
        blocks.push(Block {
            information,
            inverse: factor.inverse(),
            step: factor.solve(&gradient),
            tie,
        });
    }
    Some(blocks)
}

fn stepped(years: &Years, path: &[Vector], blocks: &[Block]) -> Vec<Vector> {
    let (mut next, mut later) = (path.to_vec(), Vector::default());
    for (t, block) in blocks.iter().enumerate().rev() {
        let carried = times(&block.inverse, &from_fn(|i| block.tie[i] * later[i]));
        later = from_fn(|i| block.step[i] + carried[i]);
        next[t] = years.likelihoods[t].space.clamped(&from_fn(|i| path[t][i] + later[i]));
    }
    next
}

/// Climbs the penalised likelihood by damped Fisher scoring.
pub(super) fn leap(years: &mut Years, path: &mut Vec<Vector>, signals: &Signals) -> Result<()> {
    let mut damping = 1e-2;
    for _ in 0..MOST_STEPS {
        signals.check()?;
        let (value, penalty) = years.evaluate(path);
        let Some(blocks) = eliminate(years, path, damping) else { break };
        let next = stepped(years, path, &blocks);
        let (next_value, next_penalty) = years.evaluate(&next);
        let rise = next_value - next_penalty - (value - penalty);
        if rise > 0.0 {
            (*path, damping) = (next, (0.3 * damping).max(1e-4));
        } else {
            damping = (10.0 * damping).max(1.0);
        }
        if rise.abs() < ARRIVED * path.len() as f64 {
            break;
        }
    }
    Ok(())
}

/// The trace of the covariance times the data's own information.
fn effective_parameters(blocks: &[Block]) -> f64 {
    let (mut later, mut count) = (Matrix::default(), 0.0);
    for Block { information, inverse, tie, .. } in blocks.iter().rev() {
        let carry: Matrix = inverse.map(|row| from_fn(|j| row[j] * tie[j]));
        let half = carry.map(|row| times(&later, &row));
        later = from_fn(|i| from_fn(|j| inverse[i][j] + inner(&half[i], &carry[j])));
        count += later.iter().zip(information).map(|(a, b)| inner(a, b)).sum::<f64>();
    }
    count
}

/// Leaves `years` with the strength of the lowest AIC, and `path` at its optimum.
pub(super) fn choose_strength(
    years: &mut Years,
    path: &mut Vec<Vector>,
    signals: &Signals,
) -> Result<()> {
    let (start, mut best) = (path.clone(), (f64::INFINITY, 1.0));
    for powers in [(0..=STRONGER).collect::<Vec<_>>(), (-WEAKER..0).rev().collect()] {
        let mut trial = start.clone();
        for power in powers {
            years.strength = 10_f64.powf(0.5 * f64::from(power));
            leap(years, &mut trial, signals)?;
            let value = years.evaluate(&trial).0;
            let Some(blocks) = eliminate(years, &trial, 1e-6) else { continue };
            let score = effective_parameters(&blocks) - value;
            if score < best.0 {
                best = (score, years.strength);
                path.clone_from(&trial);
            }
        }
    }
    years.strength = best.1;
    Ok(())
}
