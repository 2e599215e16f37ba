//! One transition of the No-U-Turn Sampler (Hoffman and Gelman 2014), with the multinomial choice
//! of the draw and the criterion on summed momenta of Betancourt (2017).

use crate::numerics::vector::{Kernel, Lanes, dispatch, dot, padded};
use crate::numerics::workers::Stream;
use rand::RngExt;
use rand_distr::StandardNormal;
use std::mem::swap;

/// A trajectory doubles at most this often.
const MOST_DOUBLINGS: usize = 10;
/// A step that gains this much energy has diverged.
const DIVERGENT_ENERGY: f64 = 1000.0;

pub(super) trait Density {
    /// The log density, up to a constant. Its derivatives overwrite `gradient`.
    fn evaluate(&mut self, position: &[f64], gradient: &mut [f64]) -> f64;
}

#[derive(Clone)]
pub(super) struct Point {
    pub position: Vec<f64>,
    pub gradient: Vec<f64>,
    pub value: f64,
}

impl Point {
    pub fn new(density: &mut impl Density, position: Vec<f64>) -> Self {
        let mut gradient = position.clone();
        let value = density.evaluate(&position, &mut gradient);
        Point { position, gradient, value }
    }

    fn copy_from(&mut self, other: &Point) {
        self.position.copy_from_slice(&other.position);
        self.gradient.copy_from_slice(&other.gradient);
        self.value = other.value;
    }
}

/// An end of the trajectory. Momenta are standard normal, and padded to whole blocks.
#[derive(Clone)]
struct End {
    point: Point,
    momentum: Vec<f64>,
}

impl End {
    fn energy(&self) -> f64 {
        0.5 * dot(&self.momentum, &self.momentum) - self.point.value
    }

    fn leapfrog(&mut self, density: &mut impl Density, scales: &[f64], step: f64) {
        let End { point, momentum } = self;
        let push = |momentum: &mut [f64], gradient: &[f64]| {
            for ((momentum, slope), scale) in momentum.iter_mut().zip(gradient).zip(scales) {
                *momentum += 0.5 * step * scale * slope;
            }
        };
        push(momentum, &point.gradient);
        for ((position, momentum), scale) in point.position.iter_mut().zip(&*momentum).zip(scales) {
            *position += step * scale * momentum;
        }
        point.value = density.evaluate(&point.position, &mut point.gradient);
        push(momentum, &point.gradient);
    }
}

/// Consecutive steps: their first, last and summed momenta, their weight, and one drawn from them.
#[derive(Clone)]
struct Stretch {
    first: Vec<f64>,
    last: Vec<f64>,
    sum: Vec<f64>,
    log_weight: f64,
    drawn: Point,
}

impl Stretch {
    fn start_at(&mut self, end: &End, log_weight: f64) {
        for momentum in [&mut self.first, &mut self.last, &mut self.sum] {
            momentum.copy_from_slice(&end.momentum);
        }
        self.drawn.copy_from(&end.point);
        self.log_weight = log_weight;
    }

    fn turns_with(&self, next: &Stretch) -> bool {
        dispatch(Turn(self, next))
    }

    /// Appends `next`, and leaves it as scratch. Its draw wins by its share of the weight or, to
    /// `favour_next`, by the ratio of the weights, which carries the chain further.
    fn append(&mut self, next: &mut Stretch, favour_next: bool, rng: &mut Stream) {
        let gap = (self.log_weight - next.log_weight).abs();
        let joint = self.log_weight.max(next.log_weight) + (-gap).exp().ln_1p();
        let against = if favour_next { self.log_weight } else { joint };
        if rng.random::<f64>() < (next.log_weight - against).exp() {
            swap(&mut self.drawn, &mut next.drawn);
        }
        self.log_weight = joint;
        self.sum.iter_mut().zip(&next.sum).for_each(|(sum, more)| *sum += more);
        swap(&mut self.last, &mut next.last);
    }
}

/// Whether two stretches together turn back. Each is also tried with the nearest step of the other,
/// as a trajectory that has come full circle passes the test on the whole.
struct Turn<'a>(&'a Stretch, &'a Stretch);

impl Kernel for Turn<'_> {
    type Output = bool;

    #[inline(always)]
    fn run<V: Lanes>(self) -> bool {
        let Turn(early, late) = self;
        for [from, to, left, right] in [
            [&early.first, &late.last, &early.sum, &late.sum],
            [&early.first, &late.first, &early.sum, &late.first],
            [&early.last, &late.last, &early.last, &late.sum],
        ] {
            let (mut leaving, mut arriving) = (V::splat(0.0), V::splat(0.0));
            for j in (0..from.len()).step_by(V::WIDTH) {
                let sum = V::load(left, j) + V::load(right, j);
                leaving = V::load(from, j).times_plus(sum, leaving);
                arriving = V::load(to, j).times_plus(sum, arriving);
            }
            if leaving.total() <= 0.0 || arriving.total() <= 0.0 {
                return true;
            }
        }
        false
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Transition {
    pub gradients: u64,
    pub diverged: bool,
    summed_acceptance: f64,
}

impl Transition {
    /// The mean of 2 / (1 + exp|energy error|). It has the expectation of Metropolis's
    /// probability, and less variance.
    pub fn acceptance(&self) -> f64 {
        self.summed_acceptance / self.gradients as f64
    }
}

struct Trajectory<'a, D> {
    density: &'a mut D,
    scales: &'a [f64],
    rng: &'a mut Stream,
    /// Negative while it grows backwards in time.
    step: f64,
    energy: f64,
    transition: Transition,
}

impl<D: Density> Trajectory<'_, D> {
    /// Takes `end` on by 2^n steps, where n is the length of `spare`, and sums them up in
    /// `stretch`. False if they diverge or turn back, and so must not be drawn from.
    fn grow(&mut self, end: &mut End, stretch: &mut Stretch, spare: &mut [Stretch]) -> bool {
        let Some((next, spare)) = spare.split_last_mut() else {
            return self.step_once(end, stretch);
        };
        let valid = self.grow(end, stretch, spare)
            && self.grow(end, next, spare)
            && !stretch.turns_with(next);
        if valid {
            stretch.append(next, false, self.rng);
        }
        valid
    }

    fn step_once(&mut self, end: &mut End, stretch: &mut Stretch) -> bool {
        end.leapfrog(self.density, self.scales, self.step);
        self.transition.gradients += 1;
        let error = end.energy() - self.energy;
        if !error.is_finite() || error > DIVERGENT_ENERGY {
            self.transition.diverged = true;
            return false;
        }
        self.transition.summed_acceptance += 2.0 / (1.0 + error.abs().exp());
        stretch.start_at(end, -error);
        true
    }
}

/// A chain's point and working memory. A transition allocates nothing.
pub(super) struct Nuts {
    pub point: Point,
    /// The density's spread in each coordinate.
    pub scales: Vec<f64>,
    ends: [End; 2],
    /// The trajectory so far, its newest half, and scratch for each level of that half.
    stretches: Vec<Stretch>,
}

impl Nuts {
    pub fn new(point: Point) -> Self {
        let zeros = || vec![0.0; padded(point.position.len())];
        let (first, last, sum) = (zeros(), zeros(), zeros());
        let stretch = Stretch { first, last, sum, log_weight: 0.0, drawn: point.clone() };
        Nuts {
            scales: vec![1.0; point.position.len()],
            ends: [(); 2].map(|()| End { point: point.clone(), momentum: zeros() }),
            stretches: vec![stretch; MOST_DOUBLINGS + 1],
            point,
        }
    }

    /// Moves [`Self::point`] to the next draw.
    pub fn advance(
        &mut self,
        density: &mut impl Density,
        step: f64,
        rng: &mut Stream,
    ) -> Transition {
        let Nuts { point, scales, ends: [growing, resting], stretches } = self;
        let [whole, half, spare @ ..] = &mut stretches[..] else { unreachable!() };
        growing.momentum[..scales.len()].fill_with(|| rng.sample(StandardNormal));
        resting.momentum.copy_from_slice(&growing.momentum);
        growing.point.copy_from(point);
        resting.point.copy_from(point);
        whole.start_at(growing, 0.0);

        let (energy, transition) = (growing.energy(), Transition::default());
        let mut trajectory = Trajectory { density, scales, rng, step, energy, transition };
        for doublings in 0..MOST_DOUBLINGS {
            if trajectory.rng.random() {
                trajectory.step = -trajectory.step;
                swap(growing, resting);
                swap(&mut whole.first, &mut whole.last);
            }
            if !trajectory.grow(growing, half, &mut spare[..doublings]) {
                break;
            }
            let turned = whole.turns_with(half);
            whole.append(half, true, trajectory.rng);
            if turned {
                break;
            }
        }
        swap(point, &mut whole.drawn);
        trajectory.transition
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::workers::stream;

    impl<F: FnMut(&[f64], &mut [f64]) -> f64> Density for F {
        fn evaluate(&mut self, position: &[f64], gradient: &mut [f64]) -> f64 {
            self(position, gradient)
        }
    }

    /// The logarithm of a unit exponential, and a normal around it.
    fn skewed_pair(x: &[f64], gradient: &mut [f64]) -> f64 {
        let residual = x[1] - x[0];
        gradient.copy_from_slice(&[1.0 - x[0].exp() + residual, -residual]);
        x[0] - x[0].exp() - 0.5 * residual * residual
    }

    #[test]
    fn draws_have_the_known_moments_even_with_coarse_steps() {
        let (euler, variance) = (0.577_215_664_9, std::f64::consts::PI.powi(2) / 6.0);
        for step in [0.15, 0.6] {
            let (mut rng, count) = (stream(1, 0), 200_000);
            let mut chain = Nuts::new(Point::new(&mut skewed_pair, vec![0.0; 2]));
            let mut means = [0.0; 4];
            for _ in 0..count {
                chain.advance(&mut skewed_pair, step, &mut rng);
                let [x, y] = [0, 1].map(|k| chain.point.position[k] + euler);
                for (mean, value) in means.iter_mut().zip([x, x * x, x * y, y * y]) {
                    *mean += value / f64::from(count);
                }
            }
            assert!(means[0].abs() < 0.02, "{means:?} at step {step}");
            for (mean, known) in means[1..].iter().zip([variance, variance, variance + 1.0]) {
                assert!((mean / known - 1.0).abs() < 0.03, "{means:?} at step {step}");
            }
        }
    }

    #[test]
    fn a_step_to_where_there_is_no_density_diverges_and_is_not_drawn() {
        let mut half_normal = |x: &[f64], gradient: &mut [f64]| {
            gradient[0] = -x[0];
            if x[0] > 0.0 { -0.5 * x[0] * x[0] } else { f64::NAN }
        };
        let mut chain = Nuts::new(Point::new(&mut half_normal, vec![1.0]));
        let (mut rng, mut divergences) = (stream(2, 0), 0);
        for _ in 0..1000 {
            divergences += u32::from(chain.advance(&mut half_normal, 0.3, &mut rng).diverged);
            assert!(chain.point.position[0] > 0.0);
        }
        assert!(divergences > 100);
    }
}
