//! Intervals for the functions of a life table: the values that they take over the region of
//! parameters that the data do not reject.
//!
//! Around one clear optimum that is the delta method. Otherwise the region is bent or in pieces,
//! and the method is applied at many of its points, each with the deviance that it has to spare.
//! Where the likelihood is quadratic, the two agree.

use crate::estimation::likelihood::Curvature;
use crate::estimation::optimiser::linear::{Factor, Mask};
use crate::fit::Problem;
use crate::inference::covariance::{inside, normal_quantile, slopes, working_covariance};
use crate::inference::prediction::Query;
use crate::inference::profile::{Point, Region};
use crate::models::parameters::Vector;
use ndarray::{Array2, Axis, arr2};

/// In scaled units: points closer than the first tell the same, and the curvature at a point is
/// trusted for about the second.
const APART: f64 = 0.25;
const TRUSTED: f64 = 1.0;

/// The lowest and the highest value so far at each age, on the column's straight scale.
struct Band<'a> {
    query: &'a Query<'a>,
    ends: Vec<[f64; 2]>,
}

impl<'a> Band<'a> {
    fn new(query: &'a Query<'a>) -> Self {
        Band { query, ends: vec![[f64::NAN; 2]; query.ages.len()] }
    }

    /// Takes in `radius` standard errors on either side of the values at the working point `at`.
    fn widen(&mut self, problem: &Problem, at: &Vector, covariance: &Array2<f64>, radius: f64) {
        let (query, space) = (self.query, &problem.likelihood.space);
        let straight = |at: &Vector| {
            let values = query.values(&*problem.model.lifetime(&space.to_natural(at)));
            values.into_iter().map(|value| query.column.straightened(value)).collect::<Vec<_>>()
        };
        let values = straight(at);
        let slopes = slopes(space, at, covariance, &values, straight);
        let variances = (slopes.dot(covariance) * &slopes).sum_axis(Axis(1));
        for ((ends, value), variance) in self.ends.iter_mut().zip(values).zip(variances) {
            // A value at the end of its range, as the probability of an open class, has no slope.
            let error = radius * variance.max(0.0).sqrt();
            let error = if error.is_finite() { error } else { 0.0 };
            *ends = [ends[0].min(value - error), ends[1].max(value + error)];
        }
    }

    fn intervals(self) -> Vec<[f64; 2]> {
        let restored = |end: f64| if end.is_nan() { end } else { self.query.column.restored(end) };
        self.ends.iter().map(|ends| ends.map(restored)).map(|[a, b]| [a.min(b), a.max(b)]).collect()
    }
}

/// By the delta method; `None` if the information has no inverse.
pub fn wald_band(
    problem: &mut Problem,
    at: &Vector,
    query: &Query,
    level: f64,
) -> Option<Vec<[f64; 2]>> {
    let (covariance, mut band) = (working_covariance(problem, at)?, Band::new(query));
    band.widen(problem, at, &covariance, normal_quantile(level));
    Some(band.intervals())
}

/// The covariance of the parameters that are free at `point`, kept to where it can be trusted.
fn covariance_near(problem: &mut Problem, point: &Point, cutoff: f64) -> Option<Array2<f64>> {
    let (space, weight) = (problem.likelihood.space, problem.weight());
    let mut free: Mask = inside(&space, &point.at);
    point.held.into_iter().for_each(|i| free[i] = false);
    problem.likelihood.value(&point.at);
    let information = problem.likelihood.expand(Curvature::Expected).information;
    let ridge = space.scales.map(|scale| cutoff / weight / (TRUSTED * scale).powi(2));
    Some(arr2(&Factor::new(&information, &ridge, &free)?.inverse()) / weight)
}

fn band_over(region: &mut Region, query: &Query, level: f64) -> Vec<[f64; 2]> {
    let (space, cutoff) = (region.problem.likelihood.space, normal_quantile(level).powi(2));
    let mut points: Vec<Point> =
        region.points.iter().copied().filter(|p| p.deviance < cutoff).collect();
    points.sort_by(|a, b| {
        (a.held.is_some().cmp(&b.held.is_some())).then(a.deviance.total_cmp(&b.deviance))
    });
    let (mut band, mut used) = (Band::new(query), Vec::<Vector>::new());
    for point in points {
        if point.held.is_some() && used.iter().any(|at| space.distance(at, &point.at) < APART) {
            continue;
        }
        used.push(point.at);
        let covariance = covariance_near(region.problem, &point, cutoff)
            .unwrap_or_else(|| Array2::zeros((space.lower.len(), space.lower.len())));
        band.widen(region.problem, &point.at, &covariance, (cutoff - point.deviance).sqrt());
    }
    band.intervals()
}

impl Region<'_> {
    /// An interval for each age of `query`.
    pub fn band(&mut self, query: &Query) -> Vec<[f64; 2]> {
        let (top, level) = (self.points[0].at, self.level);
        let simple = (!self.contested).then(|| wald_band(self.problem, &top, query, level));
        simple.flatten().unwrap_or_else(|| {
            self.follow_all();
            band_over(self, query, level)
        })
    }
}
