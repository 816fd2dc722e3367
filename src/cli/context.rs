//! What every command is given: the store and the terminal.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, IsTerminal, Write};
use std::os::fd::AsFd;
use std::sync::Arc;

use bustree::rows::Row;
use bustree::{Format, Rows, Store};

use super::failure::Outcome;
use super::size::parse_size;
use super::terminal::Terminal;
use super::threads;

#[derive(clap::Args)]
#[command(next_help_heading = "Options of every command")]
pub struct GlobalOptions {
    /// The folder of the catalog and its index files [default: bustree in the platform's data folder]
    #[arg(long, global = true, env = "BUSTREE_STORE", value_name = "DIR")]
    store: Option<OsString>,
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
    pub terminal: Arc<Terminal>,
    /// The whole command line.
    pub arguments: Vec<OsString>,
}

impl Context {
    pub fn new(options: GlobalOptions, arguments: Vec<OsString>) -> Outcome<Self> {
        threads::start(options.threads)?;
        let store = options
            .store
            .filter(|folder| !folder.is_empty())
            .map_or_else(Store::from_environment, |folder| Ok(Store::at(folder)))?;
        Ok(Self {
            store: store.with_cache_limit(options.cache_size).with_preloading(options.preload),
            terminal: Arc::new(Terminal::new(options.quiet)),
            arguments,
        })
    }

    /// Runs a query, and writes its rows to standard output.
    pub fn print<R: Row>(&self, rows: Rows<R>, format: impl Into<Format>) -> Outcome {
        let file = File::from(io::stdout().as_fd().try_clone_to_owned()?);
        let screen = file.is_terminal().then_some(&*self.terminal);
        Ok(rows.write(format.into(), StandardOutput { file, screen })?)
    }
}

/// Standard output without the line buffering of [`io::Stdout`].
struct StandardOutput<'a> {
    file: File,
    /// Set if the output goes to the screen.
    screen: Option<&'a Terminal>,
}

impl Write for StandardOutput<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.screen.inspect(|terminal| terminal.make_way_for_rows());
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}
