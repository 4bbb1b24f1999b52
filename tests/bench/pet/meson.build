core_benchmarks += {}
