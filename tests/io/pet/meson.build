core_tests += {
  'pet-files': [
    pet_fixtures,
    files('test-pet-files.c', 'coordinates.c', 'data-files.c', 'petlink.c', 'reference.c',
          'scanner-files.c'),
  ],
}
