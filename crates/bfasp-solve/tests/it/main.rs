//! The solver through its public interface.

mod build;
mod large;
mod oracle;
mod random;
mod reduct;
mod wide;
