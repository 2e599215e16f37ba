//! A table as a sample for one of the likelihoods.

use super::from_table::UNFINISHED_OTHER;
use super::life_table::LifeTable;
use super::{Source, Table, cell};
use crate::error::{Error, Result};
use crate::models::observations::Observations;

pub struct Sample {
    pub data: Observations,
    /// The number of people behind the table, if it has real deaths.
    pub size: Option<f64>,
    pub notes: Vec<String>,
}

impl Table<'_> {
    /// Those alive after the last class of `dx`, on its scale; `None` if the table does not say.
    pub(super) fn survivors_after_dx(&self) -> Option<f64> {
        let last = self.dx.len() - 1;
        if self.limits(true).ok()?[last + 1].is_infinite() {
            return Some(0.0);
        }
        Some(cell(self.lx, last) - self.dx[last])
            .filter(|left| left.is_finite())
            .map(|left| left.max(0.0))
    }

    pub fn sample(&self, poisson: bool) -> Result<Sample> {
        if poisson { self.poisson_sample() } else { self.multinomial_sample() }
    }

    fn multinomial_sample(&self) -> Result<Sample> {
        let (limits, deaths, unseen, notes) = if self.source == Source::Dx {
            let (mut limits, mut deaths) = (self.limits(true)?, self.dx.to_vec());
            self.check_complete("dx", self.dx, false)?;
            let (end, mut notes, mut unseen) = (limits[deaths.len()], self.first_notes(), 0.0);
            let survivors = self.survivors_after_dx();
            notes.extend(self.cut_note(survivors > Some(UNFINISHED_OTHER * cell(self.lx, 0))));
            match survivors {
                None => notes.push(format!("The table ends at age {end} with no open class, so the fit is conditional on death before then.")),
                Some(survivors) if end.is_finite() => {
                    notes.push(format!("The table ends at age {end}. Its survivors form an open class."));
                    limits.push(f64::INFINITY);
                    deaths.push(survivors);
                    unseen = survivors / deaths.iter().sum::<f64>();
                }
                Some(_) => {}
            }
            (limits, deaths, unseen, notes)
        } else {
            let life = LifeTable::from_table(self, false)?;
            let deaths = life.dx();
            let unseen = if life.ends_in_survivors { deaths[deaths.len() - 1] } else { 0.0 };
            (life.limits, deaths, unseen, life.notes)
        };
        // Survivors are part of the sample, although their deaths are not counted.
        let size = self.real_deaths()?.map(|counted| counted / (1.0 - unseen));
        Ok(Sample { data: Observations::multinomial(&limits, &deaths), size, notes })
    }

    fn real_deaths(&self) -> Result<Option<f64>> {
        if self.deaths.is_empty() {
            return Ok(None);
        }
        self.check("deaths", self.deaths)?;
        Ok(Some(self.deaths.iter().filter(|deaths| !deaths.is_nan()).sum()))
    }

    fn poisson_sample(&self) -> Result<Sample> {
        if !matches!(self.source, Source::Mx | Source::DeathsAndExposure) {
            return Err(Error::NoRates);
        }
        let (mut limits, rates) = (self.limits(false)?, self.rates()?);
        let has_rate = |i: &usize| !rates[*i].is_nan();
        let first = (0..rates.len()).find(has_rate).ok_or_else(|| self.missing_rate(0))?;
        let last = (0..rates.len()).rfind(has_rate).unwrap_or(first);
        // Raw rates at the oldest ages are missing wherever nobody was at risk.
        let excused = |i: usize| {
            cell(self.exposure, i) == 0.0
                || self.age[i] >= super::closing::OLD_AGE
                || self.cohort == Some(true)
        };
        if let Some(i) = (0..rates.len()).find(|&i| !has_rate(&i) && !excused(i)) {
            return Err(self.missing_rate(i));
        }
        let mut notes = self.first_notes();
        if self.judge_classes && self.hides_open_class(&rates) {
            limits[rates.len()] = f64::INFINITY;
            notes.push(format!(
                "The last row is taken as the open class {}+, as its values stand out from those before it. A logical column `open` settles this.",
                self.age[rates.len() - 1]
            ));
        }
        let hazard: f64 =
            (first..=last).map(|i| rates[i].max(0.0) * (limits[i + 1] - limits[i])).sum();
        notes.extend(self.cut_note((-hazard).exp() > UNFINISHED_OTHER));
        let left_out = rates.iter().filter(|rate| rate.is_nan()).count();
        if left_out > 0 {
            notes.push(format!(
                "Classes with no rate or no exposure are left out of the fit: {left_out}."
            ));
        }

        let mut alive = 1.0;
        let exposure: Vec<f64> = (first..=last)
            .map(|i| match self.source {
                _ if !has_rate(&i) => 0.0,
                Source::DeathsAndExposure => self.exposure[i],
                // Rates alone are weighted by the years lived at those rates. `LifeTable` would
                // smooth ragged rates and refuse gaps, which this likelihood takes as they are.
                _ => {
                    let width = limits[i + 1] - limits[i];
                    let years = if rates[i] > 0.0 {
                        -(-rates[i] * width).exp_m1() / rates[i]
                    } else {
                        width.min(1e3)
                    };
                    let lived = alive * years;
                    alive *= (-rates[i] * width).exp();
                    lived
                }
            })
            .collect();
        let deaths: Vec<f64> = exposure
            .iter()
            .zip(&rates[first..])
            .map(|(e, m)| if *e > 0.0 { e * m } else { 0.0 })
            .collect();
        let total: f64 = deaths.iter().sum();
        if total <= 0.0 {
            return Err(Error::AllZero("deaths"));
        }
        let size = if self.source == Source::Mx { self.real_deaths()? } else { Some(total) };
        Ok(Sample {
            data: Observations::poisson(&limits[first..=last + 1], &deaths, &exposure),
            size,
            notes,
        })
    }
}
