hdf5_writing = files('hdf5-writing.c')
io_samples = hdf5_writing + files(
  'samples/ct.c',
  'samples/images.c',
  'samples/jobs.c',
  'samples/pet.c',
  'samples/raw-pet.c',
  'samples/reading.c',
  'samples/samples.c',
  'samples/studies.c',
)
core_tests += {'io': io_samples + files('test-io.c', 'bad-values.c', 'lying.c', 'resaving.c')}
subdir('ct')
subdir('image')
subdir('pet')
