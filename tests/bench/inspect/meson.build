core_benchmarks += {'findings': files('bench-findings.c') + inspect_trials}
