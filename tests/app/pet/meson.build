window_tests += {'pet-pages': files('test-pet-pages.c')}
