pet_fixtures = files('fixtures.c')
core_tests += {
  'pet': [pet_fixtures, files('test-pet.c', 'binning.c', 'events.c', 'scanner.c', 'simulation.c',
                              'sinogram.c')],
}
subdir('inspect')
