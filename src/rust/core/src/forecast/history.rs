//! A population's observed years, all on the age classes of the last one that is not cut short.
//!
//! A year's finer classes are joined, and its wider ones are split as in the nearest years that have
//! the detail. So every class has a rate in every year, and a change of classes is no trend. Nor is a change
//! of the age at which tables are cut: what they lack comes from the nearest years that have it.

use super::RECENT_YEARS;
use super::ages::{Ages, rates_of, sensitivities};
use super::mixture::finite_or_zero;
use super::smoothing::smooth_sparse_log_rates;
use crate::error::{Error, Result};
use crate::models::observations::RADIX;
use crate::numerics::dense::inner;
use crate::numerics::order::median;
use crate::series::Member;
use crate::table::life_table::LifeTable;

#[derive(Clone)]
pub struct Observed {
    pub time: f64,
    /// Life expectancy at the first age.
    pub expectancy: f64,
    /// That of the year's own table, if it had other classes.
    pub own_expectancy: Option<f64>,
    /// The age from which the rates are extrapolated, if the table is cut; or else infinite.
    data_end: f64,
    pub rates: Vec<f64>,
    /// A table without real deaths counts as 100,000 of them.
    pub exposure: Vec<f64>,
}

pub struct History {
    pub ages: Ages,
    /// In the order of time.
    pub years: Vec<Observed>,
}

impl History {
    pub fn new(members: &[Member]) -> Result<Self> {
        let own: Vec<_> = members.iter().map(Observed::read).collect::<Result<_>>()?;
        let (last, newest) = own.last().ok_or(Error::Empty)?;
        let has_tail = |(ages, year): &&(Ages, Observed)| {
            ages.limits[0] == last.limits[0]
                && year.data_end > newest.data_end
                && ages.limits[ages.classes() - 1] >= newest.data_end
        };
        let ages = own.iter().rfind(has_tail).map_or(last, |found| &found.0).clone();
        Ok(History { years: on_classes(&own, &ages).into_iter().collect::<Result<_>>()?, ages })
    }

    /// A year that has no whole life table on these ages is a gap.
    pub fn with_gaps(members: &[Member], ages: &Ages) -> Self {
        let own: Vec<_> = members.iter().flat_map(Observed::read).collect();
        History {
            years: on_classes(&own, ages).into_iter().flatten().collect(),
            ages: ages.clone(),
        }
    }

    /// Another year, on these classes.
    pub fn observe(&self, member: &Member) -> Result<Observed> {
        let (own, year) = Observed::read(member)?;
        year.regrouped(&own, &self.ages, &self.years)?.with_tail(&self.ages, &self.years)
    }

    pub fn last(&self) -> &Observed {
        &self.years[self.years.len() - 1]
    }

    /// The whole year after which a forecast's years follow. A period's date may lie later in it.
    pub fn origin(&self) -> f64 {
        self.last().time.floor()
    }

    /// The time from the last table's date to the year that is so far `ahead` of the origin.
    pub fn elapsed(&self, ahead: usize) -> f64 {
        ahead as f64 - (self.last().time - self.origin())
    }

    /// Zero for the last year, and negative before it.
    pub fn times(&self) -> Vec<f64> {
        self.years.iter().map(|year| year.time - self.last().time).collect()
    }

    /// The variance of a typical year's life expectancy, if its deaths are Poisson.
    pub fn sampling_variance(&self) -> f64 {
        let of_year = |year: &Observed| {
            let effects = self.ages.life_table(&year.rates).ok()?.ex_slopes();
            let with_deaths = (0..effects.len()).filter(|&i| year.deaths(i) > 0.0);
            Some(with_deaths.map(|i| effects[i].powi(2) / year.deaths(i).max(1.0)).sum::<f64>())
        };
        median(self.years.iter().filter_map(of_year).collect())
    }

    pub fn expectancies(&self) -> Vec<f64> {
        self.years.iter().map(|year| year.expectancy).collect()
    }

    /// What the `slopes` of these log rates say of a class of other `ages`. An open class says
    /// nothing of its parts, and a table that starts at another age is no peer.
    pub fn slope_for(&self, slopes: &[f64], ages: &Ages, class: usize) -> Option<f64> {
        let (limits, open) = (&self.ages.limits, self.ages.classes() - 1);
        let own = limits.partition_point(|&limit| limit <= ages.middle(class)).checked_sub(1)?;
        if limits[0] != ages.limits[0] || own == open && limits[open..] != ages.limits[class..] {
            return None;
        } else if own == open || ages.width(class).is_finite() {
            return Some(slopes[own]);
        }
        let now = &self.last().log_rates()[own..];
        let next: Vec<f64> =
            now.iter().zip(&slopes[own..]).map(|(now, slope)| now + slope).collect();
        Some(self.ages.joined(own, &next) - self.ages.joined(own, now))
    }
}

fn on_classes(years: &[(Ages, Observed)], ages: &Ages) -> Vec<Result<Observed>> {
    let detailed = years.iter().filter(|(own, _)| own.common_spans(ages).len() == ages.classes());
    let guides: Vec<_> = detailed.flat_map(|(own, year)| year.regrouped(own, ages, &[])).collect();
    years
        .iter()
        .map(|(own, year)| year.regrouped(own, ages, &guides)?.with_tail(ages, &guides))
        .collect()
}

impl Observed {
    /// A year on its own classes.
    fn read(member: &Member) -> Result<(Ages, Self)> {
        let (table, time) = (&member.table, member.time);
        let failed =
            |why: &str| Error::Other(format!("The year {time} has no whole life table. {why}"));
        let life =
            LifeTable::from_table(table, true).map_err(|error| failed(&error.to_string()))?;
        let (expectancy, exposure) = (life.ex()[0], exposure(member, &life));
        if !expectancy.is_finite() {
            return Err(failed(
                "Its data end while many are alive. Give its open class, or put it in `exclude`.",
            ));
        }
        let open_age = life.limits[life.mx.len() - 1];
        let is_cut = life.curve.is_some() && table.age.last().is_some_and(|&age| age < open_age);
        let data_end = if is_cut { open_age } else { f64::INFINITY };
        let year =
            Observed { time, expectancy, own_expectancy: None, data_end, rates: life.mx, exposure };
        Ok((Ages::of(table, life.limits), year))
    }

    /// From its `own` classes to those of `ages`, on which the `guides` are.
    fn regrouped(&self, own: &Ages, ages: &Ages, guides: &[Observed]) -> Result<Self> {
        if own.limits == ages.limits {
            return Ok(self.clone());
        } else if own.limits[0] != ages.limits[0] {
            return Err(Error::Other(format!(
                "The table of {} starts at age {}, and the last one at {}. Fit the series with one `age_range`.",
                self.time, own.limits[0], ages.limits[0]
            )));
        }
        let (mut pattern, weights) = pattern_near(self.time, ages, guides.iter());
        let own_logs: Vec<f64> = self.rates.iter().map(|rate| rate.max(1e-12).ln()).collect();
        let (mut rates, mut exposure) = (Vec::new(), Vec::new());
        for [from, to] in own.common_spans(ages) {
            let (pattern, weights) = (&mut pattern[to.clone()], &weights[to.clone()]);
            let stationary = own.joined(from.start, &own_logs[from.clone()]);
            let crude = crude_log_rate(&own_logs[from.clone()], &self.exposure[from.clone()]);
            // A class's rate is that of a real population, which may be younger than a stationary
            // one. So one class is matched as that, and several by their life table.
            let target = match (from.len(), to.len(), crude_log_rate(pattern, weights)) {
                (_, 1, _) => crude.unwrap_or(stationary),
                (1, _, Some(guide)) => stationary + ages.joined(to.start, pattern) - guide,
                _ => stationary,
            };
            ages.shift_to(to.start, pattern, target);
            let has_deaths = self.rates[from.clone()].iter().any(|&rate| rate > 0.0);
            rates.extend(pattern.iter().map(|own| if has_deaths { own.exp() } else { 0.0 }));
            let scale = self.exposure[from].iter().sum::<f64>() / weights.iter().sum::<f64>();
            exposure.extend(weights.iter().map(|weight| scale * weight));
        }
        let (expectancy, own_expectancy) =
            (ages.life_table(&rates)?.ex()[0], Some(self.expectancy));
        Ok(Observed { expectancy, own_expectancy, rates, exposure, ..*self })
    }

    /// Replaces extrapolated rates by those of `guides` whose data go further. They are moved to this
    /// year's level, as the last ten years of age in its data show it.
    fn with_tail(mut self, ages: &Ages, guides: &[Observed]) -> Result<Self> {
        let further = guides.iter().filter(|guide| guide.data_end > self.data_end);
        let first = ages.limits[1..].partition_point(|&limit| limit <= self.data_end);
        if first == 0 || first == ages.classes() || further.clone().next().is_none() {
            return Ok(self);
        }
        let guide = rates_of(&pattern_near(self.time, ages, further).0);
        let pattern = sensitivities(&guide);
        let near = (0..first).filter(|&i| ages.limits[i + 1] > ages.limits[first] - 10.0);
        let total =
            |of: &dyn Fn(usize) -> f64| near.clone().map(|i| self.exposure[i] * of(i)).sum::<f64>();
        let expected = total(&|i| guide[i]);
        let shift = (total(&|i| self.rates[i]) / expected).ln() * expected
            / total(&|i| guide[i] * pattern[i]);
        for i in first..ages.classes() {
            self.rates[i] = guide[i] * (finite_or_zero(shift) * pattern[i]).exp();
        }
        self.expectancy = ages.life_table(&self.rates)?.ex()[0];
        Ok(Observed { own_expectancy: Some(self.expectancy), ..self })
    }

    pub fn deaths(&self, class: usize) -> f64 {
        self.rates[class] * self.exposure[class]
    }

    /// A class without deaths counts half a death.
    pub fn log_rates(&self) -> Vec<f64> {
        let filled = |(&rate, &exposure): (&f64, &f64)| {
            if rate > 0.0 { rate } else { 0.5 / exposure.max(1.0) }.ln()
        };
        self.rates.iter().zip(&self.exposure).map(filled).collect()
    }
}

/// The table's own exposure, or else that of its stationary population. An open class that was added
/// to the data has the exposure of those who survive the class before it.
fn exposure(member: &Member, life: &LifeTable) -> Vec<f64> {
    let (table, lived) = (&member.table, life.person_years());
    if table.exposure.is_empty() || table.age[0] != life.limits[0] {
        let counted: f64 = table.deaths.iter().filter(|deaths| deaths.is_finite()).sum();
        let size = member.settings.size.unwrap_or(if counted > 0.0 { counted } else { RADIX });
        return lived.iter().map(|lived| size * lived).collect();
    }
    let real = |i: usize| table.exposure.get(i).copied().filter(|own| own.is_finite());
    let added = |i: usize| {
        let before = i.checked_sub(1).filter(|_| i + 1 == lived.len())?;
        Some(real(before)? * lived[i] / lived[before]).filter(|own| own.is_finite())
    };
    (0..lived.len()).map(|i| real(i).or_else(|| added(i)).unwrap_or(0.0)).collect()
}

/// The smoothed log rates, and the exposure, of the `guides` that are nearest to `time`.
fn pattern_near<'a>(
    time: f64,
    ages: &Ages,
    guides: impl Iterator<Item = &'a Observed>,
) -> (Vec<f64>, Vec<f64>) {
    let mut nearest: Vec<&Observed> = guides.collect();
    nearest.sort_by(|a, b| (a.time - time).abs().total_cmp(&(b.time - time).abs()));
    // The least exposure gives every class a share, even if no guide has any.
    let totals = |i: usize| {
        let years = nearest.iter().take(RECENT_YEARS);
        years.fold((0.0, 1e-9), |sums, year| (sums.0 + year.deaths(i), sums.1 + year.exposure[i]))
    };
    let (deaths, exposure): (Vec<f64>, Vec<f64>) = (0..ages.classes()).map(totals).unzip();
    (smooth_sparse_log_rates(ages, deaths, &exposure), exposure)
}

/// The log of all deaths over all exposure, if there is any.
fn crude_log_rate(log_rates: &[f64], exposure: &[f64]) -> Option<f64> {
    Some((inner(&rates_of(log_rates), exposure) / exposure.iter().sum::<f64>()).ln())
        .filter(|log| log.is_finite())
}
