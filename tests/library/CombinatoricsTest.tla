--------------------------- MODULE CombinatoricsTest ---------------------------
EXTENDS Combinatorics
ASSUME factorial[0] = 1 /\ factorial[6] = 720
ASSUME choose(6, 0) = 1 /\ choose(6, 4) = 15 /\ choose(3, 5) = 0 /\ choose(40, 3) = 9880
================================================================================
