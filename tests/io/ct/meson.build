core_tests += {
  'io-ct': hdf5_writing + files('test-io-ct.c', 'arrays.c', 'descriptions.c', 'hdf5-scans.c', 'pictures.c'),
}
