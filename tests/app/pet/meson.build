window_tests += {'pet-pages': files('test-pet-pages.c')}
window_tests += {'pet-planes': files('test-planes.c')}
