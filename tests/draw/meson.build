core_tests += {'draw': files('test-draw.c')}
