core_benchmarks += {'streaming': files('streaming.c')}
