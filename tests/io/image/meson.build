core_tests += {'io-image': files('test-image.c')}
