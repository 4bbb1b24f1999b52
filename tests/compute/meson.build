core_tests += {'compute': files('test-compute.c')}
