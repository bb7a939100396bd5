------------------------------- MODULE _Possible -------------------------------
\* What a POSTCONDITION can learn about the _POSSIBLE formulas of a configuration.
LOCAL INSTANCE TLC
LOCAL INSTANCE TLCExt

\* A record of how often each formula held, among all states or steps generated.
_Counts == TLCGetOrDefault("s:_possible", <<>>)

_PrintCounts == PrintT(_Counts)
================================================================================
