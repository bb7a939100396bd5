//! How large and how deep a text may be, so that no input exhausts the stack or takes for ever.

use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;

/// The size of the largest file that is read.
pub const MAX_BYTES: usize = 8 << 20;

/// How deeply brackets, comments, modules and proofs may nest. The grammar's `at_depth_limit` has
/// the same number.
pub const MAX_NESTING: usize = 1_000;

/// How tall an expression's tree may be, which bounds the recursion of every later pass. A chain
/// such as `a \/ b \/ c` grows by one with each operator.
pub const MAX_HEIGHT: usize = 10_000;

/// The length of the longest numeral. Converting one takes time quadratic in its length.
pub const MAX_DIGITS: usize = 10_000;

/// The error for a file over [`MAX_BYTES`].
pub fn too_large() -> Diagnostic {
    Diagnostic::new(format!("this file is larger than the limit of {} MiB", MAX_BYTES >> 20))
        .help("split it into several modules")
}

/// The error for nesting beyond [`MAX_NESTING`].
pub fn too_deep(span: Span) -> Diagnostic {
    Diagnostic::new(format!("this is nested more deeply than the limit of {MAX_NESTING} levels"))
        .at(span)
        .help("move some of the inner parts out, under names of their own")
}

/// The error for an expression taller than [`MAX_HEIGHT`].
pub fn too_tall(span: Span) -> Diagnostic {
    Diagnostic::new(format!("this expression chains more operators than the limit of {MAX_HEIGHT}"))
        .at(span)
        .help(
            "split it into several definitions, or write it as a bulleted list or a set, \
             which may be of any length",
        )
}

/// The error for a numeral over [`MAX_DIGITS`].
pub fn too_many_digits(span: Span) -> Diagnostic {
    Diagnostic::new(format!("this number is longer than the limit of {MAX_DIGITS} digits")).at(span)
}
