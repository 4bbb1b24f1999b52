core_benchmarks += {
  'growth': files('growth.c', 'job.c'),
  'memory': files('memory.c', 'job.c'),
}
