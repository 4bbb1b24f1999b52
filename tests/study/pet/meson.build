core_tests += {
  'study-pet-references': files('test-references.c', 'results.c'),
  'study-pet': files('test-study.c', 'results.c'),
  'study-pet-corrections': files('corrections.c', 'frames.c', 'results.c', 'scene.c', 'sinograms.c'),
}
