core_benchmarks += {
  'findings': files('bench-findings.c') + inspect_trials,
  'inspect': files('bench-inspect.c') + inspect_trials,
}
