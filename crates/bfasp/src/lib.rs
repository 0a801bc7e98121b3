//! Bound Founded Answer Set Programming: the library and the command line.
