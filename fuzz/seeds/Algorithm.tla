---- MODULE Algorithm ----
(* --fair algorithm A variable x = 0; macro m(a) begin x := a + 1 end macro; begin l:+ m(2); end algorithm *)
\* BEGIN TRANSLATION
VARIABLE x
l == /\ x' = 2 + 1
	 \/ x' = 0
\* END TRANSLATION
====
