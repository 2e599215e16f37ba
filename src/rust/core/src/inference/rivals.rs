//! Whether another sample of the same size could end on another optimum.

use crate::estimation::likelihood::Curvature;
use crate::estimation::optimiser::linear::Factor;
use crate::fit::{Problem, Settings};
use crate::inference::covariance::inside;
use crate::models::observations::RADIX;
use crate::models::parameters::{MOST, Vector};

/// A rival is within reach if it trails by less than this many standard deviations of its lag, plus
/// the log-likelihood that it may gain by adapting to the new sample.
const REACH: f64 = 3.0;
const ADAPTING: f64 = 1.0;
/// In scaled units. With a larger standard error, noise makes optima where the search found none.
const LOOSE: f64 = 0.4;
/// With fewer deaths it does so for a premature component even if that looks sharp, as a cliff
/// does.
const FEW_DEATHS: f64 = 10_000.0;

/// The log-likelihood at `theta`, and the deaths that it expects.
fn evaluate(problem: &mut Problem, theta: &Vector) -> (f64, Vec<f64>) {
    let at = problem.working(theta);
    (problem.likelihood.value(&at), problem.likelihood.expected_counts())
}

fn has_rival_within_reach(problem: &mut Problem, optima: &[Vector]) -> bool {
    let (weight, (best, expected)) = (problem.weight(), evaluate(problem, &optima[0]));
    optima[1..].iter().any(|rival| {
        let (value, other) = evaluate(problem, rival);
        // Each death adds to the lag the log ratio of what the two expect in its class.
        let (mut sum, mut squares) = (0.0, 0.0);
        for (j, &deaths) in problem.likelihood.data.counts.iter().enumerate() {
            if deaths > 0.0 {
                let ratio = (expected[j].max(1e-300) / other[j].max(1e-300)).ln();
                (sum, squares) = (sum + deaths * ratio, squares + deaths * ratio * ratio);
            }
        }
        let spread = (weight * (squares - sum * sum / RADIX)).max(0.0).sqrt();
        weight * (best - value) < REACH * spread + ADAPTING
    })
}

pub fn has_few_deaths(problem: &Problem) -> bool {
    problem.weight() * RADIX < FEW_DEATHS
}

/// Whether the data leave the place or the shape of one of a mixture's components wide open.
fn is_loose(problem: &mut Problem, theta: &Vector) -> bool {
    if problem.model.mixture(theta).is_none() || problem.likelihood.prior.is_some() {
        return false;
    }
    let (space, at, weight) = (problem.likelihood.space, problem.working(theta), problem.weight());
    let parameters = problem.model.parameters();
    let is_premature = |i: usize| space.is_free(i) && parameters[i].name.ends_with("_m");
    if has_few_deaths(problem) && (0..space.size).any(is_premature) {
        return true;
    }
    problem.likelihood.value(&at);
    let information = problem.likelihood.expand(Curvature::Expected).information;
    Factor::new(&information, &[0.0; MOST], &inside(&space, &at)).is_none_or(|factor| {
        let inverse = factor.inverse();
        (0..space.size).any(|i| inverse[i][i] / weight > (LOOSE * space.scales[i]).powi(2))
    })
}

/// `optima` are the fit and then its rivals, on the natural scale. A fit from a start keeps to the
/// optimum that the user chose.
pub fn is_contested(problem: &mut Problem, settings: &Settings, optima: &[Vector]) -> bool {
    settings.start.is_none()
        && (has_rival_within_reach(problem, optima) || is_loose(problem, &optima[0]))
}
