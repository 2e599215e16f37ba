//! Random tables: new deaths in the classes of an old one.

use crate::error::Result;
use crate::estimation::likelihood::Prior;
use crate::fit::{Problem, Settings};
use crate::models::observations::{Observations, RADIX, Sampling};
use crate::numerics::multinomial::Multinomial;
use crate::table::Table;
use rand::{Rng, RngExt};
use rand_distr::{Poisson, StandardNormal};

/// The draws for a prior's centre. A fixed count keeps what a seed gives apart from the model's size.
const LEAST_DRAWS: usize = 9;

/// A problem whose data are drawn again and again from the original ones.
pub struct Resampled<'a> {
    pub problem: Problem,
    table: &'a Table<'a>,
    original: Observations,
    prior: Option<Prior>,
    shares: Option<Multinomial>,
    /// The law of each class's real deaths; `None` where they are zero or missing.
    counts: Vec<Option<Poisson<f64>>>,
    deaths: Vec<f64>,
}

impl<'a> Resampled<'a> {
    pub fn new(settings: &Settings, table: &'a Table<'a>) -> Result<Self> {
        let problem = Problem::new(settings, table)?;
        let (original, prior) = (problem.likelihood.data.clone(), problem.likelihood.prior);
        let weights = &original.counts[..original.grid.classes()];
        let shares = Multinomial::new(problem.size.unwrap_or(0.0), weights);
        let counts = table.deaths.iter().map(|&mean| Poisson::new(mean).ok()).collect();
        Ok(Resampled { problem, table, original, prior, shares, counts, deaths: Vec::new() })
    }

    /// Moves the deaths that were drawn `factor` times as far from the original ones.
    pub fn multiply_noise(&mut self, factor: f64) {
        let data = &mut self.problem.likelihood.data;
        let classes = self.original.counts.iter().zip(&data.counts).take(data.grid.classes());
        let deaths = classes.map(|(old, new)| data.scale * (old + factor * (new - old)).max(0.0));
        data.set_deaths(&deaths.collect::<Vec<_>>());
    }

    /// Draws the table's real deaths as Poisson counts and rebuilds it, or else draws its shares as
    /// a multinomial. A prior's centre is drawn too. Returns false if the new table cannot be used.
    pub fn redraw(&mut self, by_poisson: bool, rng: &mut impl Rng) -> bool {
        let (size, drift) = (self.problem.size.unwrap_or(0.0), self.problem.drift);
        let (likelihood, original) = (&mut self.problem.likelihood, &self.original);
        likelihood.prior = self.prior.map(|prior| {
            let mut centre = prior.centre;
            for i in 0..likelihood.space.size.max(LEAST_DRAWS) {
                centre[i] += drift[i] * rng.sample::<f64, _>(StandardNormal);
            }
            Prior { centre, ..prior }
        });
        if !by_poisson {
            let Some(shares) = &self.shares else { return false };
            shares.draw(rng, &mut self.deaths);
            likelihood.data.base.clone_from(&original.base);
            likelihood.data.scale = size / RADIX;
            likelihood.data.set_deaths(&self.deaths);
            return likelihood.data.scale > 0.0;
        }
        let classes = self.counts.iter().zip(self.table.deaths);
        self.deaths.clear();
        self.deaths
            .extend(classes.map(|(law, &own)| law.as_ref().map_or(own, |law| rng.sample(law))));
        let rates = original.sampling == Sampling::Poisson;
        match (Table { deaths: &self.deaths, ..*self.table }).sample(rates) {
            Ok(sample) if sample.data.grid == original.grid => {
                likelihood.data = sample.data;
                true
            }
            _ => false,
        }
    }
}
