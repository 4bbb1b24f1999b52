window_tests += {'app-safety': files('queue.c', 'test-safety.c')}
