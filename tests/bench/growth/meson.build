core_benchmarks += {
  'growth': files('growth.c', 'job.c'),
  'memory': files('memory.c', 'job.c'),
}
window_benchmarks += {'window-memory': files('window-memory.c', 'job.c')}
