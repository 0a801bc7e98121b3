//! The language, through its public interface.

mod data;
mod errors;
mod expressions;
mod floats;
mod globals;
mod limits;
mod output;
mod rules;
mod support;
mod variables;
