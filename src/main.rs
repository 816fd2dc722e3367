//! The `bustree` command. It only parses arguments and prints; the library does the work.

mod cli;

fn main() -> std::process::ExitCode {
    cli::main()
}
