//! The local optima that a table's bootstrap replicates may have.
//!
//! A search in every replicate would find the same few optima again and again. So only some pilot
//! replicates are searched, and their optima are the candidates for all others.
//!
//! The log-likelihood and its gradient are linear in the deaths. At a candidate, a few inner
//! products therefore give both for any replicate, and one Newton step predicts the height of the
//! optimum nearby. A replicate climbs only from the candidates that may be its best.

use crate::error::Result;
use crate::estimation::likelihood::{Curvature, Expansion, FLOOR, Likelihood};
use crate::estimation::optimiser::step::bounded_step;
use crate::estimation::optimiser::{Climb, Ending, Goal, climb_and_watch};
use crate::estimation::search::{close_basin, search};
use crate::fit::{Problem, Settings};
use crate::inference::resampling::Resampled;
use crate::inference::rivals::{has_few_deaths, is_contested};
use crate::models::parameters::Vector;
use crate::numerics::vector::dot;
use crate::numerics::workers::stream;
use crate::table::Table;

/// The pilots end when this many in a row have had their best optimum within `FAMILIAR` scaled
/// units of a candidate.
const FAMILIAR_PILOTS: usize = 5;
const FAMILIAR: f64 = 0.3;
const MOST_PILOTS: usize = 20;
/// Pilots have this much more noise than replicates, to show the optima that seldom win.
const PILOT_NOISE: f64 = 1.25;
/// In log-likelihood for the real deaths: how far below a pilot's best optimum another is still a
/// candidate, and by how much a prediction may understate an optimum.
const NEAR_BEST: f64 = 3.0;
const PREDICTION_ERROR: f64 = 1.0;
/// In scaled units. The quadratic approximation is not trusted for a longer step.
const LONGEST_STEP: f64 = 0.5;
const MOST_CLIMBS: usize = 5;

pub struct Candidate {
    /// On the working scale.
    at: Vector,
    /// The logarithm of the model's value in each class, and its derivative in each parameter.
    logs: Vec<f64>,
    slopes: Vec<Vec<f64>>,
    /// The terms of the log-likelihood and of its gradient that have no deaths in them, divided by
    /// [`total_base`]. The information is Fisher's. All are without a prior.
    value: f64,
    expansion: Expansion,
}

/// A replicate's exposures are the table's times a common factor, which this sum follows.
fn total_base(likelihood: &Likelihood) -> f64 {
    likelihood.data.base.iter().sum()
}

/// In scaled units: points closer than this lead to one optimum. The wider the intervals are, the
/// less it matters to tell neighbouring peaks apart.
fn basin(problem: &Problem) -> f64 {
    close_basin(&*problem.model) * problem.weight().powf(-0.25).max(0.6)
}

impl Candidate {
    fn new(likelihood: &mut Likelihood, at: Vector) -> Self {
        let prior = likelihood.prior.take();
        let (value, mut expansion) =
            (likelihood.value(&at), likelihood.expand(Curvature::Expected));
        likelihood.prior = prior;

        let (space, prediction) = (&likelihood.space, likelihood.prediction());
        let values = || prediction.values.iter().map(|value| value.max(FLOOR));
        let slopes_in = |i: usize| {
            let (link, _) = space.links[i].slope_and_bend(space.links[i].to_natural(at[i]));
            values().zip(prediction.slopes(i)).map(|(value, slope)| link * slope / value).collect()
        };
        let logs: Vec<f64> = values().map(f64::ln).collect();
        let slopes: Vec<Vec<f64>> = (0..space.size).map(slopes_in).collect();
        let base = total_base(likelihood);
        let rest = |whole: f64, row: &[f64]| (whole - dot(&likelihood.data.counts, row)) / base;
        expansion.gradient = space.each(|i| rest(expansion.gradient[i], &slopes[i]));
        Candidate { at, value: rest(value, &logs), logs, slopes, expansion }
    }

    /// What `likelihood`, whose [`total_base`] is `base`, would give at this point.
    fn evaluate(&self, likelihood: &Likelihood, base: f64) -> (f64, Expansion) {
        let whole = |rest: f64, row: &[f64]| base * rest + dot(&likelihood.data.counts, row);
        let (mut value, mut expansion) = (whole(self.value, &self.logs), self.expansion);
        expansion.gradient =
            likelihood.space.each(|i| whole(expansion.gradient[i], &self.slopes[i]));
        if let Some(prior) = &likelihood.prior {
            value -= prior.penalty(&self.at);
            prior.penalise(&mut expansion, &self.at, likelihood.space.size);
        }
        (value, expansion)
    }
}

/// The fit's `optima`, given on the natural scale, and those of the pilots; none unless a rival is
/// within reach. The pilots have fixed streams, so every thread and worker has the same candidates.
pub fn candidates(
    settings: &Settings,
    table: &Table,
    optima: &[Vector],
    by_poisson: bool,
) -> Result<Vec<Candidate>> {
    let mut resampled = Resampled::new(settings, table)?;
    if !is_contested(&mut resampled.problem, settings, optima) {
        return Ok(Vec::new());
    }
    let (space, basin) = (resampled.problem.likelihood.space, basin(&resampled.problem));
    let likelihood = &mut resampled.problem.likelihood;
    let mut found: Vec<Candidate> =
        optima.iter().map(|theta| Candidate::new(likelihood, space.to_working(theta))).collect();
    // Few deaths give too many optima for pilots to show, and intervals from them cover too seldom.
    // So each replicate of such a table is searched.
    if has_few_deaths(&resampled.problem) {
        return Ok(found);
    }
    let has = |found: &[Candidate], optimum: &Climb, radius: f64| {
        found.iter().any(|known| space.are_within(&known.at, &optimum.at, radius))
    };
    let mut familiar = 0;
    for pilot in 0..MOST_PILOTS {
        if !resampled.redraw(by_poisson, &mut stream(0, pilot)) {
            continue;
        }
        resampled.multiply_noise(PILOT_NOISE);
        let problem = &mut resampled.problem;
        let optima = search(&*problem.model, &mut problem.likelihood, &[]);
        let Some(best) = optima.first() else { continue };
        familiar = if has(&found, best, FAMILIAR) { familiar + 1 } else { 0 };
        let floor = best.value - NEAR_BEST / problem.weight();
        for optimum in optima.iter().take_while(|optimum| optimum.value > floor) {
            if !has(&found, optimum, basin) {
                found.push(Candidate::new(&mut problem.likelihood, optimum.at));
            }
        }
        if familiar == FAMILIAR_PILOTS {
            break;
        }
    }
    Ok(found)
}

/// The height and place of the optimum near each candidate, highest first; none below `floor`.
fn predictions(problem: &Problem, candidates: &[Candidate], floor: f64) -> Vec<(f64, Vector)> {
    let (likelihood, space) = (&problem.likelihood, &problem.likelihood.space);
    let damping = space.scales.map(|scale| 1.0 / (problem.weight() * scale * scale));
    let base = total_base(likelihood);
    let predict = |candidate: &Candidate| {
        let (value, expansion) = candidate.evaluate(likelihood, base);
        let step = bounded_step(space, &candidate.at, &expansion, &damping)?;
        let step = step.shortened(space, &candidate.at, LONGEST_STEP);
        Some((value + step.gain, step.to)).filter(|(height, _)| *height > floor)
    };
    let mut predictions: Vec<_> = candidates.iter().filter_map(predict).collect();
    predictions.sort_by(|a, b| b.0.total_cmp(&a.0));
    predictions
}

/// Whether a climb has converged, with the components in the order of their ages.
pub fn is_usable(problem: &Problem, end: &Climb) -> bool {
    end.ending == Ending::Converged && problem.is_ordered(&end.at)
}

/// The highest optimum above `best_value` that the candidates lead to, if there is one. `paths` are
/// the points of climbs that were made already: a new climb ends where it meets one.
pub fn best_rival(
    problem: &mut Problem,
    candidates: &[Candidate],
    mut paths: Vec<Climb>,
    mut best_value: f64,
    goal: Goal,
) -> Option<Climb> {
    let (space, basin) = (problem.likelihood.space, basin(problem));
    let (margin, mut best, mut climbs) = (PREDICTION_ERROR / problem.weight(), None, 0);
    for (height, start) in predictions(problem, candidates, best_value - margin) {
        if height < best_value - margin || climbs == MOST_CLIMBS {
            break;
        }
        if paths.iter().any(|point| space.are_within(&point.at, &start, basin)) {
            continue;
        }
        climbs += 1;
        let goal = Goal { known: &paths, basin, floor: best_value + goal.tolerance, ..goal };
        let mut path = Vec::new();
        let end = climb_and_watch(&mut problem.likelihood, &start, goal, |point| path.push(*point));
        paths.extend(path.into_iter().chain([end]));
        if end.value > best_value && is_usable(problem, &end) {
            (best_value, best) = (end.value, Some(end));
        }
    }
    best
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::estimation::likelihood::Prior;
    use crate::models::parameters::vector;
    use crate::table::Source;

    #[test]
    fn a_candidate_gives_the_value_and_gradient_of_any_replicate() {
        let theta = vector(&[0.01, 0.1, 45.0, 15.0, 0.3, 78.0, 11.0, -0.6]);
        for (first_age, poisson) in [(0, false), (5, false), (0, true)] {
            let age: Vec<f64> = (first_age..100).map(f64::from).collect();
            let deaths: Vec<f64> = age.iter().map(|x| 2.0 + 0.05 * (0.09 * x).exp()).collect();
            let exposure = vec![1000.0; age.len()];
            let columns = Table::new(Source::DeathsAndExposure, &age);
            let table = Table { deaths: &deaths, exposure: &exposure, ..columns };
            let settings = Settings { model: "three_part".into(), poisson, ..Settings::default() };
            let mut resampled = Resampled::new(&settings, &table).unwrap();
            let at = resampled.problem.working(&theta);
            let candidate = Candidate::new(&mut resampled.problem.likelihood, at);
            for by_poisson in [false, true] {
                assert!(resampled.redraw(by_poisson, &mut stream(1, 0)));
                let likelihood = &mut resampled.problem.likelihood;
                let (centre, precision) = (at.map(|x| 0.9 * x), vector(&[2.0; 8]));
                likelihood.prior = by_poisson.then_some(Prior { centre, precision });
                let (value, expansion) = candidate.evaluate(likelihood, total_base(likelihood));
                assert!((value - likelihood.value(&at)).abs() < 1e-6);
                let gradient = likelihood.expand(Curvature::Expected).gradient;
                assert!((0..8).all(|i| (expansion.gradient[i] - gradient[i]).abs() < 1e-6));
            }
        }
    }
}
