core_tests += {
  'pet-operators': files(
    'crowds.c', 'lines.c', 'main.c', 'parallelproj.c', 'plain.c', 'properties.c', 'psf.c',
    'rings.c', 'slabs.c',
  ),
}
