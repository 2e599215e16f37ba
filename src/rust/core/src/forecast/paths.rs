//! Random futures of a population.

use super::ages::Survival;
use super::mixture::Term;
use super::projection::{Projection, Schedule};
use super::response::{AGE_GROUPS, Response};
use super::uncertainty::{Year, draw_scale};
use crate::error::Result;
use crate::models::parameters::Link;
use crate::numerics::vector::{Kernel, Lanes, dispatch, exp_of_negative};
use crate::numerics::workers::{Stream, Workers, stream};
use crate::series::Member;
use rand::RngExt;
use rand_distr::StandardNormal;

/// The paths of one job, which are worked side by side in lanes.
const BATCH: usize = 64;

/// No path's log rate passes this: a life expectancy of under three weeks.
const HIGHEST_LOG_RATE: f64 = 3.0;

/// A value for each path of a batch.
type Batch = [f64; BATCH];

pub struct Request<'a> {
    pub paths: usize,
    pub seed: u64,
    /// Whether the rates are wanted, or else life expectancy.
    pub rates: bool,
    /// With `cohorts`, the paths are theirs, and `observed` has each population's tables.
    pub cohorts: &'a [f64],
    pub observed: &'a [Vec<Member<'a>>],
}

/// What the paths of one year or cohort have in common.
struct Table<'a> {
    schedule: Schedule<'a>,
    log_rates: Vec<f64>,
    survival: Survival,
    /// Those of a year, if they are wanted.
    terms: Vec<(Term, Response)>,
}

/// Batches in the order of population and path. Each has one column by path, year or cohort, and class;
/// but for life expectancy by year, a column for it and one for each term, by path and year.
pub fn simulate(
    projections: &[Projection],
    request: &Request,
    workers: &Workers,
) -> Result<Vec<Vec<Vec<f64>>>> {
    let by_class = request.rates || !request.cohorts.is_empty();
    let years = workers.each(projections.len(), |i, signals| {
        signals.check()?;
        projections[i].years()
    })?;
    let tables = workers.each(projections.len(), |i, signals| {
        signals.check()?;
        let observed = request.observed.get(i).map_or(&[][..], Vec::as_slice);
        let schedules = projections[i].schedules(&years[i], observed, request.cohorts);
        let (mut terms_of, thetas) = (projections[i].terms(), &projections[i].thetas);
        let table = |(t, schedule): (usize, Result<_>)| {
            let terms = if by_class { Vec::new() } else { terms_of(&years[i][t], &thetas[t]) };
            Ok(Table::new(schedule?, terms))
        };
        schedules.into_iter().enumerate().map(table).collect::<Result<Vec<_>>>()
    })?;
    let batches = request.paths.div_ceil(BATCH);
    workers.each(projections.len() * batches, |job, signals| {
        let (population, first) = (job / batches, job % batches * BATCH);
        let (projection, tables) = (&projections[population], &tables[population]);
        // Each path has a stream that the sexes of a family share, one of its own, and one for chance.
        let stream_of = |path: usize, k: usize| stream(request.seed, (path << 32) + k);
        let count = BATCH.min(request.paths - first);
        let mut departures = Departures::new(projection, stream_of(first, 3 * population + 2));
        for lane in 0..count {
            signals.tick()?;
            let streams = [3 * projection.family, 3 * population + 1];
            let streams = streams.map(|k| stream_of(first + lane, k));
            departures.draw(lane, projection, &years[population], streams);
        }

        let mut columns: Vec<Vec<Batch>> = vec![Vec::new(); 1 + tables[0].terms.len()];
        for table in tables {
            let values =
                dispatch(Lives { table, departures: &mut departures, rates: request.rates });
            columns[0].extend(&values[..if by_class { values.len() } else { 1 }]);
        }
        for (t, table) in tables.iter().enumerate().filter(|_| !by_class) {
            let terms = departures.terms(&table.terms, &years[population][t]);
            columns[1..].iter_mut().zip(terms).for_each(|(column, term)| column.push(term));
        }
        let by_path = |rows: &Vec<Batch>| {
            (0..count).flat_map(|lane| rows.iter().map(move |row| row[lane])).collect()
        };
        Ok(columns.iter().map(by_path).collect())
    })
}

impl<'a> Table<'a> {
    fn new(schedule: Schedule<'a>, terms: Vec<(Term, Response)>) -> Self {
        let log_rates = schedule.life.mx.iter().map(|rate| rate.ln()).collect();
        Table { log_rates, survival: Survival::near(&schedule.life), schedule, terms }
    }
}

/// The draws of a batch.
struct Departures {
    /// For each year, the shift of progress and then the walk of each group of ages.
    years: Vec<[Batch; 1 + AGE_GROUPS]>,
    /// A new normal for every path, year and class would take most of the time. So chance is read from
    /// random places of this stock, whose mean is zero.
    stock: Vec<f64>,
    places: Stream,
}

impl Departures {
    fn new(projection: &Projection, mut places: Stream) -> Self {
        let half: Vec<f64> = (0..32 * BATCH).map(|_| places.sample(StandardNormal)).collect();
        let stock = half.iter().copied().chain(half.iter().map(|normal| -normal)).collect();
        let years = vec![[[0.0; BATCH]; 1 + AGE_GROUPS]; projection.horizon()];
        Departures { years, stock, places }
    }

    fn draw(&mut self, lane: usize, projection: &Projection, years: &[Year], streams: [Stream; 2]) {
        let ([mut shared, mut own], uncertainty) = (streams, &projection.uncertainty);
        let scale = draw_scale(&mut shared);
        let weights = [uncertainty.correlation, 1.0 - uncertainty.correlation].map(f64::sqrt);
        let mut normal = || {
            weights[0] * shared.sample::<f64, _>(StandardNormal)
                + weights[1] * own.sample::<f64, _>(StandardNormal)
        };
        let (mut lasting, mut walks) = (uncertainty.variances.path(&mut normal), [0.0; AGE_GROUPS]);
        for (year, draws) in years.iter().zip(&mut self.years) {
            let departure = lasting.next_year(&mut normal) + year.noise_sd * normal();
            draws[0][lane] = year.offset + year.shift(scale * departure);
            for (walk, draws) in walks.iter_mut().zip(&mut draws[1..]) {
                *walk += normal();
                draws[lane] = *walk;
            }
        }
    }

    /// Adds the departure of a quantity with this `response` to `centre`.
    #[inline(always)]
    fn moved<V: Lanes>(&mut self, centre: f64, response: &Response, ahead: usize) -> Batch {
        let place = self.places.random_range(0..=self.stock.len() - BATCH);
        let (draws, mut values) = (&self.years[ahead - 1], [0.0; BATCH]);
        for at in (0..BATCH).step_by(V::WIDTH) {
            let chance = V::load(&self.stock, place + at);
            let mut value = chance.times_plus(V::splat(response.chance), V::splat(centre));
            value = V::load(&draws[0], at).times_plus(V::splat(response.progress), value);
            for (slope, walk) in response.by_age.iter().zip(&draws[1..]) {
                value = V::load(walk, at).times_plus(V::splat(*slope), value);
            }
            value.store(&mut values, at);
        }
        values
    }

    /// The shares among the `terms` come first, and add up to one.
    fn terms(&mut self, terms: &[(Term, Response)], year: &Year) -> Vec<Batch> {
        let natural = |(term, response): &(Term, Response)| {
            let centre = term.link.to_working(term.value) - year.offset * response.progress;
            let working = self.moved::<f64>(centre, response, year.ahead);
            working.map(|value| term.link.to_natural(value))
        };
        let mut values: Vec<Batch> = terms.iter().map(natural).collect();
        let shares = terms.iter().take_while(|(term, _)| term.link == Link::Logit).count();
        for lane in 0..BATCH {
            let total: f64 = values[..shares].iter().map(|share| share[lane]).sum();
            values[..shares].iter_mut().for_each(|share| share[lane] /= total);
        }
        values
    }
}

/// For each class of a table, its rate or its life expectancy in each path of a batch.
struct Lives<'a> {
    table: &'a Table<'a>,
    departures: &'a mut Departures,
    rates: bool,
}

impl Kernel for Lives<'_> {
    type Output = Vec<Batch>;

    #[inline(always)]
    fn run<V: Lanes>(self) -> Vec<Batch> {
        let (table, mut expectancies) = (self.table, [0.0; BATCH]);
        let (open, highest) = (table.log_rates.len() - 1, V::splat(HIGHEST_LOG_RATE.exp()));
        let mut found = vec![[0.0; BATCH]; open + 1];
        for class in (0..=open).rev() {
            let centre = table.log_rates[class].max(-700.0);
            let log_rates = match table.schedule.cells[class] {
                Some((year, own)) => {
                    let response = &year.responses[own];
                    // Poisson variation does not change the mean of a rate, so it lowers the median.
                    let median = centre - 0.5 * response.chance.powi(2);
                    self.departures.moved::<V>(median, response, year.ahead)
                }
                None => [centre; BATCH],
            };
            for at in (0..BATCH).step_by(V::WIDTH) {
                let below = V::splat(HIGHEST_LOG_RATE) - V::load(&log_rates, at);
                let rate = highest * exp_of_negative(below.at_least(V::splat(0.0)));
                let expectancy = table.survival.step_back(class, rate, V::load(&expectancies, at));
                expectancy.store(&mut expectancies, at);
                if self.rates { rate } else { expectancy }.store(&mut found[class], at);
            }
        }
        found
    }
}
