//! Runs the binary as users do.

mod collections;
mod conventions;
mod faults;
mod finding;
mod formats;
mod keeping;
mod manual;
mod pictures;
mod queries;
mod reading;
mod sandbox;
mod sharing;
mod statistics;
