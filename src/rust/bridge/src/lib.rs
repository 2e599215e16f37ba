//! The calls from R: slices in, lists out, and no mathematics.

mod causes;
mod curves;
mod fits;
mod inference;
mod input;
mod output;

use extendr_api::prelude::*;

extendr_module! {
    mod mortmix;
    use causes;
    use curves;
    use fits;
    use inference;
}
