//! Cohort life tables from observed and forecast years.

use super::ages::Ages;
use super::history::History;
use super::projection::{Projection, Schedule};
use super::uncertainty::Year;
use crate::error::{Error, Result};
use crate::series::Member;
use std::borrow::Cow;

/// The calendar year, with its fraction, around which those born in `cohort` pass through each
/// class. At single ages it lies halfway between the two years in which they have that age.
fn passages(ages: &Ages, open_rate: f64, cohort: f64) -> Vec<f64> {
    let open = ages.classes() - 1;
    let age = |i: usize| if i < open { ages.middle(i) } else { ages.limits[i] + 1.0 / open_rate };
    (0..=open).map(|i| cohort + age(i)).collect()
}

impl Projection {
    /// The horizon that the table of `cohort` needs.
    pub fn horizon_for(&self, cohort: f64) -> f64 {
        let passages = passages(&self.ages, self.open_rate(), cohort);
        (passages[passages.len() - 1] - self.origin).ceil()
    }

    fn open_rate(&self) -> f64 {
        self.rates[0][self.ages.classes() - 1]
    }

    /// The tables of the `years`, or of any `cohorts`. `observed` ends in the year of the origin.
    pub fn schedules<'a>(
        &self,
        years: &'a [Year],
        observed: &[Member],
        cohorts: &[f64],
    ) -> Vec<Result<Schedule<'a>>> {
        if cohorts.is_empty() {
            return years.iter().map(|year| Ok(year.schedule())).collect();
        }
        let observed = History::with_gaps(observed, &self.ages);
        cohorts.iter().map(|&cohort| self.cohort_schedule(&observed, years, cohort)).collect()
    }

    /// It starts at the first class that the years cover, and rates are interpolated between years,
    /// also across gaps.
    fn cohort_schedule<'a>(
        &self,
        observed: &History,
        forecast: &'a [Year],
        cohort: f64,
    ) -> Result<Schedule<'a>> {
        let past = observed.years.iter().map(|year| (year.time, &year.rates));
        let future = self
            .rates
            .iter()
            .zip(1..)
            .map(|(rates, ahead)| (self.origin + f64::from(ahead), rates));
        let years: Vec<(f64, &Vec<f64>)> = past.chain(future).collect();
        let passages = passages(&self.ages, self.open_rate(), cohort);
        let first = passages.partition_point(|&time| time < years[0].0);
        if first + 1 >= passages.len() || self.horizon_for(cohort) > self.horizon() as f64 {
            return Err(Error::Other(format!(
                "The cohort of {cohort} does not live within the years from {} to {}.",
                years[0].0,
                years[years.len() - 1].0
            )));
        }

        let (mut rates, mut cells) = (Vec::new(), Vec::new());
        for (class, &time) in passages.iter().enumerate().skip(first) {
            let next = years.partition_point(|year| year.0 < time).clamp(1, years.len() - 1);
            let (before, after) = (years[next - 1], years[next]);
            let share = (time - before.0) / (after.0 - before.0);
            rates.push((1.0 - share) * before.1[class] + share * after.1[class]);
            let ahead = (time - self.origin).ceil().max(0.0) as usize;
            cells.push(ahead.checked_sub(1).map(|t| (&forecast[t], class)));
        }
        let ages = Ages { limits: self.ages.limits[first..].to_vec(), ..self.ages.clone() };
        let mut life = ages.life_table(&rates)?;
        if first > 0 {
            let age = ages.limits[0];
            life.notes.push(format!(
                "The cohort is first observed at age {age}, and the table starts there."
            ));
        }
        Ok(Schedule { life: Cow::Owned(life), cells })
    }
}
