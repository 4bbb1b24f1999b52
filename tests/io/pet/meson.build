pet_file_helpers = pet_fixtures + files('helpers.c')
raw_source = pet_file_helpers + files('raw/source.c')
core_tests += {
  'pet-files': [
    hdf5_writing,
    pet_file_helpers,
    files('test-pet-files.c', 'coordinates.c', 'data-files.c', 'petlink.c', 'reference.c',
          'scanner-files.c'),
  ],
  'raw': [
    raw_source,
    files('raw/test-raw.c', 'raw/gate.c', 'raw/others.c', 'raw/siemens.c', 'raw/stir.c',
          'raw/stream.c'),
  ],
}
