//! Runs the binary as users do.

mod conventions;
mod keeping;
mod queries;
mod reading;
mod sandbox;
