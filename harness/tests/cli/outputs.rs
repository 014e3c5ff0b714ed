//! No output replaces an input, or a file that easyo did not write.
