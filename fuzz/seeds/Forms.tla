before
---- MODULE Forms ----
EXTENDS Naturals
CONSTANTS N, F(_), _ ++ _
VARIABLE x
RECURSIVE G(_)
G(n) == CASE n = 0 -> \h1F [] OTHER -> LET f[i \in 1..n] == -i IN f[n]
LOCAL I(p) == INSTANCE M WITH y <- p, + <- ++
a (+) b ≜ ∧ ∀ i ∈ ℕ : lab(i) :: ⟨a, b⟩ ≠ [x EXCEPT ![1].k = @ ^+]
          ∧ ∨ {i \in a : I(1)!Op!2} = {i : <<i, j>> \in [k : "s\"", l : [a -> b]]}
            ∨ [][x' = 1.5]_x /\ WF_<<x>>(<<TRUE>>_x) (* a (* b *) *) \* c
====
after
