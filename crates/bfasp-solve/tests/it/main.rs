//! The solver through its public interface.

mod oracle;
mod random;
mod reduct;
