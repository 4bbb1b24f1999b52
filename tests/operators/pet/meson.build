core_tests += {
  'pet-operators': files(
    'lines.c', 'main.c', 'parallelproj.c', 'plain.c', 'properties.c', 'psf.c', 'rings.c',
    'slabs.c',
  ),
}
