core_benchmarks += {'mmr': files('bench-mmr.c')}
window_benchmarks += {'window': files('bench-window.c')}
