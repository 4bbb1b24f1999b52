pet_bench_parts = files('counts.c', 'peers.c', 'setting.c')
core_benchmarks += {
  'pet-histogram': files('histogram.c') + pet_bench_parts,
  'pet-listmode': files('listmode.c') + pet_bench_parts,
}
