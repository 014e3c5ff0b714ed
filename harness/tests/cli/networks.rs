//! Measured gains, batteries and collection at one sink.
