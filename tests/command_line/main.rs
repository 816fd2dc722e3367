//! Runs the binary as users do.

#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod clusters;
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
mod tables;
