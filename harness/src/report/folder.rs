//! A page and its plots as files.

use std::path::Path;

use easyo_report::Page;

use crate::error::Result;
use crate::output::{self, OutputFolder, PAGE};

/// The files of a page whose plots have these names.
pub(crate) fn page_file_names(plots: impl IntoIterator<Item = impl AsRef<str>>) -> Vec<String> {
    let files = plots
        .into_iter()
        .flat_map(|plot| ["svg", "csv"].map(|extension| format!("{}.{extension}", plot.as_ref())));
    files.chain([PAGE.to_owned()]).collect()
}

/// Writes the page, which completes a report, and commits the folder.
pub(crate) fn write_page(page: Page, folder: &OutputFolder) -> Result<()> {
    page.into_files().iter().try_for_each(|(name, text)| folder.write(name, text))?;
    folder.commit()
}

/// Tells the user of a command where its page is.
pub(crate) fn announce(folder: &OutputFolder) {
    announce_in(folder.path());
}

pub(crate) fn announce_in(folder: &Path) {
    output::note(format_args!("wrote {}", folder.join(PAGE).display()));
}
