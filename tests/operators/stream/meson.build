core_tests += {'stream': files('test-stream.c')}
