//! The `bustree` command. It only parses arguments and prints; the library does the work.

mod cli;

fn main() -> std::process::ExitCode {
    cli::run(std::env::args_os().collect()).into()
}
