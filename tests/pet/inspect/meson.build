inspect_trials = files('trials.c')
core_tests += {
  'inspect-cuts': files('test-cuts.c'),
  'inspect-findings': files('test-findings.c') + inspect_trials,
}
