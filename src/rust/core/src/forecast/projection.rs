//! A population's forecast.

use super::ages::Ages;
use super::mixture::{HeldMixture, Term};
use super::response::Response;
use super::uncertainty::{Uncertainty, Year};
use crate::error::Result;
use crate::models::parameters::Vector;
use crate::numerics::dense::inner;
use crate::table::life_table::LifeTable;
use std::borrow::Cow;

pub struct Projection {
    pub ages: Ages,
    pub model: HeldMixture,
    /// The whole year in which the last table that was learnt from is dated.
    pub origin: f64,
    pub family: usize,
    /// For each year after the origin: the central rates, and their fit on the working scale. A
    /// backtest needs no fits.
    pub rates: Vec<Vec<f64>>,
    pub thetas: Vec<Vector>,
    pub uncertainty: Uncertainty,
}

/// The life table of a year or a cohort.
pub struct Schedule<'a> {
    pub life: Cow<'a, LifeTable>,
    /// For each of its classes: the future year and the class that it follows, unless it was observed.
    pub cells: Vec<Option<(&'a Year, usize)>>,
}

impl Year {
    pub fn schedule(&self) -> Schedule<'_> {
        let cells = (0..self.responses.len()).map(|class| Some((self, class))).collect();
        Schedule { life: Cow::Borrowed(&self.life), cells }
    }
}

impl Projection {
    pub fn horizon(&self) -> usize {
        self.rates.len()
    }

    pub fn year(&self, ahead: usize) -> Result<Year> {
        let mut year = Year::new(&self.ages, &self.uncertainty, &self.rates[ahead - 1], ahead)?;
        year.saved_slopes = saved_slopes(self, ahead);
        Ok(year)
    }

    pub fn years(&self) -> Result<Vec<Year>> {
        (1..=self.horizon()).map(|ahead| self.year(ahead)).collect()
    }

    /// A function of a year and its fit, which gives the mixture's terms, and how they follow the rates
    /// on the scale of their links.
    pub fn terms(&self) -> impl FnMut(&Year, &Vector) -> Vec<(Term, Response)> {
        let mut log_hazards = self.model.log_hazards(&self.ages);
        move |year, theta| {
            let rates = self.model.slopes(theta, &log_hazards(theta), &mut log_hazards);
            self.model.term_responses(theta, &rates, &year.deaths, &year.responses)
        }
    }
}

fn saved_slopes(projection: &Projection, ahead: usize) -> Vec<Vec<f64>> {
    let Some(factors) = &projection.uncertainty.saved_factors else { return Vec::new() };
    let column =
        |factor: &[Vec<f64>], j: usize| factor.iter().map(|row| row[j]).collect::<Vec<_>>();
    let columns: Vec<Vec<f64>> =
        factors.iter().flat_map(|factor| (0..factor.len()).map(|j| column(factor, j))).collect();
    let (model, theta) = (&projection.model, &projection.thetas[ahead - 1]);
    let mut log_hazards = model.log_hazards(&projection.ages);
    let slopes = model.slopes(theta, &log_hazards(theta), log_hazards);
    let of_class = |class| columns.iter().map(|column| inner(class, column)).collect();
    slopes.chunks(model.free.len()).map(of_class).collect()
}
