window_tests += {'ct-pages': files('test-ct-pages.c')}
