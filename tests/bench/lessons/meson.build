window_benchmarks += {'lessons': files('bench-lessons.c')}
