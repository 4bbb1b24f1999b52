core_tests += {'ct': files('test-ct.c', 'axis.c', 'geometry.c', 'preprocess.c')}
