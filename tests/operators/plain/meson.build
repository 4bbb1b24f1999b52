core_tests += {'plain-operators': files('../ct/scenes.c', 'test-plain.c')}
