//! The `scldpc` command.

fn main() -> std::process::ExitCode {
    scldpc::cli::main()
}
