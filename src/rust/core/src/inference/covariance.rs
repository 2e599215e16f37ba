//! Standard errors and Wald intervals from the curvature of the likelihood.

use crate::estimation::likelihood::Curvature;
use crate::estimation::optimiser::linear::{Factor, Mask};
use crate::fit::Problem;
use crate::models::parameters::{MOST, Space, Vector};
use crate::numerics::dense::jacobian;
use ndarray::{Array2, arr1, arr2};
use statrs::distribution::{ContinuousCDF, Normal};

/// How many standard errors an interval at `level` has on either side.
pub fn normal_quantile(level: f64) -> f64 {
    Normal::standard().inverse_cdf(0.5 + 0.5 * level)
}

pub struct Covariance {
    /// Of the parameters, on the natural scale, and then of e0. Held parameters have zeros, and
    /// those on a bound NaN; the others are given those.
    pub matrix: Array2<f64>,
    /// For the same quantities: symmetric on the working scale, and cut at the bounds.
    pub intervals: Vec<[f64; 2]>,
    /// The free parameters that are on a bound, or within two standard errors of one.
    pub near_bound: Vec<bool>,
}

/// The parameters that are neither held nor on a bound at the working point `at`.
pub fn inside(space: &Space, at: &Vector) -> Mask {
    std::array::from_fn(|i| space.lower[i] < at[i] && at[i] < space.upper[i])
}

/// On the working scale, with zeros for parameters that are not [`inside`]. `None` if the data do
/// not determine the others, so that the information has no inverse.
pub fn working_covariance(problem: &mut Problem, at: &Vector) -> Option<Array2<f64>> {
    let (inside, weight) = (inside(&problem.likelihood.space, at), problem.weight());
    problem.likelihood.value(at);
    let observed = problem.likelihood.expand(Curvature::Observed).information;
    let expected = problem.likelihood.expand(Curvature::Expected).information;
    // The observed information has no limit as a skewness goes to zero; Fisher's has.
    let factor = [observed, expected]
        .iter()
        .find_map(|matrix| Factor::new(matrix, &[0.0; MOST], &inside))?;
    let inverse = arr2(&factor.inverse());
    Some(match problem.likelihood.prior {
        None => inverse / weight,
        // The estimate moves with the noise of the data, and with the error of the prior's centre.
        Some(prior) => {
            let precision = arr1(&prior.precision);
            let pull = (&precision * &arr1(&problem.drift)).mapv(|x| x * x);
            let noise = (arr2(&expected) - Array2::from_diag(&precision)) / weight;
            inverse.dot(&(noise + Array2::from_diag(&pull))).dot(&inverse)
        }
    })
}

/// The [`jacobian`] in all parameters. The steps follow `covariance`, so they suit any unit.
pub fn slopes(
    space: &Space,
    at: &Vector,
    covariance: &Array2<f64>,
    centre: &[f64],
    values: impl Fn(&Vector) -> Vec<f64>,
) -> Array2<f64> {
    let steps = (0..MOST).map(|i| {
        let room = (at[i] - space.lower[i]).min(space.upper[i] - at[i]);
        let step = (1e-4 * covariance[(i, i)].sqrt()).min(room).max(0.0);
        (i, [-step, step])
    });
    jacobian(at, centre, steps, values)
}

/// `None` if the information has no inverse.
pub fn covariance(problem: &mut Problem, theta: &Vector, level: f64) -> Option<Covariance> {
    let (space, at) = (problem.likelihood.space, problem.working(theta));
    let (working, inside, size) =
        (working_covariance(problem, &at)?, inside(&space, &at), space.size);
    let e0 = |at: &Vector| problem.model.lifetime(&space.to_natural(at)).mean_age_at_death();
    let centre = e0(&at);
    let e0_slopes = slopes(&space, &at, &working, &[centre], |at| vec![e0(at)]);
    let mut slopes = Array2::zeros((size + 1, MOST));
    (0..size).for_each(|i| slopes[(i, i)] = space.links[i].slope_and_bend(theta[i]).0);
    slopes.row_mut(size).assign(&e0_slopes.row(0));
    let mut matrix = slopes.dot(&working).dot(&slopes.t());

    let quantile = normal_quantile(level);
    let (mut intervals, mut near_bound) = (Vec::new(), Vec::new());
    for i in 0..size {
        let error = working[(i, i)].sqrt();
        near_bound.push(
            space.is_free(i) && (at[i] - space.lower[i]).min(space.upper[i] - at[i]) <= 2.0 * error,
        );
        let end = |sign: f64| space.to_natural(&at.map(|x| x + sign * quantile * error))[i];
        let on_bound = space.is_free(i) && !inside[i];
        intervals.push(if on_bound { [f64::NAN; 2] } else { [end(-1.0), end(1.0)] });
        if on_bound {
            matrix.row_mut(i).fill(f64::NAN);
            matrix.column_mut(i).fill(f64::NAN);
        }
    }
    intervals.push([-1.0, 1.0].map(|sign| centre + sign * quantile * matrix[(size, size)].sqrt()));
    Some(Covariance { matrix, intervals, near_bound })
}
