//! Many tables in one call.

use crate::fields::{Fields, with_workers};
use crate::fit_output::FitWriter;
use crate::output::{failure, matrix, names, numbers};
use crate::settings::members;
use extendr_api::prelude::*;
use mortmix_core::error::Result;
use mortmix_core::models::parameters::vector;
use mortmix_core::series::risk::observed_risk;
use mortmix_core::series::shared::Group;
use mortmix_core::series::smoothing::Ties;
use mortmix_core::series::{LinkedFit, Links, Member, fit_each, fit_linked};

/// `group` numbers the tables' groups from 1, `shared` names the parameters that they share, and
/// `given` has a vector of parameters for each group if they are not to be estimated. `populations`
/// has the last table of each smoothed one, and `strength` is NA where it is to be chosen.
pub fn links(fields: &Fields, members: &[Member]) -> Result<Links> {
    let parameters = members[0].settings.build_model(&[])?.parameters();
    let shared = fields.get("shared").and_then(Robj::as_str_vector).unwrap_or_default();
    let terms: Vec<usize> =
        (0..parameters.len()).filter(|&i| shared.contains(&parameters[i].name)).collect();
    let (mut groups, mut given) = (Vec::new(), fields.numbers("given").chunks(parameters.len()));
    for (table, &group) in fields.numbers("group").iter().enumerate() {
        while groups.len() < group as usize {
            groups.push(Group {
                tables: Vec::new(),
                terms: terms.clone(),
                given: given.next().map(vector),
            });
        }
        groups[group as usize - 1].tables.push(table);
    }
    let ends = fields.numbers("populations");
    let runs = std::iter::once(&0.0).chain(ends).zip(ends).enumerate();
    let populations = runs.map(|(k, (&start, &end))| {
        let ties =
            Ties { strength: fields.number("strength", k), by_deaths: fields.flag("by_deaths") };
        (start as usize..end as usize, ties)
    });
    Ok(Links { groups, populations: populations.collect() })
}

routines!(
    mod series;

    fn rs_fit_series(settings: List, tables: Fields, linking: Fields, run: List) -> Result<_> {
        let members = members(&settings, &tables)?;
        let links = links(&linking, &members)?;
        let LinkedFit { fits, costs, shared, strengths } = with_workers(&run, |workers| {
            if links.groups.is_empty() && links.populations.is_empty() {
                return Ok(LinkedFit {
                    fits: fit_each(&members, workers)?,
                    ..LinkedFit::default()
                });
            }
            fit_linked(&members, &links, workers)
        })?;
        let model = members[0].settings.build_model(&[])?;
        let (writer, terms) =
            (FitWriter::new(&*model), names(model.parameters().iter().map(|p| p.name)));
        let results = fits
            .into_iter()
            .map(|fit| fit.map_or_else(|error| failure(&error), |fit| writer.list(&fit).into()));
        let values = shared.iter().flat_map(|(values, _)| values.iter().copied());
        Ok(list!(
            results = List::from_values(results),
            costs = numbers(costs.into_iter().map(|cost| cost.unwrap_or(f64::na()))),
            shared = matrix(values, terms.len(), &list!(terms.clone(), NULL).into()),
            converged = shared.iter().map(|(_, converged)| *converged).collect::<Vec<_>>(),
            strengths = strengths
        ))
    }

    /// For each table, the observed probability of dying between two ages; NA if it does not cover them.
    fn rs_observed_risks(tables: Fields, from: f64, to: f64) -> Result<_> {
        let tables = crate::table_input::tables(&tables)?;
        Ok(numbers(tables.iter().map(|table| observed_risk(table, from, to).unwrap_or(f64::na()))))
    }
);
