------------------------------- MODULE Integers --------------------------------
\* The integers: Naturals with negation. Both operators are native.
EXTENDS Naturals

-. n == 0 - n

Int == Nat \cup {-n : n \in Nat}
================================================================================
