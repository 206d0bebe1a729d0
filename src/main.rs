//! The `wfalearn` command.

#[global_allocator]
static ALLOCATOR: wfalearn::cli::Counting = wfalearn::cli::Counting;

fn main() -> std::process::ExitCode {
    wfalearn::cli::main()
}
