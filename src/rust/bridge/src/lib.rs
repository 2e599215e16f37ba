//! The calls from R: slices in, lists out, and no mathematics.

mod causes;
mod curves;
mod fields;
mod fit_output;
mod fits;
mod forecast;
mod inference;
mod lifetimes;
mod measures;
mod output;
mod pooling;
mod series;
mod settings;
mod table_input;
mod tables;
mod text;

use extendr_api::prelude::*;

/// Called as the library loads. extendr allocates its list of protected objects while the first of
/// them is still unprotected, so that one must be this `NULL`, which R never frees.
#[extendr]
fn start_protection() {}

extendr_module! {
    mod mortmix;
    fn start_protection;
    use causes;
    use curves;
    use fits;
    use forecast;
    use inference;
    use lifetimes;
    use measures;
    use pooling;
    use series;
    use tables;
    use text;
}
