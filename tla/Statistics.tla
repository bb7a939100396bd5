------------------------------ MODULE Statistics -------------------------------
\* Statistical tests. ChiSquare is native.
EXTENDS Naturals

\* Do the observed counts fit the expected ones by Pearson's test? Both are
\* functions on one domain; `significance` is a decimal in a string, as "0.05".
ChiSquare(expected, observed, significance) == CHOOSE x : TRUE
================================================================================
