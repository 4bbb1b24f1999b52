core_benchmarks += {'raw': files('bench-raw.c') + raw_source}
