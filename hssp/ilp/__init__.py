"""The integer programs of `hssp.models`, solved by HiGHS, CBC, SCIP or CP-SAT."""
