core_tests += {'simulate': files('test-simulate.c')}
