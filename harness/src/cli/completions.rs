//! `easyo completions`.

use clap::CommandFactory;
use clap_complete::Shell;

use super::Cli;
use crate::error::Result;
use crate::output;

/// Print the script with which a shell completes commands and flags
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  source <(easyo completions bash)
  easyo completions fish > ~/.config/fish/completions/easyo.fish")]
pub(super) struct Args {
    /// The shell
    shell: Shell,
}

pub(super) fn execute(args: &Args) -> Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "easyo", &mut script);
    output::print(String::from_utf8_lossy(&script).trim_end())
}
