window_tests += {'app-lessons': files('test-lessons.c')}
