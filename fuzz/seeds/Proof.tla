---- MODULE Proof ----
---- MODULE Inner ----
ASSUME A == TRUE
====
(* --algorithm P { variable x = 0; { skip } } *)
VARIABLE x
\* BEGIN TRANSLATION (chksum(pcal) = "1a2b3c4d" /\ chksum(tla) = "5e6f7a8b")
THEOREM T == ASSUME NEW x \in S, VARIABLE v PROVE P
<1>a. SUFFICES Q
  <2> PICK y \in S : y OBVIOUS
  <2> DEFINE d == CHOOSE z : z
  <*> QED BY ONLY <1>a, MODULE Inner DEF d
<1> CASE R OMITTED
<1> QED
\* END TRANSLATION
====
