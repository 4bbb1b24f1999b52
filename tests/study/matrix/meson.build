core_tests += {'study-matrix': files('../pet/results.c', 'read.c', 'test-matrix.c')}
