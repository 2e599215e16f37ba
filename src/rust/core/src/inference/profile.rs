//! Intervals from the profile likelihood, which follow a curved ridge where Wald's cannot, and
//! take in every optimum that the data do not reject.

use crate::estimation::optimiser::{Climb, Goal, climb};
use crate::estimation::search::search;
use crate::fit::{Problem, Settings};
use crate::inference::covariance::normal_quantile;
use crate::inference::rivals::is_contested;
use crate::models::parameters::{Space, Vector};
use crate::numerics::special::search::root;
use statrs::distribution::{ChiSquared, ContinuousCDF};
use std::cell::RefCell;

/// In scaled units. Steps grow from here, slowly enough for the other parameters to stay on the
/// ridge.
const FIRST_STEP: f64 = 2e-3;
const GROWTH: f64 = 1.3;
/// Among several optima the best one owes part of its height to noise. In simulations
/// (studies/coverage.R) a mixture's deviance is then about chi-squared with this many degrees.
const CONTESTED_DEGREES: f64 = 1.5;
/// How far past the end of a ridge, in scaled units, and how often to search for one that goes
/// further.
const BEYOND: f64 = 0.01;
const MOST_SEARCHES: usize = 6;

/// An optimum, or a point of a ridge, that the data do not reject.
#[derive(Clone, Copy)]
pub struct Point {
    /// On the working scale.
    pub at: Vector,
    /// The parameter that was held while the others climbed.
    pub held: Option<usize>,
    pub deviance: f64,
}

/// The parameter values that a likelihood-ratio test does not reject.
pub struct Region<'a> {
    pub problem: &'a mut Problem,
    /// Whether a rival optimum is within reach. If not, the fit's own is all there is to follow.
    pub contested: bool,
    /// The fit first, then its rivals, and then those that the profiles have passed.
    pub points: Vec<Point>,
    pub level: f64,
    space: Space,
    highest: f64,
    optima: Vec<Point>,
    /// The pieces of each parameter whose profile has been followed.
    followed: Vec<Option<Vec<[f64; 2]>>>,
}

/// The ranges that make up one parameter's interval, on the working scale.
struct Pieces(Vec<[f64; 2]>);

impl Pieces {
    fn covers(&self, a: f64, b: f64) -> bool {
        self.0.iter().any(|piece| piece[0] <= a.min(b) && a.max(b) <= piece[1])
    }

    /// Joins those that are less than `gap` apart, and keeps them in order.
    fn add(&mut self, mut new: [f64; 2], gap: f64) {
        self.0.retain(|old| {
            let apart = old[0] > new[1] + gap || new[0] > old[1] + gap;
            if !apart {
                new = [new[0].min(old[0]), new[1].max(old[1])];
            }
            apart
        });
        self.0.insert(self.0.partition_point(|old| old[0] < new[0]), new);
    }
}

impl<'a> Region<'a> {
    /// `optima` are the fit and then its rivals, on the natural scale.
    pub fn new(
        problem: &'a mut Problem,
        settings: &Settings,
        optima: &[Vector],
        level: f64,
    ) -> Self {
        let contested = is_contested(problem, settings, optima);
        let (space, weight) = (problem.likelihood.space, problem.weight());
        let highest = problem.likelihood.value(&space.to_working(&optima[0]));
        let point = |theta: &Vector| {
            let at = space.to_working(theta);
            let deviance = (2.0 * weight * (highest - problem.likelihood.value(&at))).max(0.0);
            Point { at, held: None, deviance }
        };
        let optima: Vec<Point> =
            optima[..if contested { optima.len() } else { 1 }].iter().map(point).collect();
        let (points, followed) = (optima.clone(), vec![None; space.size]);
        Region { problem, contested, points, level, space, highest, optima, followed }
    }

    /// The largest deviance at which parameter `i` is not rejected.
    fn cutoff(&self, i: usize) -> f64 {
        let model = &self.problem.model;
        let is_mixture = model.mixture(&self.space.to_natural(&self.optima[0].at)).is_some();
        // All optima agree on the infant deaths.
        if !self.contested || !is_mixture || model.parameters()[i].name == "eta" {
            return normal_quantile(self.level).powi(2);
        }
        let law = ChiSquared::new(CONTESTED_DEGREES).expect("the degrees are positive");
        root(|deviance| law.cdf(deviance) - self.level, 0.0, 200.0, 1e-10)
    }

    /// Where `reach` ends with parameter `i` held at `value`.
    fn holding(
        &mut self,
        i: usize,
        value: f64,
        reach: impl FnOnce(&mut Problem) -> Option<Climb>,
    ) -> Point {
        let space = self.space;
        self.problem.likelihood.space = space.holding(i, space.links[i].to_natural(value));
        let end = reach(self.problem);
        self.problem.likelihood.space = space;
        // Components that have changed places say nothing about the one of that name.
        let is_ordered = |at: &Vector| self.problem.is_ordered(at);
        let end = end.filter(|end| is_ordered(&end.at) || !is_ordered(&self.optima[0].at));
        let lag = end.map_or(f64::INFINITY, |end| self.highest - end.value);
        let mut at = end.map_or(self.optima[0].at, |end| end.at);
        at[i] = value;
        Point { at, held: Some(i), deviance: (2.0 * self.problem.weight() * lag).clamp(0.0, 1e6) }
    }

    fn climbed(&mut self, i: usize, value: f64, mut from: Vector) -> Point {
        let tolerance =
            if self.contested { 1e-4 / self.problem.weight() } else { Goal::WARM.tolerance };
        self.holding(i, value, |problem| {
            from[i] = problem.likelihood.space.lower[i];
            let goal = Goal { tolerance: tolerance.max(Goal::WARM.tolerance), ..Goal::WARM };
            Some(climb(&mut problem.likelihood, &from, goal))
        })
    }

    fn searched(&mut self, i: usize, value: f64) -> Point {
        let optima: Vec<Vector> =
            self.optima.iter().map(|p| self.space.to_natural(&p.at)).collect();
        self.holding(i, value, |problem| {
            search(&*problem.model, &mut problem.likelihood, &optima).first().copied()
        })
    }

    /// Follows a ridge from `start` towards `bound`, to where parameter `i` is rejected. An end
    /// among the `known` values is not worked out.
    fn walk(&mut self, i: usize, start: Vector, bound: f64, cutoff: f64, known: &Pieces) -> f64 {
        // A law's small terms have no typical size but their own.
        let size = if start[i] == 0.0 { 1e-9 } else { start[i].abs() };
        let unit = if self.contested { size.max(1e-3 * self.space.scales[i]) } else { size };
        let mut step = FIRST_STEP * self.space.scales[i].min(unit) / self.problem.weight().sqrt();
        let mut inside = start;
        while inside[i] != bound {
            let next = start[i] + (bound - start[i]).clamp(-step, step);
            let next = if step >= (bound - start[i]).abs() { bound } else { next };
            let point = self.climbed(i, next, inside);
            if point.deviance >= cutoff {
                if known.covers(inside[i], next) {
                    break;
                }
                let precision = step * if self.contested { 1e-3 } else { 1e-6 };
                let region = RefCell::new(&mut *self);
                let excess = |value| {
                    region.borrow_mut().climbed(i, value, inside).deviance.sqrt() - cutoff.sqrt()
                };
                let crossing = root(excess, inside[i], next, precision);
                return if crossing.is_nan() { next } else { crossing };
            }
            self.points.push(point);
            (inside, step) = (point.at, GROWTH * step);
        }
        inside[i]
    }

    /// As [`Self::walk`], and on along any other ridge that reaches further.
    fn reach(&mut self, i: usize, start: Vector, bound: f64, cutoff: f64, known: &Pieces) -> f64 {
        let mut end = self.walk(i, start, bound, cutoff, known);
        for _ in 0..if self.contested { MOST_SEARCHES } else { 0 } {
            if end == bound || known.covers(end, end) {
                break;
            }
            let step = BEYOND * self.space.scales[i];
            let other = self.searched(i, bound.clamp(end - step, end + step));
            if other.deviance >= cutoff {
                break;
            }
            self.points.push(other);
            end = self.walk(i, other.at, bound, cutoff, known);
        }
        end
    }

    /// Adds the piece of parameter `i` that has `seed` in it, unless that is rejected.
    fn grow(&mut self, i: usize, seed: Point, cutoff: f64, pieces: &mut Pieces) {
        if seed.deviance < cutoff {
            let bounds = [self.space.lower[i], self.space.upper[i]];
            let ends = bounds.map(|bound| self.reach(i, seed.at, bound, cutoff, pieces));
            pieces.add(ends, BEYOND * self.space.scales[i]);
        }
    }

    /// The ranges of parameter `i` that are not rejected, in order and on the natural scale.
    pub fn pieces(&mut self, i: usize) -> Vec<[f64; 2]> {
        if let Some(pieces) = &self.followed[i] {
            return pieces.clone();
        }
        let (space, cutoff, mut pieces) = (self.space, self.cutoff(i), Pieces(Vec::new()));
        for optimum in self.optima.clone() {
            self.grow(i, optimum, cutoff, &mut pieces);
        }
        // A component that vanishes, or ends in a cliff, has its optimum on a bound. With few
        // deaths that may be good enough, although the fit's own search gave it up.
        for bound in [space.lower[i], space.upper[i]] {
            if self.contested && !pieces.covers(bound, bound) {
                let seed = self.searched(i, bound);
                self.grow(i, seed, cutoff, &mut pieces);
            }
        }
        let natural = |value: f64| space.to_natural(&space.lower.map(|_| value))[i];
        self.followed[i].insert(pieces.0.iter().map(|piece| piece.map(natural)).collect()).clone()
    }

    /// Follows the profile of every parameter, so that [`Self::points`] spread over the region.
    pub fn follow_all(&mut self) {
        for i in 0..self.space.size {
            self.pieces(i);
        }
    }
}
