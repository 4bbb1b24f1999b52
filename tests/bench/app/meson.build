core_benchmarks += {'mmr': files('bench-mmr.c')}
window_benchmarks += {'launch': files('bench-launch.c'), 'window': files('bench-window.c')}
