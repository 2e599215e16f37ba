//! Whether the last years are a shock, which a forecast would take for the level and the trend.

use super::history::History;
use super::slopes::robust_slope;
use crate::numerics::dense::mean;

/// A shock began at most `years` before the last table, with a fall in life expectancy of over `fall`
/// years that is also `deviations` standard deviations of the earlier changes. No winter of influenza
/// does that.
struct Shock {
    years: f64,
    fall: f64,
    deviations: f64,
}

const SHOCK: Shock = Shock { years: 5.0, fall: 0.5, deviations: 4.0 };

/// The dates from such a fall until life expectancy is back. One bad year that has passed does no harm.
pub fn shock_years(history: &History) -> Vec<f64> {
    let (times, values) = (history.times(), history.expectancies());
    let shock_from = |first: usize| {
        let before = values[first - 1];
        if times[first] < -SHOCK.years || before - values[first] < SHOCK.fall {
            return None;
        }
        let drift = robust_slope(&times[..first], &values[..first], &vec![1.0; first]);
        let surprise = |t: usize| values[t] - values[t - 1] - drift * (times[t] - times[t - 1]);
        let variance = mean((1..first).map(|t| surprise(t).powi(2)));
        let sd = variance.max(2.0 * history.sampling_variance()).sqrt();
        let low = history.years[first..].iter().take_while(|year| year.expectancy < before);
        let dates: Vec<f64> = low.map(|year| year.time).collect();
        let matters = dates.len() > 1 || first + 1 == times.len();
        (matters && surprise(first) < -SHOCK.deviations * sd).then_some(dates)
    };
    (4..times.len()).find_map(shock_from).unwrap_or_default()
}
