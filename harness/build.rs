//! Records how the program was built, for the reports to state.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

/// The libraries whose versions bear on a comparison of backends.
const LIBRARIES: [&str; 2] = ["clarabel", "argmin"];

fn main() {
    let variable = |name| env::var(name).unwrap_or_default();
    let compiler = Command::new(variable("RUSTC")).arg("--version").output();
    let compiler = compiler.map(|said| said.stdout).unwrap_or_default();
    let compiler = String::from_utf8_lossy(&compiler);
    let mut versions = vec![compiler.split(" (").next().unwrap_or_default().trim().to_owned()];

    // The lock file in force is above the target folder, or else, when installing, above the source.
    let folders = [variable("OUT_DIR"), variable("CARGO_MANIFEST_DIR")];
    let above = folders.iter().flat_map(|folder| Path::new(folder).ancestors());
    if let Some(path) = above.map(|folder| folder.join("Cargo.lock")).find(|path| path.is_file()) {
        println!("cargo::rerun-if-changed={}", path.display());
        let lock = fs::read_to_string(path).unwrap_or_default();
        versions.extend(LIBRARIES.iter().filter_map(|name| {
            let (_, entry) = lock.split_once(&format!("name = \"{name}\""))?;
            Some(format!("{name} {}", entry.split('"').nth(1)?))
        }));
    }
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-env=EASYO_BUILT_WITH={}", versions.join(", "));
    println!(
        "cargo::rustc-env=EASYO_BUILD={}, {} profile",
        variable("TARGET"),
        variable("PROFILE")
    );
}
