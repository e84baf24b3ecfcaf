"""The box-partition integer program, solved by HiGHS, CBC, SCIP or CP-SAT."""
