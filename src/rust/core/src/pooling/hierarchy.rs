//! The splines of a pool's areas, and the prior that they are drawn from.
//!
//! The prior's mean is integrated out. The covariance of ordinary areas is found in two stages: first
//! as a sum of a few patterns, then freely, with that sum counting as [`PRIOR_AREAS`] areas. A round
//! costs the same for each area, and the number of rounds does not grow with the areas.

use super::counts::Cell;
use super::kinds::{EXCEPTIONAL, FAULTY, Kind, NEGLIGIBLE, ORDINARY, Posterior, kinds};
use super::matrix::{Column, Matrix, largest, outer, riccati, sandwich, times, trace_of_product};
use super::regression::{Regression, Row};
use super::spline::{self, SIZE};
use crate::error::Result;
use crate::numerics::workers::Signals;
use rayon::prelude::*;

const PRIOR_AREAS: f64 = 15.0;
/// The share of exceptional areas in the prior. It too counts as [`PRIOR_AREAS`] areas. With
/// less, a village far from the rest is missed too often (`studies/pooling-inequality.R`).
const EXCEPTIONAL_SHARE: f64 = 0.2;
const USUAL_ROUNDS: usize = 15;
/// The covariance of areas with ragged true rates can take more than 100 rounds.
const MOST_ROUNDS: usize = 300;
/// The prior has converged when a round changes an area's log rates by less than this at every age,
/// on average over the areas. The second holds after the usual rounds: by then only ages with next
/// to no deaths still drift, and the more areas, the longer they do.
const PRIOR_TOLERANCES: [f64; 2] = [1.5e-3, 5e-3];
const MODE_TOLERANCE: f64 = 1e-4;
/// While the prior is estimated, an area that is surely ordinary is fitted under the other kinds
/// only once in this many rounds.
const ALL_KINDS_EVERY: usize = 6;
/// Areas take their steps on threads, this many at a time. They are then summed in their order, so
/// that threads do not change the rounding.
const BLOCK: usize = 256;
/// The rounds in which an area counts towards the progress.
pub const PROGRESS_ROUNDS: usize = 20;

pub struct Member<'a> {
    pub cells: &'a [Cell],
    pub row: Row,
    pub posterior: Posterior,
}

pub struct Hierarchy<'a> {
    standard: &'a [f64],
    signals: &'a Signals,
    rounds: usize,
    pub members: Vec<Member<'a>>,
    pub kinds: Vec<Kind>,
    pub regression: Regression,
    pub converged: bool,
}

/// Sums over the areas, from which their prior is estimated. The marginal log-likelihood has the
/// derivative (`squared_scores` - `information`) / 2 by the covariance of ordinary areas.
struct PriorStatistics {
    squared_scores: Matrix,
    information: Matrix,
    /// The expected number of exceptional areas.
    exceptional: f64,
    /// The largest change of an area's log rates.
    change: f64,
}

impl PriorStatistics {
    fn none() -> Self {
        let square = || Matrix::zeros((SIZE, SIZE));
        PriorStatistics {
            squared_scores: square(),
            information: square(),
            exceptional: 0.0,
            change: 0.0,
        }
    }
}

impl<'a> Hierarchy<'a> {
    pub fn fit(
        standard: &'a [f64],
        members: Vec<Member<'a>>,
        regression: Regression,
        signals: &'a Signals,
    ) -> Result<Self> {
        let mut patterns = spline::differences();
        let kinds = kinds(&patterns.covariance(), EXCEPTIONAL_SHARE)?;
        let mut pool =
            Hierarchy { standard, signals, rounds: 0, members, kinds, regression, converged: true };
        // Far from their modes, even faulty areas can seem ordinary, so every round fits all kinds.
        pool.estimate_mean(0.1, 1)?;
        pool.estimate_covariance(USUAL_ROUNDS, |statistics, _| {
            patterns.update(&statistics.squared_scores, &statistics.information);
            Ok(patterns.covariance())
        })?;
        let prior_squares = PRIOR_AREAS * patterns.covariance();
        // The minorise-maximise step of Zhou, Hu, Zhou and Lange (2019). EM would crawl where the
        // areas have few deaths.
        let found = pool.estimate_covariance(MOST_ROUNDS, |statistics, ordinary| {
            let squares =
                sandwich(&ordinary.covariance, &statistics.squared_scores) + &prior_squares;
            riccati(&(&statistics.information + PRIOR_AREAS * &ordinary.precision), &squares)
        })?;
        pool.converged =
            pool.estimate_mean(MODE_TOLERANCE, ALL_KINDS_EVERY)? & pool.find_modes()? & found;
        Ok(pool)
    }

    /// Rounds in which `next` gives the covariance of ordinary areas. Returns whether they converged.
    fn estimate_covariance(
        &mut self,
        most_rounds: usize,
        mut next: impl FnMut(&PriorStatistics, &Kind) -> Result<Matrix>,
    ) -> Result<bool> {
        // Suppressed counts carry less information, so they need more rounds.
        let has_suppressed = |member: &Member| member.cells.iter().any(|cell| cell.range_width > 0);
        let usual = USUAL_ROUNDS * if self.members.iter().any(has_suppressed) { 4 } else { 1 };
        for round in 0..most_rounds {
            self.members.iter_mut().for_each(|member| member.posterior.consider_fault());
            let (statistics, _) = self.round(round % ALL_KINDS_EVERY == 0)?;
            self.regression.update_variances()?;
            let share = (statistics.exceptional + PRIOR_AREAS * EXCEPTIONAL_SHARE)
                / (self.members.len() as f64 + PRIOR_AREAS);
            self.kinds = kinds(&next(&statistics, &self.kinds[ORDINARY])?, share)?;
            // The first round shows no effect of `next` yet.
            let tolerance = PRIOR_TOLERANCES[usize::from(round >= usual)];
            if round > 0 && statistics.change < tolerance {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Rounds with the covariances held, until the prior mean has converged.
    fn estimate_mean(&mut self, tolerance: f64, all_kinds_every: usize) -> Result<bool> {
        for round in 0..MOST_ROUNDS {
            let (statistics, step) = self.round(round % all_kinds_every == 0)?;
            if step.max(statistics.change) < tolerance {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Each area on its own, so that a slow one does not hold up the others.
    fn find_modes(&mut self) -> Result<bool> {
        let find = |Member { cells, row, posterior }: &mut Member| {
            self.signals.check()?;
            posterior.move_prior_mean(row.times(&self.regression.coefficients));
            for round in 0..MOST_ROUNDS {
                // Full steps can circle about a mode.
                let damping = if round < 10 { 1.0 } else { 0.5 };
                if posterior.step(cells, self.standard, &self.kinds, damping)? < MODE_TOLERANCE {
                    return Ok(true);
                }
            }
            Ok(false)
        };
        self.members.par_iter_mut().map(find).try_reduce(|| true, |a, b| Ok(a && b))
    }

    /// One scoring step for all areas, and one for their prior mean, whose length is returned too.
    fn round(&mut self, all_kinds: bool) -> Result<(PriorStatistics, f64)> {
        self.rounds += 1;
        let (count, size) = (self.members.len() as f64, self.regression.coefficients.len());
        let (mut score, mut information) = (Column::zeros(size), Matrix::zeros((size, size)));
        let mut all = PriorStatistics::none();
        let step = |member: &mut Member| {
            if self.rounds <= PROGRESS_ROUNDS {
                self.signals.tick()?
            } else {
                self.signals.check()?
            }
            member.step(self.standard, &self.kinds, &self.regression, all_kinds)
        };
        for block in self.members.chunks_mut(BLOCK) {
            let steps: Vec<_> = block.par_iter_mut().map(step).collect::<Result<_>>()?;
            for (member, (own_score, own)) in block.iter().zip(steps) {
                member.row.add_slopes(&own_score, &mut score);
                member.row.add_information(&own.information, &mut information);
                all.squared_scores += &own.squared_scores;
                all.information += &own.information;
                all.exceptional += own.exceptional;
                all.change += own.change / count;
            }
        }
        Ok((all, self.regression.step(score, information)?))
    }

    /// The posterior standard deviation of the log of a factor on the covariance of ordinary areas
    /// (Kass and Steffey 1989).
    pub fn factor_sd(&self) -> f64 {
        let information = self.members.iter().map(|member| {
            let part = &member.posterior.parts[ORDINARY];
            let own = Matrix::eye(SIZE) - &part.shrinkage;
            0.5 * part.probability * trace_of_product(&own, &own.t().to_owned())
        });
        // The half-Cauchy prior has an information of a quarter at its mode.
        (0.25 + information.sum::<f64>()).sqrt().recip()
    }
}

impl Member<'_> {
    /// Returns the score of the prior mean too. A faulty area does not count towards the prior.
    fn step(
        &mut self,
        standard: &[f64],
        kinds: &[Kind],
        regression: &Regression,
        all_kinds: bool,
    ) -> Result<(Column, PriorStatistics)> {
        let (previous, posterior) = (self.posterior.mean(), &mut self.posterior);
        posterior.move_prior_mean(self.row.times(&regression.coefficients));
        let tried = if all_kinds || posterior.parts[ORDINARY].probability < 0.995 {
            kinds
        } else {
            &kinds[..=ORDINARY]
        };
        posterior.step(self.cells, standard, tried, 1.0)?;

        let (mut score, mut own) = (Column::zeros(SIZE), PriorStatistics::none());
        let parts = posterior.parts[..FAULTY].iter().zip(kinds);
        for (part, kind) in parts.filter(|(part, _)| part.probability > NEGLIGIBLE) {
            let mean_score = times(&kind.precision, &(&part.mode - &posterior.prior_mean));
            score.scaled_add(part.probability, &mean_score);
            own.squared_scores.scaled_add(part.probability, &outer(&mean_score));
            let negated = kind.precision.dot(&part.shrinkage) - &kind.precision;
            own.information.scaled_add(-part.probability, &negated);
        }
        // The variance of the prior mean adds to the squares, as in restricted maximum likelihood.
        own.squared_scores += &sandwich(&own.information, &regression.covariance_at(&self.row));
        own.exceptional = posterior.parts[EXCEPTIONAL].probability;
        let not_faulty = posterior.parts[ORDINARY].probability + own.exceptional;
        own.change = not_faulty * largest(&(posterior.mean() - previous));
        Ok((score, own))
    }
}
