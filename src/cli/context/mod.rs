//! What every command is given: the store and the terminal.

mod threads;

use std::path::PathBuf;

use bustree::Store;

use super::arguments::parse_size;
use super::failure::{Failure, Outcome};
use super::output::Terminal;

#[derive(clap::Args)]
#[command(next_help_heading = "Options of every command")]
pub struct GlobalOptions {
    /// The folder of the catalog and its index files [default: bustree in the platform's data folder]
    #[arg(long, global = true, env = "BUSTREE_STORE", value_name = "DIR")]
    store: Option<std::ffi::OsString>,
    /// The most that the store's cache may hold
    #[arg(long, global = true, env = "BUSTREE_CACHE_SIZE", value_name = "SIZE", default_value = "32G", value_parser = parse_size)]
    cache_size: u64,
    /// The number of threads [default: the cores available, and at most $SLURM_CPUS_PER_TASK]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Read each index in order before using it, for network file systems
    #[arg(long, global = true)]
    preload: bool,
    /// Print no notes and no progress
    #[arg(long, short, global = true)]
    quiet: bool,
}

pub struct Context {
    pub store: Store,
    pub terminal: Terminal,
}

impl Context {
    pub fn new(options: GlobalOptions) -> Outcome<Self> {
        threads::start(options.threads)?;
        let folder =
            options.store.filter(|folder| !folder.is_empty()).map(PathBuf::from).or_else(Store::default_folder);
        let folder = folder.ok_or_else(|| Failure::Usage("there is no home folder; give --store DIR".to_owned()))?;
        Ok(Self {
            store: Store::at(folder).with_cache_limit(options.cache_size).with_preloading(options.preload),
            terminal: Terminal::new(options.quiet),
        })
    }
}
