core_tests += {
  'io-ct': files('test-io-ct.c', 'arrays.c', 'descriptions.c', 'hdf5-scans.c', 'pictures.c'),
}
