core_tests += {'measure': files('test-measure.c')}
