//! The calls from R: slices in, lists out, and no mathematics.

/// Registers a module's functions with R, each run by [`output::guarded`].
macro_rules! routines {
    (
        mod $module:ident;
        $($(#[$doc:meta])* fn $name:ident($($argument:tt)*) -> $result:ty $body:block)*
    ) => {
        $(
            $(#[$doc])*
            #[extendr]
            fn $name($($argument)*) -> Robj {
                crate::output::guarded(|| -> $result { $body })
            }
        )*
        extendr_module! { mod $module; $(fn $name;)* }
    };
}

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
