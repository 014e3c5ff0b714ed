//! The `easyo` command.

fn main() -> std::process::ExitCode {
    easyo::main(&easyo::Registry::builtin())
}
