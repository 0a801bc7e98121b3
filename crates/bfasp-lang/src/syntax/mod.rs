//! From text to syntax trees.

pub(crate) mod ast;
mod compound;
mod expression;
mod item;
mod json;
mod lexer;
mod literal;
mod parser;
mod scanner;

pub(crate) use lexer::{plain_name, written_name};
pub(crate) use parser::Parser;
