//! Where a report's figures came from.

use std::process::Command;

use easyo_report::Page;
use serde::{Deserialize, Serialize};

use crate::output::text::own_command_line;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Provenance {
    /// Empty if easyo was used as a library.
    pub(crate) command: String,
    pub(crate) processor: String,
    /// The program, its compiler and the libraries that backends are built on.
    pub(crate) versions: String,
    /// The target and the optimisation of this build.
    pub(crate) build: String,
}

impl Provenance {
    pub(crate) fn of_this_process() -> Self {
        let threads = std::thread::available_parallelism().map_or(1, usize::from);
        let name = processor_name().unwrap_or_else(|| std::env::consts::ARCH.to_owned());
        Self {
            command: own_command_line().unwrap_or_default(),
            processor: format!("{name}, {threads} threads available"),
            versions: format!("easyo {}, {}", env!("CARGO_PKG_VERSION"), env!("EASYO_BUILT_WITH")),
            build: env!("EASYO_BUILD").to_owned(),
        }
    }

    /// The versions and the build, as one phrase.
    pub(crate) fn program(&self) -> String {
        format!("{} ({})", self.versions, self.build)
    }

    pub(crate) fn describe(&self, page: &mut Page) {
        if !self.command.is_empty() {
            page.command(&self.command);
        }
        page.paragraph(&format!("Processor: {}.", self.processor));
        page.paragraph(&format!("Versions: {}.", self.program()));
    }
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
