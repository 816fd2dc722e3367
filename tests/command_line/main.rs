//! Runs the binary as users do.

mod collections;
mod conventions;
mod faults;
mod keeping;
mod queries;
mod reading;
mod sandbox;
mod sharing;
mod statistics;
