core_benchmarks += {
  'pet-histogram': files('histogram.c', 'setting.c'),
  'pet-listmode': files('listmode.c', 'setting.c'),
}
