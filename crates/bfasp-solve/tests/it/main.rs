//! The solver through its public interface.

mod build;
mod contraction;
mod large;
mod oracle;
mod parts;
mod random;
mod reals;
mod reduct;
mod wide;
