//! Predicting each age class from a fit to all the others.

use crate::error::Result;
use crate::estimation::optimiser::{Ending, Goal, climb};
use crate::fit::{Problem, Settings};
use crate::models::observations::RADIX;
use crate::models::parameters::Vector;
use crate::numerics::workers::Workers;
use crate::table::Table;

/// The names of what [`leave_one_out`] gives for a class.
pub const PREDICTED: [&str; 2] = ["mx", "share"];

/// For each class, its predicted death rate and its predicted deaths as a share of all observed
/// ones. Both are NaN if the class has no data or the refit, which starts at `theta`, fails.
pub fn leave_one_out(
    settings: &Settings,
    table: &Table,
    theta: &Vector,
    workers: &Workers,
) -> Result<Vec<[f64; 2]>> {
    let memory = || Problem::new(settings, table);
    let classes = memory()?.likelihood.data.grid.classes();
    workers.map(classes, memory, |problem, class, signals| {
        signals.tick()?;
        let (model, all) = (&*problem.model, &problem.likelihood.data);
        let mut rest = problem.likelihood.on(model, all.without(class));
        let top = climb(&mut rest, &problem.working(theta), Goal::WARM);
        if top.ending != Ending::Converged || all.base[class] == 0.0 {
            return Ok([f64::NAN; 2]);
        }
        rest.value(&top.at);
        let (from, to) = (all.grid.limits()[class], all.grid.limits()[class + 1]);
        // A multinomial's expectation follows the other classes' total; a Poisson's has its
        // exposure.
        let others = if settings.poisson { 1.0 } else { 1.0 - all.counts[class] / RADIX };
        let share =
            others * rest.level() * all.base[class] * rest.prediction().values[class] / RADIX;
        Ok([model.lifetime(&rest.space.to_natural(&top.at)).rate(from, to), share])
    })
}
