//! Runs the binary as users do.

#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod clusters;
mod collections;
mod conventions;
mod faults;
mod finding;
mod formats;
mod forms;
mod keeping;
mod manual;
mod motifs;
mod options;
mod pictures;
mod queries;
mod reading;
mod regions;
mod sam;
mod sandbox;
mod sharing;
mod sites;
mod statistics;
mod tables;
