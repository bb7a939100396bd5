//! `--trace-out` and `--graph`.
