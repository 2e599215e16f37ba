//! The smoothed path. Dynamic programming first picks one optimum for each year. Then each year in
//! turn is climbed with its neighbours fixed, under the quadratic that touches the penalty from
//! above, until none moves.

use super::chain::{choose_strength, leap};
use super::years::{Ties, Years};
use crate::error::Result;
use crate::estimation::likelihood::Prior;
use crate::estimation::optimiser::{Climb, Ending, Goal, climb};
use crate::fit::Problem;
use crate::models::parameters::{MOST, Vector};
use crate::numerics::workers::Signals;

/// In scaled units: candidates closer than this are one, and a year that moves less has settled.
const SAME_CANDIDATE: f64 = 0.3;
const SETTLED: f64 = 1e-4;
const MOST_CANDIDATES: usize = 6;
const MOST_SWEEPS: usize = 2000;
const MOST_LEAPS: usize = 3;

pub struct Smoother<'a> {
    years: Years<'a>,
    ties: Ties,
    signals: &'a Signals,
}

impl<'a> Smoother<'a> {
    /// The `problems` are in the order of their `times`.
    pub fn new(
        problems: impl Iterator<Item = &'a mut Problem>,
        times: &'a [f64],
        ties: Ties,
        signals: &'a Signals,
    ) -> Self {
        let weighed = problems.map(|problem| {
            let weight = if ties.by_deaths { problem.weight() } else { 1.0 };
            (&mut problem.likelihood, weight)
        });
        let ((likelihoods, weights), strength) = (weighed.unzip(), ties.strength.unwrap_or(1.0));
        Smoother { years: Years { likelihoods, weights, times, strength }, ties, signals }
    }

    /// The given strength, or the one chosen by [`Self::smooth`].
    pub fn strength(&self) -> f64 {
        self.years.strength
    }

    /// Climbs year `t` from `start`, tied to the given neighbours. The value leaves the ties out.
    fn climb_tied(
        &mut self,
        t: usize,
        start: &Vector,
        neighbours: &[(usize, Vector)],
        goal: Goal,
    ) -> Climb {
        let own = self.years.likelihoods[t].prior;
        let mut tied = own.unwrap_or(Prior { centre: [0.0; MOST], precision: [0.0; MOST] });
        for (u, there) in neighbours {
            let precision =
                self.years.link(t, start, *u, there).1.map(|own| own / self.years.weights[t]);
            for i in (0..MOST).filter(|&i| precision[i] > 0.0) {
                tied.precision[i] += precision[i];
                tied.centre[i] += (there[i] - tied.centre[i]) * precision[i] / tied.precision[i];
            }
        }
        let year = &mut *self.years.likelihoods[t];
        year.prior = Some(tied);
        let top = climb(year, &year.space.clamped(start), goal);
        year.prior = own;
        Climb {
            value: top.value + tied.penalty(&top.at) - own.map_or(0.0, |own| own.penalty(&top.at)),
            ..top
        }
    }

    /// Carries the candidates of year `from` over to its neighbour `to`, where they may not be
    /// optima on their own.
    fn carry(&mut self, candidates: &mut [Vec<Climb>], from: usize, to: usize) {
        for source in candidates[from].clone() {
            let mut moved = source;
            for _ in 0..3 {
                moved = self.climb_tied(
                    to,
                    &moved.at,
                    &[(from, source.at)],
                    Goal { tolerance: 0.01, most_steps: 10, ..Goal::WARM },
                );
            }
            let space = &self.years.likelihoods[to].space;
            if moved.value.is_finite()
                && candidates[to]
                    .iter()
                    .all(|known| space.distance(&known.at, &moved.at) > SAME_CANDIDATE)
            {
                candidates[to].push(moved);
            }
        }
        candidates[to].sort_by(|a, b| b.value.total_cmp(&a.value));
        candidates[to].truncate(MOST_CANDIDATES);
    }

    /// The sequence of candidates with the highest penalised likelihood (Viterbi's algorithm).
    fn best_path(&self, candidates: &[Vec<Climb>]) -> Vec<Climb> {
        let weights = &self.years.weights;
        let highest = |scores: &mut dyn Iterator<Item = f64>| {
            scores
                .enumerate()
                .max_by(|a, b| a.1.total_cmp(&b.1))
                .expect("each year has a candidate")
        };
        let mut scores: Vec<f64> =
            candidates[0].iter().map(|climb| weights[0] * climb.value).collect();
        let mut sources: Vec<Vec<usize>> = Vec::new();
        for t in 1..candidates.len() {
            let reach = |here: &Climb| {
                let before = candidates[t - 1].iter().zip(&scores);
                highest(&mut before.map(|(there, score)| {
                    score + weights[t] * here.value
                        - self.years.link(t, &here.at, t - 1, &there.at).0
                }))
            };
            let (from, reached) = candidates[t].iter().map(reach).unzip();
            sources.push(from);
            scores = reached;
        }
        let mut choice = highest(&mut scores.into_iter()).0;
        let mut path = vec![candidates[candidates.len() - 1][choice]];
        for t in (0..sources.len()).rev() {
            choice = sources[t][choice];
            path.push(candidates[t][choice]);
        }
        path.reverse();
        path
    }

    /// Few deaths make the ties stiff. The strength is chosen here, if `choosing`.
    fn move_together(&mut self, path: &mut [Climb], choosing: bool) -> Result<()> {
        let mut points = path.iter().map(|top| top.at).collect();
        leap(&mut self.years, &mut points, self.signals)?;
        if choosing {
            choose_strength(&mut self.years, &mut points, self.signals)?;
        }
        path.iter_mut().zip(points).for_each(|(top, at)| top.at = at);
        Ok(())
    }

    /// Climbs the joint likelihood from `path`, until no year moves by more than `tolerance`
    /// scaled units.
    pub fn settle(&mut self, path: &mut [Climb], tolerance: f64) -> Result<()> {
        if self.ties.by_deaths {
            self.move_together(path, self.ties.strength.is_none())?;
        }
        let mut restless = self.sweep(path, tolerance)?;
        // Single years only creep along a ridge that all of them share.
        for _ in 0..MOST_LEAPS {
            if restless.contains(&true) {
                self.move_together(path, false)?;
                restless = self.sweep(path, tolerance)?;
            }
        }
        for (top, restless) in
            path.iter_mut().zip(restless).filter(|(top, _)| top.ending != Ending::Failed)
        {
            top.ending = if restless { Ending::OutOfSteps } else { Ending::Converged };
        }
        Ok(())
    }

    /// Climbs one year after another, back and forth. Returns which of them are still moving.
    fn sweep(&mut self, path: &mut [Climb], tolerance: f64) -> Result<Vec<bool>> {
        let n = path.len();
        let mut restless = vec![true; n];
        for sweep in 0..MOST_SWEEPS {
            for k in 0..n {
                let t = if sweep % 2 == 0 { k } else { n - 1 - k };
                if !std::mem::take(&mut restless[t]) {
                    continue;
                }
                self.signals.check()?;
                let around = t.saturating_sub(1)..(t + 2).min(n);
                let neighbours: Vec<_> =
                    around.clone().filter(|&u| u != t).map(|u| (u, path[u].at)).collect();
                let top = self.climb_tied(
                    t,
                    &path[t].at,
                    &neighbours,
                    Goal { most_steps: 1, ..Goal::WARM },
                );
                if self.years.likelihoods[t].space.distance(&top.at, &path[t].at) > tolerance {
                    restless[around].fill(true);
                }
                path[t] = Climb { steps: path[t].steps + top.steps, ..top };
            }
            if !restless.contains(&true) {
                break;
            }
        }
        Ok(restless)
    }

    /// The smoothed fit of each year, from the optima of each on its own.
    pub fn smooth(&mut self, mut candidates: Vec<Vec<Climb>>) -> Result<Vec<Climb>> {
        let n = candidates.len();
        for (from, to) in (1..n).map(|t| (t - 1, t)).chain((1..n).rev().map(|t| (t, t - 1))) {
            self.signals.check()?;
            self.carry(&mut candidates, from, to);
        }
        let mut path = self.best_path(&candidates);
        self.settle(&mut path, SETTLED)?;
        Ok(path)
    }
}
