pet_scene = files('results.c', 'scene.c')
core_tests += {
  'study-pet-references': files('test-references.c', 'results.c'),
  'study-pet': files('test-study.c', 'cache.c', 'memory.c') + pet_scene,
  'study-pet-corrections': files('corrections.c', 'frames.c', 'main.c', 'sinograms.c') + pet_scene,
}
