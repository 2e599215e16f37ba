//! A population's observed years, on the age classes of the last one.

use super::ages::Ages;
use crate::error::{Error, Result};
use crate::models::observations::RADIX;
use crate::numerics::order::median;
use crate::series::Member;
use crate::table::life_table::LifeTable;

pub struct Observed {
    pub time: f64,
    /// Life expectancy at the first age.
    pub expectancy: f64,
    pub rates: Vec<f64>,
    /// Zero where the year's own classes are too wide to tell. A table without real deaths counts
    /// as 100,000 of them.
    pub exposure: Vec<f64>,
}

pub struct History {
    pub ages: Ages,
    /// In the order of time.
    pub years: Vec<Observed>,
}

impl History {
    pub fn new(members: &[Member]) -> Result<Self> {
        let last = members.last().ok_or(Error::Empty)?;
        let ages = Ages::of(&last.table, whole_table(last)?.limits);
        let years = members.iter().map(|member| Observed::new(member, &ages));
        Ok(History { years: years.collect::<Result<_>>()?, ages })
    }

    /// A year that has no whole life table on these ages is a gap.
    pub fn with_gaps(members: &[Member], ages: &Ages) -> Self {
        let years = members.iter().flat_map(|member| Observed::new(member, ages));
        History { years: years.collect(), ages: ages.clone() }
    }

    pub fn last(&self) -> &Observed {
        &self.years[self.years.len() - 1]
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
}

impl Observed {
    pub fn new(member: &Member, ages: &Ages) -> Result<Self> {
        observe(member, &whole_table(member)?, ages)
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

fn whole_table(member: &Member) -> Result<LifeTable> {
    let failed = |reason: &str| {
        Error::Other(format!("The year {} has no whole life table. {reason}", member.time))
    };
    let life = LifeTable::from_table(&member.table, true).map_err(|e| failed(&e.to_string()))?;
    if life.ex()[0].is_finite() {
        Ok(life)
    } else {
        Err(failed(
            "Its data end while many are alive. Give its open class, or put it in `exclude`.",
        ))
    }
}

fn observe(member: &Member, life: &LifeTable, ages: &Ages) -> Result<Observed> {
    if life.limits[0] != ages.limits[0] {
        return Err(Error::Other(format!(
            "The table of {} starts at age {}, and the last one at {}. Fit the series with one `age_range`.",
            member.time, life.limits[0], ages.limits[0]
        )));
    }
    let (table, dx, lived) = (&member.table, life.dx(), life.person_years());
    let counted: f64 = table.deaths.iter().filter(|deaths| deaths.is_finite()).sum();
    let size = member.settings.size.unwrap_or(if counted > 0.0 { counted } else { RADIX });
    let has_exposure = !table.exposure.is_empty() && table.age[0] == life.limits[0];
    let exposure_of = |i: usize| match has_exposure {
        true => table.exposure.get(i).copied().filter(|e| e.is_finite()).unwrap_or(0.0),
        false => size * lived[i],
    };
    let class = |span: &[f64]| {
        let first = life.limits.partition_point(|&limit| limit <= span[0]) - 1;
        let own = first..life.limits.partition_point(|&limit| limit < span[1]);
        let nested = life.limits[own.start] == span[0] && life.limits[own.end] == span[1];
        let joined = dx[own.clone()].iter().sum::<f64>() / lived[own.clone()].iter().sum::<f64>();
        let rate = if own.len() > 1 && joined.is_finite() { joined } else { life.mx[first] };
        (rate, if nested { own.map(exposure_of).sum() } else { 0.0 })
    };
    let (rates, exposure) = ages.limits.windows(2).map(class).unzip();
    Ok(Observed { time: member.time, expectancy: life.ex()[0], rates, exposure })
}
