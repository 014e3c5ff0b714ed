//! Where a report's figures came from.

use std::process::Command;

use easyo_report::Page;
use serde::Serialize;

use crate::error::Result;
use crate::output::{self, text::command_line};

#[derive(Debug, Clone, Serialize)]
pub(crate) struct Provenance {
    pub(super) command: String,
    pub(super) processor: String,
    /// The program, its compiler and the libraries that backends are built on.
    pub(super) versions: String,
    /// The target and the optimisation of this build.
    pub(super) build: String,
}

impl Provenance {
    pub(crate) fn of_this_process() -> Self {
        let arguments = std::env::args_os().skip(1);
        let words: Vec<_> = arguments.map(|word| word.to_string_lossy().into_owned()).collect();
        let threads = std::thread::available_parallelism().map_or(1, usize::from);
        let name = processor_name().unwrap_or_else(|| std::env::consts::ARCH.to_owned());
        Self {
            command: command_line(words.iter().map(String::as_str)),
            processor: format!("{name}, {threads} threads available"),
            versions: format!("easyo {}, {}", env!("CARGO_PKG_VERSION"), env!("EASYO_BUILT_WITH")),
            build: env!("EASYO_BUILD").to_owned(),
        }
    }
}

/// Writes `page`, ending with where its figures came from, and tells the user where it is.
pub(crate) fn finish(mut page: Page) -> Result<()> {
    let made = Provenance::of_this_process();
    page.heading("How this was made");
    page.command(&made.command);
    page.paragraph(&format!("Processor: {}.", made.processor));
    page.paragraph(&format!("Versions: {} ({}).", made.versions, made.build));
    output::note(format_args!("wrote {}", page.finish()?.display()));
    Ok(())
}

fn processor_name() -> Option<String> {
    let name = if cfg!(target_os = "macos") {
        let asked =
            Command::new("sysctl").args(["-n", "machdep.cpu.brand_string"]).output().ok()?;
        String::from_utf8(asked.stdout).ok()?
    } else if cfg!(windows) {
        std::env::var("PROCESSOR_IDENTIFIER").ok()?
    } else {
        let info = std::fs::read_to_string("/proc/cpuinfo").ok()?;
        info.lines().find(|line| line.starts_with("model name"))?.split_once(':')?.1.to_owned()
    };
    Some(name.trim().to_owned()).filter(|name| !name.is_empty())
}
