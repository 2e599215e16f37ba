//! Arithmetic on several numbers at once, with the instructions chosen at run time.
//!
//! A formula is written once, generic over [`Lanes`]. With `f64` it gives one value; inside a
//! [`Kernel`] it runs on the widest type that the processor has. Everything that a kernel calls
//! must be `#[inline(always)]` and free of closures, or it is compiled without those instructions.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod each;
mod lanes;
mod math;
#[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
mod neon;
mod paths;
mod portable;
mod rows;

pub use each::Each;
pub use lanes::{BLOCK, Kernel, Lanes, padded};
pub use math::{decayed_share, exp, exp_of_negative, ln, ln_1p, polynomial};
pub use paths::{allow_vector_path, dispatch, vector_path_in_use};
pub use rows::{combine, dot};
