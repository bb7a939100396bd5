//! Whether a given trace is a behaviour of a spec.
