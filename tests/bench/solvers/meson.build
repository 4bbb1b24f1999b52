core_benchmarks += {'image-quality': files('bench-image-quality.c', 'scan.c')}
